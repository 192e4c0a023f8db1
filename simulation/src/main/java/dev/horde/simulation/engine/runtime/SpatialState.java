package dev.horde.simulation.engine.runtime;

/**
 * The full spatial state of a member, such as a field or a set of agents, of which the {@link MemberDriver} has only
 * the totals. Its methods may throw an {@link dev.horde.simulation.diagnostics.InvalidInputException}.
 */
public interface SpatialState {
    SpatialState NONE = new SpatialState() {};

    /** Builds the spatial state from the initial totals, and may correct those totals. */
    default void start() {}

    /** Executes an event. {@code onTotals} applies the event to the parameters and the totals. */
    default void executeEvent(int event, Runnable onTotals) {
        onTotals.run();
    }

    /** Called when the member has reached the end time, just before its results are reported. */
    default void end() {}
}
