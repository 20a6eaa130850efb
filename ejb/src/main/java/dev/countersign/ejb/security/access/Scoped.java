package dev.countersign.ejb.security.access;

/** Whether an administrative method is open to an actor who has its role only within a scope. */
public enum Scoped {
    /** It is not: the method concerns the whole site. */
    NEVER,
    /** If the scope covers the method's second parameter, a name. Its changes of trust are checked too. */
    BY_NAME,
    /** Always. Its changes of trust are checked, and it must check any other effect with {@code TrustEdit.scopeRules}. */
    BY_CHANGES
}
