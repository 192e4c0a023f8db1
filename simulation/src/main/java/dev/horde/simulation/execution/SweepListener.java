package dev.horde.simulation.execution;

import dev.horde.simulation.statistics.ScenarioStatistics;

/** Hears how a sweep goes. All calls come from the thread that waits for it. */
public interface SweepListener {
    /** How many members of the whole sweep are done, or not needed for the precision that was asked. */
    default void progress(long members) {}

    /** Once for each scenario, in any order. */
    void result(int scenario, ScenarioStatistics statistics);
}
