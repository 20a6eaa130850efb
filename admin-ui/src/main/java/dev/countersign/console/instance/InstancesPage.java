package dev.countersign.console.instance;

import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Once;
import dev.countersign.ejb.instance.InstanceView;
import dev.countersign.ejb.instance.Instances;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;

/** The site's instances. */
@Named
@RequestScoped
public class InstancesPage extends ConsolePage {
    @Inject
    Instances instances;

    private final Once<Instances.SiteView> site = new Once<>(this::read);

    public Instances.SiteView site() {
        return site.get();
    }

    public boolean leaseIsFree() {
        return site().instances().stream().noneMatch(InstanceView::holdsLease);
    }

    /** Enough of the id to tell apart the instances of one host. */
    public String shortId(InstanceView instance) {
        return instance.id().toString().substring(0, 8);
    }

    private Instances.SiteView read() {
        return instances.site(actor());
    }
}
