package dev.horde.simulation.diagnostics;

import java.util.List;
import java.util.stream.Collectors;

/** Thrown for input that cannot be used. It carries every error that was found in the input. */
public final class InvalidInputException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final transient List<Diagnostic> diagnostics;

    public InvalidInputException(List<Diagnostic> diagnostics) {
        super(null, null, false, false);
        this.diagnostics = List.copyOf(diagnostics);
    }

    public InvalidInputException(ErrorCode code, Span span, String cause, String hint) {
        this(List.of(new Diagnostic(code, span, cause, hint)));
    }

    /** Throws if an amount is above its limit. */
    public static void throwIfAbove(double amount, long limit, String what, Span span, String hint) {
        if (!(amount <= limit)) {
            String cause = NumberText.grouped(amount) + " " + what + " is over the limit of "
                    + NumberText.grouped((double) limit);
            throw new InvalidInputException(ErrorCode.LIMIT, span, cause, hint);
        }
    }

    /** Throws if a running count has passed its limit. The whole amount is not known then, so the message gives none. */
    public static void throwIfPassed(double count, long limit, String what, Span span, String hint) {
        if (count > limit) {
            throw new InvalidInputException(
                    ErrorCode.LIMIT,
                    span,
                    "the number of " + what + " is over the limit of " + NumberText.grouped((double) limit),
                    hint);
        }
    }

    /** Returns an exception without diagnostics, to abandon a step whose error has already been reported. */
    public static InvalidInputException alreadyReported() {
        return new InvalidInputException(List.of());
    }

    public List<Diagnostic> diagnostics() {
        return diagnostics;
    }

    @Override
    public String getMessage() {
        return diagnostics.stream().map(Diagnostic::render).collect(Collectors.joining("\n\n"));
    }
}
