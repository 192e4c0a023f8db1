package dev.horde.client.error;

/** Something could not be done. The message is written for the user, and says what to do about it. */
public class HordeException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public HordeException(String message) {
        super(message);
    }

    public HordeException(String message, Throwable cause) {
        super(message, cause);
    }
}
