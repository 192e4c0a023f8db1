package dev.horde.client.error;

/** Thrown when a request cannot be accepted, as when a sweep is invalid. Nothing runs for it. */
public final class RefusedException extends HordeException {
    private static final long serialVersionUID = 1;

    public RefusedException(String message) {
        super(message);
    }
}
