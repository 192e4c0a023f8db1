package dev.horde.simulation.diagnostics;

import java.util.List;
import java.util.stream.Collectors;

/** Input that cannot be used, with every mistake that was found in it. */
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

    /** Refuses an amount above its limit. */
    public static void throwIfAbove(double amount, long limit, String what, Span span, String hint) {
        if (!(amount <= limit)) {
            String cause = NumberText.grouped(amount) + " " + what + " is over the limit of "
                    + NumberText.grouped((double) limit);
            throw new InvalidInputException(ErrorCode.LIMIT, span, cause, hint);
        }
    }

    /** Gives up on something whose mistake has been reported already. */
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
