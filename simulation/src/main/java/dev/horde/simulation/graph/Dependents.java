package dev.horde.simulation.graph;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * For each vertex of an {@link ElementGraph} that changes with the state, the vertices that read it, as far as some
 * roots depend on them. This is the dependency graph of Gibson and Bruck (2000), with vertices for shared parts too.
 * Immutable.
 */
public final class Dependents {
    /** A sum of this many terms is changed by differences, in place of being added up again. */
    private static final int MIN_RUNNING_SUM = 8;

    final ElementGraph graph;
    /** The vertices that the roots need, in order. */
    final int[] maintained;
    /** Each vertex's position among the roots, or -1. */
    final int[] roots;
    /** The edges of vertex i go from {@code starts[i]} to {@code starts[i + 1]}. */
    final int[] starts;

    final int[] targets;
    /** For an edge into a running sum, the vertex of the term's other factor. For any other it is -1. */
    final int[] coefficients;

    final boolean[] isRunningSum;
    /** A vertex's level is above those of its operands. */
    final int[] levels;
    /** For each level, the number of maintained vertices below it. */
    final int[] levelStarts;

    /** The roots must not depend on time. */
    public Dependents(ElementGraph graph, int[] rootVertices) {
        this.graph = graph;
        int size = graph.size();
        roots = new int[size];
        Arrays.fill(roots, -1);
        BitSet needed = new BitSet();
        for (int root = 0; root < rootVertices.length; root++) {
            roots[rootVertices[root]] = root;
            needed.set(rootVertices[root]);
        }
        for (int vertex = needed.length() - 1; vertex >= 0; vertex = needed.previousSetBit(vertex - 1)) {
            for (int i = graph.starts[vertex]; i < graph.starts[vertex + 1]; i++) {
                needed.set(graph.operands[i]);
            }
        }
        maintained = needed.stream()
                .filter(vertex -> graph.kinds[vertex] != ElementGraph.LEAF)
                .toArray();
        starts = new int[size + 1];
        levels = new int[size];
        isRunningSum = new boolean[size];
        for (int vertex : maintained) {
            isRunningSum[vertex] = isLongLinearSum(vertex);
            for (int i = graph.starts[vertex]; i < graph.starts[vertex + 1]; i++) {
                int operand = graph.operands[i];
                if (graph.usesState.get(operand)) {
                    starts[operand + 1]++;
                    levels[vertex] = Math.max(levels[vertex], operand < graph.stateSize ? 0 : levels[operand] + 1);
                }
            }
        }
        levelStarts = new int[IntStream.of(levels).max().orElse(0) + 1];
        IntStream.of(maintained)
                .map(vertex -> levels[vertex] + 1)
                .filter(next -> next < levelStarts.length)
                .forEach(next -> levelStarts[next]++);
        accumulate(levelStarts);
        accumulate(starts);
        targets = new int[starts[size]];
        coefficients = new int[targets.length];
        addEdges();
    }

    private static void accumulate(int[] counts) {
        for (int i = 1; i < counts.length; i++) {
            counts[i] += counts[i - 1];
        }
    }

    private boolean isLongLinearSum(int vertex) {
        int from = graph.starts[vertex];
        int to = graph.starts[vertex + 1];
        boolean linear = graph.kinds[vertex] == ElementGraph.SUM && to - from >= 2 * MIN_RUNNING_SUM;
        for (int i = from; i < to && linear; i += 2) {
            linear = !(graph.usesState.get(graph.operands[i]) && graph.usesState.get(graph.operands[i + 1]));
        }
        return linear;
    }

    private void addEdges() {
        int[] next = starts.clone();
        for (int vertex : maintained) {
            int first = graph.starts[vertex];
            for (int i = first; i < graph.starts[vertex + 1]; i++) {
                if (graph.usesState.get(graph.operands[i])) {
                    int edge = next[graph.operands[i]]++;
                    targets[edge] = vertex;
                    coefficients[edge] = isRunningSum[vertex] ? graph.operands[first + ((i - first) ^ 1)] : -1;
                }
            }
        }
    }
}
