package dev.countersign.ejb.trust;

import jakarta.persistence.EntityManager;
import java.util.Set;

/** Tells the ids of sites from those of nodes, with which they share the allowlist. The area {@code peer} implements it. */
public interface SiteIds {
    /** This site, its peers, their peers, and the sites that were removed. */
    Set<String> siteIds(EntityManager em);
}
