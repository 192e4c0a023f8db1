package dev.horde.simulation.execution;

import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;

/** Runs a sweep of one scenario somewhere, and waits for it. */
public interface SweepExecutor {
    ScenarioStatistics run(Sweep sweep) throws InterruptedException;
}
