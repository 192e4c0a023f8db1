package dev.horde.simulation.sweep;

import dev.horde.simulation.io.ScalarNode;
import java.util.List;

/**
 * An axis of a sweep: one or more columns of values that vary together. The points of a sweep are the Cartesian product
 * of its axes.
 */
record Axis(int size, List<Column> columns) {
    /** One swept name, which may stand for all groups of a stratified parameter. */
    record Column(ScalarNode key, String label, List<Integer> parameters, List<Double> values) {}

    /**
     * The number of points in the Cartesian product of some axes. It is a double, since it may be far over the limit.
     */
    static double countPoints(List<Axis> axes) {
        double points = 1;
        for (Axis axis : axes) {
            points *= axis.size();
        }
        return points;
    }
}
