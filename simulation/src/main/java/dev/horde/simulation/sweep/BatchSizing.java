package dev.horde.simulation.sweep;

import dev.horde.simulation.ensemble.EnsembleRunner;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ExperimentKeys;

/**
 * Chooses a scenario's batch size. Floating-point sums depend on where batches end, so the size must depend only on the
 * scenario, and never on a clock or the machine.
 */
final class BatchSizing {
    static final int MAX_BATCH_SIZE = 1 << 15;

    private static final double TARGET_NANOS = 1.2e8;
    /** A batch of slow members is still made large enough to fill the vector lanes, if it stays below this duration. */
    private static final double MAX_NANOS = 4e9;

    private static final int LANES = 32;
    /** The cost is only an estimate, so a large scenario is split into at least this many batches. */
    private static final int MIN_BATCHES = 16;

    private static final int SMALL_BATCH_SIZE = 256;
    private static final int MAX_QUANTILE_VALUES = 1 << 22;

    private BatchSizing() {}

    /**
     * The largest allowed batch size. It is lower with quantiles, because a batch then holds all its members' values at
     * once.
     */
    static int maxSize(Experiment experiment) {
        return experiment.quantiles().isEmpty()
                ? MAX_BATCH_SIZE
                : Math.min(MAX_BATCH_SIZE, MAX_QUANTILE_VALUES / Math.max(1, experiment.outputValueCount()));
    }

    static int size(Experiment experiment, int members, double costOfRun) {
        double cost = costOfRun * EnsembleRunner.runsPerMember(experiment);
        double evenSplitSize = members / (double) MIN_BATCHES;
        double size = Math.max(TARGET_NANOS / cost, Math.min(Math.min(LANES, evenSplitSize), MAX_NANOS / cost));
        size = Math.min(size, Math.min(maxSize(experiment), Math.max(SMALL_BATCH_SIZE, evenSplitSize)));
        if (experiment.stoppingRule().isPresent()) {
            size = Math.min(size, SMALL_BATCH_SIZE);
        }
        int paths = experiment.get(ExperimentKeys.FILTER).paths();
        // Each batch runs the filters of its members, so a filter's paths are kept together where they fit.
        return paths > 1
                ? Math.max(1, Math.min(paths, maxSize(experiment)))
                : Integer.highestOneBit(Math.max(1, (int) size));
    }
}
