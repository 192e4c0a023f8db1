package dev.horde.simulation.engine.filter;

import dev.horde.simulation.engine.runtime.Particles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The recorded states of the particles' ancestors. Those without descendants are dropped from time to time, so that
 * memory grows with the number of records plus N log N for N particles (Jacob, Murray and Rubenthaler 2015).
 */
final class Genealogy {
    /** Dropping is not worth its time below this many values. */
    private static final long MIN_VALUES = 1 << 20;

    /** The states of one record. The rows of a block have the length of that block's parents. */
    private static final class Generation {
        final double[][] rows;

        /** For each block and state, the position of its ancestor in the generation before. */
        final int[][] parents;

        Generation(double[][] rows, int[][] parents) {
            this.rows = rows;
            this.parents = parents;
        }
    }

    private final int[][] rowsByBlock;
    private final List<Generation> generations = new ArrayList<>();

    /** For each block and particle, the position of its ancestor in the last generation. */
    private int[][] ancestry = {};

    private long values;
    private long valuesAfterDropping;

    Genealogy(int[][] rowsByBlock) {
        this.rowsByBlock = rowsByBlock;
    }

    void resample(int block, int[] ancestors) {
        if (!generations.isEmpty()) {
            ancestry[block] = chosen(ancestry[block], ancestors);
        }
    }

    private static int[] chosen(int[] all, int[] positions) {
        int[] chosen = new int[positions.length];
        for (int i = 0; i < chosen.length; i++) {
            chosen[i] = all[positions[i]];
        }
        return chosen;
    }

    void record(Particles particles) {
        if (values > MIN_VALUES + 2 * valuesAfterDropping) {
            IntStream.range(0, rowsByBlock.length).forEach(this::dropChildless);
            valuesAfterDropping = values;
        }
        int[][] parents = generations.isEmpty() ? identities(particles.size) : ancestry;
        generations.add(
                new Generation(Stream.of(particles.rows).map(double[]::clone).toArray(double[][]::new), parents));
        values += (long) particles.size * particles.rows.length;
        ancestry = identities(particles.size);
    }

    /** The blocks share one array, which is never changed. */
    private int[][] identities(int size) {
        int[][] all = new int[rowsByBlock.length][];
        Arrays.fill(all, IntStream.range(0, size).toArray());
        return all;
    }

    private void dropChildless(int block) {
        int[][] children = ancestry;
        for (int g = generations.size() - 1; g >= 0; g--) {
            Generation generation = generations.get(g);
            int size = generation.parents[block].length;
            BitSet used = new BitSet(size);
            IntStream.of(children[block]).forEach(used::set);
            if (used.cardinality() < size) {
                int[] kept = used.stream().toArray();
                int[] renumbered = new int[size];
                for (int i = 0; i < kept.length; i++) {
                    renumbered[kept[i]] = i;
                }
                children[block] = chosen(renumbered, children[block]);
                generation.parents[block] = chosen(generation.parents[block], kept);
                for (int row : rowsByBlock[block]) {
                    double[] before = generation.rows[row];
                    generation.rows[row] = new double[kept.length];
                    Arrays.setAll(generation.rows[row], i -> before[kept[i]]);
                }
                values -= (long) (size - kept.length) * rowsByBlock[block].length;
            }
            children = generation.parents;
        }
    }

    /** Returns the rows of a particle's ancestor in each record, in their order. */
    List<double[]> path(int particle) {
        List<double[]> path = generations.stream()
                .map(generation -> new double[generation.rows.length])
                .toList();
        for (int block = 0; block < rowsByBlock.length; block++) {
            int position = ancestry[block][particle];
            for (int g = generations.size() - 1; g >= 0; g--) {
                for (int row : rowsByBlock[block]) {
                    path.get(g)[row] = generations.get(g).rows[row][position];
                }
                position = generations.get(g).parents[block][position];
            }
        }
        return path;
    }
}
