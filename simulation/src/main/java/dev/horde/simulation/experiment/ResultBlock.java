package dev.horde.simulation.experiment;

import java.util.List;

/**
 * A named group of result values of one kind: one output over time, one metric, or one compartment over the area at one
 * time. Its values are at evenly spaced indices among a scenario's results.
 *
 * @param factor the factor of a sensitivity index; otherwise empty
 * @param times one for each value, one for the whole block, or none
 */
public record ResultBlock(
        ResultKind kind, String name, String factor, List<Double> times, int first, int stride, int length) {
    /** The index, among a scenario's results, of the value at a position in this block. */
    public int index(int position) {
        return first + position * stride;
    }

    /** The time of the value at a position, or NaN if the block has no times. */
    public double time(int position) {
        return times.isEmpty() ? Double.NaN : times.get(hasTimeForEachValue() ? position : 0);
    }

    public boolean hasTimeForEachValue() {
        return times.size() == length;
    }
}
