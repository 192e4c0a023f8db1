package dev.horde.simulation.engine;

import java.util.List;

/** An observer of the individual agents of a replayed member. Agents are numbered from 0 in order of creation. */
public interface AgentObserver {
    int NONE = -1;

    /** The state of an agent at one time. {@code traits} are in the order that was passed to {@link #begin}. */
    record AgentSnapshot(double time, int agent, int compartment, double x, double y, List<Double> traits) {}

    /**
     * A birth, death or change of compartment. {@code from} is {@link #NONE} for a birth, and {@code to} is
     * {@link #NONE} for a death. {@code by} is the other agent, if one was involved.
     */
    record Change(double time, String cause, int agent, int from, int to, int by, double x, double y) {}

    void begin(List<String> traits);

    /** Whether to observe all agents after each step, and not only at the output times. */
    boolean observesEveryStep();

    void observe(AgentSnapshot snapshot);

    void observe(Change change);
}
