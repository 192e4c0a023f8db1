package dev.horde.simulation.experiment;

import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.SweepCalendar;
import dev.horde.simulation.language.ExpansionNeeded;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The typed values of the keys of one sweep file. Each key is read once, after the keys that its reader asks for. */
public final class SweepValues {
    final StrataForm strataForm;
    private final MappingNode file;
    private final DiagnosticCollector diagnostics;
    private final Map<SweepKey<?>, Object> values = new HashMap<>();

    private SweepValues(MappingNode file, StrataForm strataForm, DiagnosticCollector diagnostics) {
        this.strataForm = strataForm;
        this.file = file;
        this.diagnostics = diagnostics;
    }

    /** Reads all of these keys now, so that their errors are in {@code diagnostics} on return. */
    public static SweepValues read(
            MappingNode file, List<SweepKey<?>> keys, StrataForm form, DiagnosticCollector diagnostics) {
        SweepValues values = new SweepValues(SweepCalendar.attachTo(file), form, diagnostics);
        try {
            keys.forEach(values::get);
            return values;
        } catch (ExpansionNeeded e) {
            diagnostics.note("the model is written out group by group, which is slow and has lower limits, because "
                    + e.getMessage());
            return readExpanded(file, keys, diagnostics, e);
        }
    }

    /** Notes are not shown with errors, so the error for a limit gives the reason itself. */
    private static SweepValues readExpanded(
            MappingNode file, List<SweepKey<?>> keys, DiagnosticCollector diagnostics, ExpansionNeeded reason) {
        try {
            return read(file, keys, StrataForm.EXPANDED, diagnostics);
        } catch (InvalidInputException e) {
            String hint = "this lower limit applies because " + reason.getMessage()
                    + ", so the model is written out group by group; write that in another way, or use fewer groups";
            throw new InvalidInputException(e.diagnostics().stream()
                    .map(error -> error.code() == ErrorCode.LIMIT
                            ? new Diagnostic(error.code(), error.span(), error.cause(), hint)
                            : error)
                    .toList());
        }
    }

    @SuppressWarnings("unchecked") // The value under a key is what that key's reader returned.
    public synchronized <T> T get(SweepKey<T> key) {
        Object value = values.get(key);
        if (value == null) {
            value = key.read(new SweepKeyInput(key.name(), file, this, diagnostics));
            values.put(key, value);
        }
        return (T) value;
    }

    /** Whether the file gives the key a value. */
    public boolean has(SweepKey<?> key) {
        return file.has(key.name());
    }

    /** The source location of the first of these keys that has a value, or else of the whole file. */
    public Span span(SweepKey<?>... keys) {
        return Stream.of(keys)
                .flatMap(key -> file.find(key.name()).stream())
                .findFirst()
                .orElse(file)
                .span();
    }
}
