package dev.countersign.e2e.console;

import dev.countersign.e2e.Api;
import dev.countersign.e2e.DirectorySite;
import dev.countersign.ejb.security.directory.Slapd;

/** One person of each role, who logs in against the real slapd. */
enum People {
    ADMIN("ada"),
    OPERATOR("otto"),
    VIEWER("vera"),
    /** An admin within {@code shop-*}. */
    SHOP_ADMIN("unix");

    private final String user;

    People(String user) {
        this.user = user;
    }

    static Api api() {
        return DirectorySite.shared().server().api();
    }

    Browser logIn() {
        return Browser.loggedIn(api(), user, Slapd.passwordOf(user));
    }
}
