package dev.horde.simulation.sweep;

import dev.horde.simulation.io.ScalarNode;
import java.util.List;

/** Columns of values that move together. Axes are crossed with each other. */
record Axis(int size, List<Column> columns) {
    /** One swept name, which may stand for a whole family of parameters. */
    record Column(ScalarNode key, String label, List<Integer> parameters, List<Double> values) {}
}
