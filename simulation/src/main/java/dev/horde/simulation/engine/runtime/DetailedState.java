package dev.horde.simulation.engine.runtime;

import java.util.function.IntFunction;

/**
 * The part of a member's state of which the {@link MemberDriver} has only totals: a field, a set of agents, the times
 * at which individuals are due to leave, or the past. An engine that has one runs one member at a time. Its methods may
 * throw an {@link dev.horde.simulation.diagnostics.InvalidInputException}, which fails the member.
 */
public interface DetailedState {
    DetailedState NONE = new DetailedState() {};

    /** Builds the state from the initial totals, and may correct those totals. */
    default void start() {}

    /** Called at each breakpoint, before anything reads the member's registers. */
    default void reachBreakpoint() {}

    /** Executes an event. {@code onTotals} applies the event to the parameters and the totals. */
    default void executeEvent(int event, Runnable onTotals) {
        onTotals.run();
    }

    /** The time by which this state needs another breakpoint. */
    default double nextBreakpoint() {
        return Double.POSITIVE_INFINITY;
    }

    /** Called when the member has reached the end time, just before its results are reported. */
    default void end() {}

    /** The elements of the state that have a part which {@link #save} returns, in the order of the parts. */
    default int[] savedElements() {
        return new int[0];
    }

    /** Returns a copy of one part of the state, when a member pauses. */
    default double[] save(int part) {
        throw new IndexOutOfBoundsException(part);
    }

    /** Takes the place of {@link #start} when a member resumes. It must not change the arrays of the parts. */
    default void restore(IntFunction<double[]> parts) {}
}
