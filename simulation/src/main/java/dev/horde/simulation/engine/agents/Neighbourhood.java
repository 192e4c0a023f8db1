package dev.horde.simulation.engine.agents;

import java.util.Arrays;

/** The rule that says which agents are neighbours, and the queries that meetings, rates and probes make of it. */
abstract sealed class Neighbourhood permits RadiusNeighbourhood, SquareNeighbourhood {
    /** The indices that the last call of {@link #find} found. */
    int[] found = new int[16];

    /** Sets the radius or the side. Throws an {@code InvalidInputException} if it is not valid. */
    abstract void resize(double length);

    /** Returns the area of a point's neighbourhood, its length on a line, or its number of points on a lattice. */
    abstract double sizeAt(double x, double y);

    /** Returns whether {@link #sizeAt} is the same everywhere. */
    abstract boolean hasOneSize();

    abstract boolean areNeighbours(double x, double y, double otherX, double otherY);

    /**
     * Returns, for each agent of the group {@code around}, how many other agents of the group {@code counted} are its
     * neighbours. The array is reused.
     */
    abstract double[] count(int around, int counted);

    /** Puts the indices of a group's agents around a point into {@link #found}, and returns their number. */
    abstract int find(int group, double x, double y);

    final void setFound(int position, int index) {
        found = position < found.length ? found : Arrays.copyOf(found, 2 * position);
        found[position] = index;
    }
}
