package dev.horde.simulation.execution;

import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;

/** An executor that runs a sweep of one scenario, locally or remotely, and waits for its result. */
public interface SweepExecutor {
    ScenarioStatistics run(Sweep sweep) throws InterruptedException;
}
