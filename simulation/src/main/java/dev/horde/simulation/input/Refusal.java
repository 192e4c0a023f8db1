package dev.horde.simulation.input;

import java.util.List;
import java.util.stream.Collectors;

/** Input that cannot be used, with every mistake that was found in it. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final transient List<Diagnostic> diagnostics;

    public Refusal(List<Diagnostic> diagnostics) {
        super(null, null, false, false);
        this.diagnostics = List.copyOf(diagnostics);
    }

    public Refusal(Code code, Span span, String cause, String mend) {
        this(List.of(new Diagnostic(code, span, cause, mend)));
    }

    /** Refuses an amount above its limit. */
    public static void ifAbove(double amount, long limit, String what, Span span, String mend) {
        if (!(amount <= limit)) {
            String cause =
                    Numbers.grouped(amount) + " " + what + " is over the limit of " + Numbers.grouped((double) limit);
            throw new Refusal(Code.LIMIT, span, cause, mend);
        }
    }

    /** Gives up on something whose mistake has been reported already. */
    public static Refusal reported() {
        return new Refusal(List.of());
    }

    public List<Diagnostic> diagnostics() {
        return diagnostics;
    }

    @Override
    public String getMessage() {
        return diagnostics.stream().map(Diagnostic::render).collect(Collectors.joining("\n\n"));
    }
}
