package dev.horde.output.files;

/** Thrown before a run if its result cannot be written to the requested folder or in the requested format. */
public final class InvalidOutputException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final String problem;

    /** Both arguments are whole sentences. The hint may name options of the command line. */
    public InvalidOutputException(String problem, String hint) {
        super(problem + " " + hint);
        this.problem = problem;
    }

    /** The message without its hint. */
    public String problem() {
        return problem;
    }
}
