package dev.horde.client.error;

/** Thrown when an operation fails. The message is written for the user, and says what to do about the failure. */
public class HordeException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public HordeException(String message) {
        super(message);
    }

    public HordeException(String message, Throwable cause) {
        super(message, cause);
    }
}
