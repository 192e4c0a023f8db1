package dev.horde.simulation.engine.trough;

import dev.horde.simulation.engine.runtime.StateLayout;

/**
 * The rule for when error control holds a {@linkplain RegrowingGroup#chains chain} to its own size, however small that is
 * beside its group. No step can do that for the far end of something that fills from nearly zero. So a chain counts as
 * resolved if it starts above zero, or from the first step in which it grows little. It ceases to when it is empty, or
 * when the steps collapse.
 */
public final class ChainResolution {
    /** A chain that grows by less than this factor in a step needs no shorter steps to be resolved. */
    public static final double MAX_GROWTH = 1.25;

    /** A step that is a shorter fraction of the run than this is passing a jump. */
    private static final double MIN_STEP = 1e-9;

    private ChainResolution() {}

    public static double minStep(StateLayout stateLayout) {
        return MIN_STEP * stateLayout.experiment().times().span();
    }
}
