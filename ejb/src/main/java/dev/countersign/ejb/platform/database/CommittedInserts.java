package dev.countersign.ejb.platform.database;

import java.util.function.Consumer;
import org.hibernate.event.spi.PostCommitInsertEventListener;
import org.hibernate.event.spi.PostInsertEvent;
import org.hibernate.persister.entity.EntityPersister;

/** Passes on each new row of one type, once its transaction has committed. */
record CommittedInserts<T>(Class<T> type, Consumer<T> observer) implements PostCommitInsertEventListener {
    @Override
    public boolean requiresPostCommitHandling(EntityPersister persister) {
        return persister.getMappedClass() == type;
    }

    @Override
    public void onPostInsert(PostInsertEvent event) {
        if (type.isInstance(event.getEntity())) {
            observer.accept(type.cast(event.getEntity()));
        }
    }

    @Override
    public void onPostInsertCommitFailed(PostInsertEvent event) {}
}
