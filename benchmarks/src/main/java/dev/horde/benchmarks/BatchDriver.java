package dev.horde.benchmarks;

import dev.horde.simulation.execution.BatchWorker;
import dev.horde.simulation.statistics.MergeableSummary;
import dev.horde.simulation.sweep.PreparedExperiment;
import dev.horde.simulation.sweep.Scenario;
import dev.horde.simulation.sweep.Sweep;

/** Runs the batches of a sweep's first scenario on this thread, one after another. */
final class BatchDriver {
    private final Scenario scenario;
    private final PreparedExperiment prepared;
    private final BatchWorker worker = new BatchWorker();
    private int next;

    BatchDriver(Sweep sweep) {
        scenario = sweep.scenario(0);
        prepared = PreparedExperiment.of(sweep.definition(), scenario);
    }

    /** Runs the next batch, and returns its number of members. */
    int runNext() {
        MergeableSummary summary = worker.run(prepared, scenario, next++ % scenario.batches());
        if (summary.failed() > 0) {
            throw new IllegalStateException(prepared.statistics(summary).reason());
        }
        return summary.members();
    }
}
