package dev.horde.simulation.math;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The minimum degree ordering of Tinney and Walker (1967), which keeps the factors of a sparse matrix sparse. It
 * eliminates the vertex with the fewest neighbours, and joins those neighbours to each other.
 */
final class MinimumDegreeOrdering {
    private MinimumDegreeOrdering() {}

    /**
     * Returns the vertices in the order of their elimination, or empty if factorising would take more than about
     * {@code maxOperations}. The neighbours must be sorted and symmetric.
     */
    static Optional<int[]> of(int[][] neighbours, double maxOperations) {
        int size = neighbours.length;
        // A vertex with very many neighbours goes last in any case, and would make every step slow.
        IntPredicate isDense = vertex -> neighbours[vertex].length > 16 + 10 * Math.sqrt(size);
        int[] dense = IntStream.range(0, size).filter(isDense).toArray();
        int[][] graph = new int[size][];
        PriorityQueue<Long> byDegree = new PriorityQueue<>();
        for (int vertex = 0; vertex < size; vertex++) {
            graph[vertex] = dense.length == 0
                    ? neighbours[vertex]
                    : IntStream.of(neighbours[vertex]).filter(isDense.negate()).toArray();
            if (!isDense.test(vertex)) {
                byDegree.add(key(vertex, graph));
            }
        }
        BitSet eliminated = new BitSet();
        IntStream.Builder order = IntStream.builder();
        int[] merged = new int[size];
        double operations = (double) dense.length * dense.length * dense.length / 3;
        while (!byDegree.isEmpty()) {
            long key = byDegree.remove();
            int vertex = (int) key;
            if (eliminated.get(vertex) || key != key(vertex, graph)) {
                continue;
            }
            double degree = graph[vertex].length + (double) dense.length;
            operations += degree * degree;
            if (operations + degree * degree * degree / 3 > maxOperations) {
                return Optional.empty();
            }
            eliminated.set(vertex);
            order.add(vertex);
            for (int neighbour : graph[vertex]) {
                int before = graph[neighbour].length;
                graph[neighbour] = union(graph[neighbour], graph[vertex], vertex, neighbour, merged);
                if (graph[neighbour].length != before) {
                    byDegree.add(key(neighbour, graph));
                }
            }
        }
        IntStream.of(dense).forEach(order::add);
        return operations > maxOperations
                ? Optional.empty()
                : Optional.of(order.build().toArray());
    }

    private static long key(int vertex, int[][] graph) {
        return (long) graph[vertex].length << Integer.SIZE | vertex;
    }

    /** Merges two sorted arrays, without two values. */
    static int[] union(int[] a, int[] b, int dropped, int alsoDropped, int[] workspace) {
        int count = 0;
        for (int i = 0, j = 0; i < a.length || j < b.length; ) {
            int next = Math.min(i < a.length ? a[i] : Integer.MAX_VALUE, j < b.length ? b[j] : Integer.MAX_VALUE);
            i += i < a.length && a[i] == next ? 1 : 0;
            j += j < b.length && b[j] == next ? 1 : 0;
            if (next != dropped && next != alsoDropped) {
                workspace[count++] = next;
            }
        }
        return Arrays.copyOf(workspace, count);
    }
}
