package dev.countersign.core.joinrule;

/** A join rule does not admit a token. The message gives the cause, and is for administrators only. */
public final class TokenRefusedException extends Exception {
    private static final long serialVersionUID = 1L;

    private final String check;

    public TokenRefusedException(String check, String message) {
        super(message, null, false, false);
        this.check = check;
    }

    /** The claim that failed, or another check such as {@code signature}. It never comes from the token. */
    public String check() {
        return check;
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }
}
