package dev.horde.simulation.execution;

import dev.horde.simulation.statistics.ScenarioStatistics;

/** A listener for the progress and results of a sweep. All calls come from the thread that waits for the sweep. */
public interface SweepListener {
    /** Reports how many members of the whole sweep are done. That includes members that the stopping rule skipped. */
    default void progress(long members) {}

    /** Called once for each scenario, in any order. */
    void result(int scenario, ScenarioStatistics statistics);
}
