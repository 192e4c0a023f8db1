package dev.horde.simulation.graph;

import dev.horde.simulation.expression.Expr;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * The values of an {@link ElementGraph} in which some roots are kept up to date while single elements of the state
 * change. Only the {@link Dependents} of a change are computed again, level by level, and a change goes no further where
 * a value stays the same.
 */
public final class IncrementalValues extends GraphValues {
    /** Receives the changes of the roots that are kept up to date. */
    public interface Listener {
        /** {@code root} is the vertex's position among those that {@link Dependents} was given. */
        void changed(int root, double before, double after);
    }

    /**
     * A long sum is changed by the difference in one term. It is added up anew when the magnitudes that have passed
     * through it exceed its value this many times, plus a few for each term. So it is exactly 0 when all terms are.
     */
    private static final double MAX_ERROR_GROWTH = 4096;

    private final Dependents dependents;
    private final Listener listener;
    private final int[] queue;
    /** For each level, where the next vertex goes in the queue. */
    private final int[] queueEnds;

    private final boolean[] queued;
    private final double[] differences;
    private final double[] magnitudes;
    private long work;

    public IncrementalValues(Dependents dependents, ToIntFunction<Expr> offsets, Listener listener) {
        super(dependents.graph, offsets);
        this.dependents = dependents;
        this.listener = listener;
        queue = new int[dependents.maintained.length];
        queueEnds = dependents.levelStarts.clone();
        queued = new boolean[values.length];
        differences = new double[values.length];
        magnitudes = new double[values.length];
        IntStream.of(dependents.maintained).forEach(vertex -> versions[vertex] = Long.MAX_VALUE);
    }

    /** Computes all that is kept up to date. Call it after the state has been set or inputs have been loaded. */
    public void refresh() {
        for (int vertex : dependents.maintained) {
            double before = values[vertex];
            values[vertex] = graph.compute(vertex, values);
            magnitudes[vertex] = 0;
            if (dependents.roots[vertex] >= 0 && values[vertex] != before) {
                listener.changed(dependents.roots[vertex], before, values[vertex]);
            }
        }
    }

    /** Makes one of the changes, and brings the roots up to date. */
    public void apply(StateChanges changes, int change) {
        version++;
        boolean isListed = changes.isListed[change];
        for (int i = changes.firstElements[change], end = changes.firstElements[change + 1]; i != end; i++) {
            values[changes.elements[i]] += changes.amounts[i];
            if (!isListed) {
                enqueueDependents(changes.elements[i], changes.amounts[i]);
            }
        }
        if (!isListed) {
            propagate();
            return;
        }
        int from = changes.starts[change];
        int to = changes.starts[change + 1];
        work += to - from;
        for (int i = from; i != to; i++) {
            int vertex = changes.vertices[i];
            double before = values[vertex];
            double after = graph.compute(vertex, values);
            values[vertex] = after;
            int root = dependents.roots[vertex];
            if (root >= 0) {
                listener.changed(root, before, after);
            }
        }
    }

    private void propagate() {
        int[] levelStarts = dependents.levelStarts;
        for (int level = 0; level != levelStarts.length; level++) {
            for (int i = levelStarts[level]; i != queueEnds[level]; i++) {
                update(queue[i]);
            }
            queueEnds[level] = levelStarts[level];
        }
    }

    /** The number of dependencies that changes have passed along so far. */
    public long work() {
        return work;
    }

    private void update(int vertex) {
        queued[vertex] = false;
        double before = values[vertex];
        double after = dependents.isRunningSum[vertex] ? runningSum(vertex) : graph.compute(vertex, values);
        values[vertex] = after;
        int root = dependents.roots[vertex];
        if (root >= 0) {
            listener.changed(root, before, after);
        } else if (after != before) {
            enqueueDependents(vertex, after - before);
        }
    }

    private double runningSum(int vertex) {
        double sum = values[vertex] + differences[vertex];
        differences[vertex] = 0;
        magnitudes[vertex] += Math.abs(values[vertex]);
        if (magnitudes[vertex]
                < (MAX_ERROR_GROWTH + 2 * (graph.starts[vertex + 1] - graph.starts[vertex])) * Math.abs(sum)) {
            return sum;
        }
        magnitudes[vertex] = 0;
        return graph.compute(vertex, values);
    }

    private void enqueueDependents(int vertex, double change) {
        int from = dependents.starts[vertex];
        int to = dependents.starts[vertex + 1];
        work += to - from;
        for (int edge = from; edge != to; edge++) {
            int target = dependents.targets[edge];
            int coefficient = dependents.coefficients[edge];
            if (coefficient >= 0) {
                double difference = values[coefficient] * change;
                differences[target] += difference;
                magnitudes[target] += Math.abs(difference);
            }
            if (!queued[target]) {
                queued[target] = true;
                queue[queueEnds[dependents.levels[target]]++] = target;
            }
        }
    }
}
