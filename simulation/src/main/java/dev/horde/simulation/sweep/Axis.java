package dev.horde.simulation.sweep;

import dev.horde.simulation.io.ScalarNode;
import java.util.List;

/** Columns of values that move together. Axes are crossed with each other. */
record Axis(int size, List<Column> columns) {
    /** One swept name, which may stand for a whole family of parameters. */
    record Column(ScalarNode key, String label, List<Integer> parameters, List<Double> values) {}

    /** The number of points in the cross product of some axes. It is a double, since it may be far over the limit. */
    static double countPoints(List<Axis> axes) {
        double points = 1;
        for (Axis axis : axes) {
            points *= axis.size();
        }
        return points;
    }
}
