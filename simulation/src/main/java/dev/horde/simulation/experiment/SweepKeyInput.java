package dev.horde.simulation.experiment;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import java.util.Optional;

/** The input to the reader of a {@link SweepKey}: the key's own YAML, and the values of the other keys. */
public final class SweepKeyInput {
    private final String name;
    private final MappingNode file;
    private final SweepValues values;
    private final DiagnosticCollector diagnostics;

    SweepKeyInput(String name, MappingNode file, SweepValues values, DiagnosticCollector diagnostics) {
        this.name = name;
        this.file = file;
        this.values = values;
        this.diagnostics = diagnostics;
    }

    /** Returns the key's value, or empty if the key is absent or has no value. */
    public Optional<Node> node() {
        return file.find(name);
    }

    /** The example appears in the error message if the key is missing. */
    public Node require(String example) {
        return file.require(name, example);
    }

    /** The entries under the key. There are none if it is absent. */
    public MappingNode section() {
        return file.section(name);
    }

    /** The entries under the key, or empty if it is absent. */
    public Optional<MappingNode> optionalSection() {
        return node().map(present -> section());
    }

    /** The source location of the value, or of the whole file if the key is absent. */
    public Span span() {
        return node().orElse(file).span();
    }

    /** Reads another key, if it has not been read yet, and returns its value. */
    public <T> T get(SweepKey<T> other) {
        return values.get(other);
    }

    /** Another key's value as it was written, for a key whose own reader needs this one's value. */
    Optional<Node> other(SweepKey<?> key) {
        return file.find(key.name());
    }

    /** Whether the file gives another key a value. */
    public boolean has(SweepKey<?> other) {
        return values.has(other);
    }

    /** The entries under an engine's key. The engines are in a later layer, so their keys are looked up by name. */
    MappingNode engineSettings(String engine) {
        return file.section(engine);
    }

    public DiagnosticCollector diagnostics() {
        return diagnostics;
    }

    StrataForm strataForm() {
        return values.strataForm;
    }
}
