package dev.countersign.ejb.peer;

import dev.countersign.core.ProblemException;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.Function;

/** Takes in other sites' requests. Whoever sends one is a stranger until all of it is read, so reading is bounded. */
@ApplicationScoped
public class Reception {
    private static final int SMALL = 1 << 20;
    private static final int LARGE_AT_ONCE = 2;

    private final Semaphore large = new Semaphore(LARGE_AT_ONCE);
    private final Map<String, Long> refusals = new ConcurrentHashMap<>();

    @Inject
    KnownSites sites;

    @Inject
    SealedPost post;

    @Inject
    SiteSettings settings;

    public byte[] serve(SiteRoute route, InputStream body, Function<SealedPost.Incoming, byte[]> answer)
            throws IOException {
        try {
            if (sites.map().isAlone()) {
                throw SealedPost.unsigned();
            }
            return answer.apply(post.open(read(body), route));
        } catch (ProblemException e) {
            refusals.merge(e.kind().name().toLowerCase(Locale.ROOT).replace('_', '-'), 1L, Long::sum);
            throw e;
        }
    }

    /** Since this instance started. A stranger can cause one, so none is stored. */
    public Map<String, Long> refusals() {
        return new TreeMap<>(refusals);
    }

    private byte[] read(InputStream body) throws IOException {
        int limit = settings.maxBytes();
        byte[] start = body.readNBytes(Math.min(SMALL, limit + 1));
        if (start.length < SMALL) {
            return within(limit, start);
        }
        if (!large.tryAcquire()) {
            throw new ProblemException(
                    ProblemException.Kind.THROTTLED, "Other large messages are being read. Try again.");
        }
        try {
            return within(limit, new SequenceInputStream(new ByteArrayInputStream(start), body).readNBytes(limit + 1));
        } finally {
            large.release();
        }
    }

    private static byte[] within(int limit, byte[] bytes) {
        if (bytes.length > limit) {
            throw new ProblemException(
                    ProblemException.Kind.TOO_LARGE,
                    "The message is over " + limit + " bytes. Raise COUNTERSIGN_GOSSIP_MAX_BYTES at every site.");
        }
        return bytes;
    }
}
