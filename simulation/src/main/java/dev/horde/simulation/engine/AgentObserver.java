package dev.horde.simulation.engine;

import java.util.List;

/** Sees the single agents of a member that is replayed. Agents are numbered from 0 as they appear. */
public interface AgentObserver {
    int NONE = -1;

    /** An agent at some moment; {@code traits} are in the order of {@link #begin}. */
    record AgentSnapshot(double time, int agent, int compartment, double x, double y, List<Double> traits) {}

    /** {@code from} is nobody for a birth and {@code to} for a death. {@code by} is the other agent, if one had a part. */
    record Change(double time, String cause, int agent, int from, int to, int by, double x, double y) {}

    void begin(List<String> traits);

    /** Whether to see everyone after each step, and not only at the output times. */
    boolean observesEveryStep();

    void observe(AgentSnapshot sighting);

    void observe(Change change);
}
