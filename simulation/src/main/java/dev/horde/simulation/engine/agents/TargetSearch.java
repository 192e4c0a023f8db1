package dev.horde.simulation.engine.agents;

import java.util.List;

/**
 * A search that tells each agent of one group where the agents that it chases or flees are. It uses the positions at
 * the time when it was prepared.
 */
abstract sealed class TargetSearch permits NearestNeighbourSearch, WeightedDisplacementSearch {
    /** The displacement that was last found, and its squared length. */
    double foundDx;

    double foundDy;
    double foundSquaredDistance;

    /**
     * Prepares the search, and must be called before any agent moves. {@code sight} is infinite if it differs between
     * the seekers.
     */
    abstract void prepare(int seekers, List<Integer> others, double sight);

    /**
     * Returns whether any target other than the agent itself is in sight. If so, the displacement is left in {@link
     * #foundDx}, {@link #foundDy} and {@link #foundSquaredDistance}.
     */
    abstract boolean find(int index, double sight);
}
