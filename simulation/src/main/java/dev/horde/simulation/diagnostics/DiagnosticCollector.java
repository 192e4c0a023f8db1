package dev.horde.simulation.diagnostics;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Collects errors, so that one pass over the input reports as many as it can. It also collects notes and warnings,
 * which do not stop a run.
 */
public final class DiagnosticCollector {
    private static final int MAX_ERRORS = 30;

    private final List<Diagnostic> errors = new ArrayList<>();
    private final Set<String> notes = new LinkedHashSet<>();
    private final Set<String> warnings = new LinkedHashSet<>();

    public void add(ErrorCode code, Span span, String cause, String hint) {
        add(new Diagnostic(code, span, cause, hint));
    }

    private void add(Diagnostic diagnostic) {
        // An entry that expands to many groups reports its error only once.
        if (errors.stream()
                .noneMatch(d -> d.code() == diagnostic.code() && d.span().equals(diagnostic.span()))) {
            errors.add(diagnostic);
        }
        if (errors.size() >= MAX_ERRORS || diagnostic.code() == ErrorCode.LIMIT) {
            throwIfAny();
        }
    }

    /** Runs a step. If the step finds invalid input, records the errors and continues. */
    public void attempt(Runnable step) {
        try {
            step.run();
        } catch (InvalidInputException invalidInput) {
            invalidInput.diagnostics().forEach(this::add);
        }
    }

    /**
     * Returns a step's value. If the step finds invalid input, records the errors and returns the fallback, so that
     * reading can continue.
     */
    public <T> T attempt(Supplier<T> step, T fallback) {
        try {
            return step.get();
        } catch (InvalidInputException invalidInput) {
            invalidInput.diagnostics().forEach(this::add);
            return fallback;
        }
    }

    public void throwIfAny() {
        if (!errors.isEmpty()) {
            throw new InvalidInputException(errors.stream()
                    .sorted(Comparator.comparing(
                                    (Diagnostic d) -> d.span().source().name())
                            .thenComparingInt(d -> d.span().from()))
                    .toList());
        }
    }

    /** Adds a note. One about a file that is read for several parameters is kept once. */
    public void note(String note) {
        notes.add(note);
    }

    /** Adds a warning, in whole sentences, about input that is valid but probably not what was meant. It is kept once. */
    public void warn(String warning) {
        warnings.add(warning);
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    public List<String> notes() {
        return List.copyOf(notes);
    }
}
