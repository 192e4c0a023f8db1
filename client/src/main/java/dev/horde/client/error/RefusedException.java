package dev.horde.client.error;

/** The input was refused, and nothing was submitted. */
public final class RefusedException extends HordeException {
    private static final long serialVersionUID = 1;

    public RefusedException(String message) {
        super(message);
    }
}
