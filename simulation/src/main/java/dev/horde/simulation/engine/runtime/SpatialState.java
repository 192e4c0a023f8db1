package dev.horde.simulation.engine.runtime;

/** Holds a member's real state, such as a field or its agents, where the {@link MemberDriver} has only its totals. It may throw a {@link Refusal}. */
public interface SpatialState {
    SpatialState NONE = new SpatialState() {};

    /** Lays the member out from the starting totals, and may correct them. */
    default void start() {}

    /** Carries out an event. {@code onTotals} does so for the parameters and the totals. */
    default void event(int event, Runnable onTotals) {
        onTotals.run();
    }

    /** The member is at the end of time, and its cells are about to be reported. */
    default void end() {}
}
