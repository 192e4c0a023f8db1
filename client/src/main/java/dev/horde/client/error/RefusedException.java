package dev.horde.client.error;

/** Thrown when the input is invalid. Nothing was submitted. */
public final class RefusedException extends HordeException {
    private static final long serialVersionUID = 1;

    public RefusedException(String message) {
        super(message);
    }
}
