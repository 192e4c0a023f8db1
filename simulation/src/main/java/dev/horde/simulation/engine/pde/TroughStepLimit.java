package dev.horde.simulation.engine.pde;

/**
 * Limits the step size for the cells in which a group is in a trough of its own. Error control is relative to the
 * group's total, so it does not see them, but the next wave there grows from their true density.
 */
final class TroughStepLimit {
    /** The largest relative change of such a cell in one step. */
    private static final double MAX_CHANGE = 0.05;

    /** Error control holds a cell's relative accuracy down to this fraction of the group's mean density. */
    private static final double RESOLVED_FRACTION = 0.01;

    /** The limit is reused for this many steps, while the steps do not grow by more than the factor that follows. */
    private static final int MAX_REUSES = 8;

    private static final double MAX_GROWTH = 1.5;

    private final PdeState state;
    private final TroughKernels kernels;
    private double limit;
    private double checkedStep;
    private int reusesLeft;

    TroughStepLimit(PdeState state) {
        this.state = state;
        kernels = state.kernels.troughs;
    }

    /** Forgets the limit, because the rates may have jumped. */
    void reset() {
        limit = Double.POSITIVE_INFINITY;
        reusesLeft = 0;
    }

    /** Returns the proposed step, or a shorter one. {@code groupSizes} are the groups' mean densities. */
    double apply(double proposedStep, double time, double[] groupSizes) {
        if (groupSizes.length > 0 && (reusesLeft-- <= 0 || Math.min(proposedStep, limit) > MAX_GROWTH * checkedStep)) {
            for (int g = 0; g < groupSizes.length; g++) {
                state.set(kernels.resolvedAbove.get(g), RESOLVED_FRACTION * groupSizes[g]);
            }
            double rate = state.maxOverCells(kernels.unresolvedRate, time);
            // A rate that is passing through 0 must not allow a long step.
            limit = Math.min(MAX_GROWTH * limit, rate > 0 ? MAX_CHANGE / rate : Double.POSITIVE_INFINITY);
            checkedStep = Math.min(proposedStep, limit);
            reusesLeft = MAX_REUSES;
        }
        return Math.min(proposedStep, limit);
    }
}
