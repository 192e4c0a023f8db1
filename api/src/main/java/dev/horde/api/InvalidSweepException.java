package dev.horde.api;

import dev.horde.simulation.diagnostics.InvalidInputException;
import java.io.Serializable;
import java.util.List;

/**
 * Thrown for a sweep with errors, before anything runs. The message shows each error with its line, as the command
 * does.
 */
public final class InvalidSweepException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /**
     * One error in a sweep.
     *
     * @param code its kind, such as {@code unknown-name}; the manual lists the codes
     * @param source the name of the file that has the error
     * @param line from 1
     * @param column from 1
     * @param hint how to correct it
     */
    public record Problem(String code, String source, int line, int column, String message, String hint)
            implements Serializable {}

    private final List<Problem> problems;

    InvalidSweepException(InvalidInputException input) {
        super(input.getMessage());
        problems = input.diagnostics().stream()
                .map(found -> new Problem(
                        found.code().label(),
                        found.span().source().name(),
                        found.span().line(),
                        found.span().column(),
                        found.cause(),
                        found.hint()))
                .toList();
    }

    /** The errors, in the order of their places. */
    public List<Problem> problems() {
        return problems;
    }
}
