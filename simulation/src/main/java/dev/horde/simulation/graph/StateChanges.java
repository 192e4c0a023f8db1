package dev.horde.simulation.graph;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The changes that flows make to the state, each with a list of the vertices that depend on it, in their order. Going
 * through such a list is quicker than following the {@link Dependents}. A change that reaches many vertices has no list,
 * and nor has one that reaches a running sum. Immutable.
 */
public final class StateChanges {
    private static final int MAX_LENGTH = 24;

    /** The list of change i goes from {@code starts[i]} to {@code starts[i + 1]}. */
    final int[] starts;

    final int[] vertices;
    final int[] firstElements;
    final int[] elements;
    final double[] amounts;
    final boolean[] isListed;

    /** The elements and amounts of change i go from {@code firstElements[i]} to {@code firstElements[i + 1]}. */
    public StateChanges(Dependents dependents, int[] firstElements, int[] elements, double[] amounts) {
        this.firstElements = firstElements;
        this.elements = elements;
        this.amounts = amounts;
        starts = new int[firstElements.length];
        isListed = new boolean[firstElements.length - 1];
        IntStream.Builder all = IntStream.builder();
        int[] found = new int[MAX_LENGTH];
        for (int change = 0; change < isListed.length; change++) {
            int count = 0;
            for (int i = firstElements[change]; i < firstElements[change + 1] && count >= 0; i++) {
                count = addDependents(dependents, elements[i], found, count);
            }
            for (int i = 0; i < count; i++) {
                count = addDependents(dependents, found[i], found, count);
            }
            isListed[change] = count >= 0;
            count = Math.max(0, count);
            Arrays.sort(found, 0, count);
            for (int i = 0; i < count; i++) {
                all.add(found[i]);
            }
            starts[change + 1] = starts[change] + count;
        }
        vertices = all.build().toArray();
    }

    /** Adds the vertices that read one, and returns their new count, or -1 if there can be no list. */
    private static int addDependents(Dependents dependents, int vertex, int[] found, int known) {
        int count = known;
        for (int edge = dependents.starts[vertex]; edge < dependents.starts[vertex + 1]; edge++) {
            int target = dependents.targets[edge];
            int at = 0;
            while (at < count && found[at] != target) {
                at++;
            }
            if (at == found.length || dependents.isRunningSum[target]) {
                return -1;
            }
            found[at] = target;
            count = Math.max(count, at + 1);
        }
        return count;
    }
}
