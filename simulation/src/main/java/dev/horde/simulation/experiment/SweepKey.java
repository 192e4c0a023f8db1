package dev.horde.simulation.experiment;

import java.util.function.Function;

/**
 * A top-level key of the sweep file, with its reader. A key is declared once: in {@link ExperimentKeys} if it describes
 * what all scenarios share, and otherwise in {@code SweepKeys}. Each engine has a key for its own settings.
 *
 * @param <T> the type of the value that the reader returns
 */
public final class SweepKey<T> {
    /**
     * What a key describes. The role decides whether the key is copied into the sweeps that Horde derives from a file.
     */
    public enum Role {
        /** What a member simulates. */
        MODEL,
        /** What is computed from the members. */
        RESULTS,
        /** Which scenarios there are, or how they are analysed. */
        SCENARIOS,
        /** Which engines run how many members, and the labels of the sweep. */
        RUN;

        /** Whether the key is part of the definition that workers read. */
        public boolean isSentToWorkers() {
            return this == MODEL || this == RESULTS;
        }

        /** Whether an analysis, such as a fit, copies the key into the sweeps that it runs. */
        public boolean isKeptByAnalyses() {
            return this == MODEL || this == RUN;
        }
    }

    private final String name;
    private final Role role;
    private final Function<SweepKeyInput, T> reader;

    /** The reader is called even if the file lacks the key. If it throws, the rest of the file is not read. */
    public SweepKey(String name, Role role, Function<SweepKeyInput, T> reader) {
        this.name = name;
        this.role = role;
        this.reader = reader;
    }

    /**
     * A key whose errors are collected. The fallback then takes the place of its value, so that more errors can be
     * found.
     */
    public static <T> SweepKey<T> of(String name, Role role, T fallback, Function<SweepKeyInput, T> reader) {
        return new SweepKey<>(name, role, input -> input.diagnostics().attempt(() -> reader.apply(input), fallback));
    }

    /** A key that is read only by the engine, analysis or other key that uses it, and is ignored otherwise. */
    public static SweepKey<SweepKeyInput> deferred(String name, Role role) {
        return new SweepKey<>(name, role, input -> input);
    }

    public String name() {
        return name;
    }

    public Role role() {
        return role;
    }

    T read(SweepKeyInput input) {
        return reader.apply(input);
    }
}
