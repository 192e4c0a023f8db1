package dev.horde.benchmarks;

import dev.horde.simulation.run.Worker;
import dev.horde.simulation.stats.Summary;
import dev.horde.simulation.sweep.Definition;
import dev.horde.simulation.sweep.Scenario;
import dev.horde.simulation.sweep.Sweep;

/** Runs the batches of a sweep's first scenario on this thread, one after another. */
final class Batches {
    private final Scenario scenario;
    private final Definition definition;
    private final Worker worker = new Worker();
    private int next;

    Batches(Sweep sweep) {
        scenario = sweep.scenario(0);
        definition = Definition.of(sweep.definition(), scenario);
    }

    /** Gives how many members that was. */
    int runNext() {
        Summary summary = worker.run(definition, scenario, next++ % scenario.batches());
        if (summary.failed() > 0) {
            throw new IllegalStateException(definition.statistics(summary).reason());
        }
        return summary.members();
    }
}
