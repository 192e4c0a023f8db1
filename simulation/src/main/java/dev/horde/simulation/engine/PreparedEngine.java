package dev.horde.simulation.engine;

import dev.horde.simulation.diagnostics.DiagnosticCollector;

/** An engine that has been prepared for one experiment. Thread-safe. */
public interface PreparedEngine {
    /** Rejects a member's parameter values if the engine cannot start from them. */
    void check(double[] parameters);

    /**
     * The approximate cost of one check, relative to that of a small model. It decides how many scenarios are checked.
     */
    default double checkCost() {
        return 1;
    }

    /**
     * Estimates one member's running time in nanoseconds. The estimate is used to size batches, so it must depend only
     * on the argument.
     */
    double cost(double[] parameters);

    MemberRunner newRunner();

    /** Adds notes and warnings about how the engine will run this experiment. */
    default void describe(DiagnosticCollector diagnostics) {}
}
