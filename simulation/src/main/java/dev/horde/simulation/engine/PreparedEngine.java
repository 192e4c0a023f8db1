package dev.horde.simulation.engine;

/** An engine made ready for one experiment. Safe to share between threads. */
public interface PreparedEngine {
    /** Refuses a member's parameter values if the engine cannot start from them. */
    void check(double[] parameters);

    /** Roughly what one check costs, where that of a small model costs 1. It decides how many scenarios are checked. */
    default double checkCost() {
        return 1;
    }

    /** A guess at one member's running time in nanoseconds. It sizes batches, so it must depend on its argument alone. */
    double cost(double[] parameters);

    MemberRunner newRunner();
}
