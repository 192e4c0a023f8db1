package dev.horde.simulation.engine.filter;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.engine.ParameterSwarm;
import dev.horde.simulation.engine.runtime.ParticleDriver;
import dev.horde.simulation.engine.runtime.Particles;
import dev.horde.simulation.random.RandomStream;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The particles of one filter with all that must be resampled along with them: the counts from which later incidences
 * are taken, and their ancestry.
 */
final class ParticleCloud {
    private static final double[][] NO_COUNTS = {};

    private final int[][] rowsByBlock;
    private final int[][] partsByBlock;
    private final int[] countRows;
    private final int[][] countsByBlock;
    private final Genealogy genealogy;

    /** The counts at each time of the data that a later observation counts from, by the position of that time. */
    private final Map<Integer, double[][]> earlierCounts = new TreeMap<>();

    private final Deque<double[][]> freeCounts = new ArrayDeque<>();
    private Particles particles;
    private double[] spare;

    ParticleCloud(ParticleDriver particleDriver, Particles particles, int blocks, ParameterSwarm swarm) {
        this.particles = particles;
        int[] rowBlocks = particleDriver.layout().rowBlocks(swarm);
        rowsByBlock = byBlock(rowBlocks, blocks);
        partsByBlock = byBlock(particleDriver.layout().partBlocks(), blocks);
        countRows = particleDriver.countRows();
        countsByBlock =
                byBlock(IntStream.of(countRows).map(row -> rowBlocks[row]).toArray(), blocks);
        genealogy = new Genealogy(rowsByBlock);
        spare = new double[particles.size];
    }

    /** Returns the positions that have each block. */
    private static int[][] byBlock(int[] blocks, int count) {
        int[] sizes = new int[count];
        IntStream.of(blocks).forEach(block -> sizes[block]++);
        int[][] positions = IntStream.of(sizes).mapToObj(int[]::new).toArray(int[][]::new);
        for (int i = blocks.length - 1; i >= 0; i--) {
            positions[blocks[i]][--sizes[blocks[i]]] = i;
        }
        return positions;
    }

    Particles particles() {
        return particles;
    }

    /** Keeps the present counts, for the observations that count from this time. */
    void keepCounts(int position) {
        double[][] counts = freeCounts.isEmpty() ? new double[countRows.length][particles.size] : freeCounts.pop();
        for (int i = 0; i < counts.length; i++) {
            System.arraycopy(particles.rows[countRows[i]], 0, counts[i], 0, particles.size);
        }
        earlierCounts.put(position, counts);
    }

    /** There are none for the start of the run. */
    double[][] counts(int position) {
        return earlierCounts.getOrDefault(position, NO_COUNTS);
    }

    void releaseCounts(int position) {
        freeCounts.push(requireNonNull(earlierCounts.remove(position)));
    }

    /** Makes each particle a copy of its ancestor, within one block. */
    void resample(int block, int[] ancestors) {
        resample(particles.rows, rowsByBlock[block], ancestors);
        for (double[][] counts : earlierCounts.values()) {
            resample(counts, countsByBlock[block], ancestors);
        }
        for (int part : partsByBlock[block]) {
            double[][] before = particles.parts[part].clone();
            Arrays.setAll(particles.parts[part], i -> before[ancestors[i]]);
        }
        genealogy.resample(block, ancestors);
    }

    private void resample(double[][] rows, int[] chosen, int[] ancestors) {
        for (int row : chosen) {
            double[] before = rows[row];
            double[] after = spare;
            for (int i = 0; i < after.length; i++) {
                after[i] = before[ancestors[i]];
            }
            rows[row] = after;
            spare = before;
        }
    }

    /** Replaces each particle that has failed with a copy of a random other one. */
    void replaceFailed(RandomStream random) {
        int[] alive = IntStream.range(0, particles.size)
                .filter(i -> !particles.failed.get(i))
                .toArray();
        int[] ancestors = new int[particles.size];
        for (int i = 0; i < ancestors.length; i++) {
            ancestors[i] = particles.failed.get(i) ? alive[random.uniformInt(alive.length)] : i;
        }
        for (int block = 0; block < rowsByBlock.length; block++) {
            resample(block, ancestors);
        }
        particles.failed.clear();
    }

    /** Keeps this many of the particles, in random order. Each is taken once before any is taken again. */
    void select(int count, RandomStream random) {
        int[] order = IntStream.range(0, particles.size).toArray();
        int[] chosen = new int[count];
        for (int i = 0; i < count; i++) {
            int next = i % order.length;
            int other = next + random.uniformInt(order.length - next);
            chosen[i] = order[other];
            order[other] = order[next];
            order[next] = chosen[i];
        }
        Particles all = particles;
        particles = all.withSize(count);
        for (int row = 0; row < all.rows.length; row++) {
            double[] values = all.rows[row];
            Arrays.setAll(particles.rows[row], i -> values[chosen[i]]);
        }
        for (int part = 0; part < all.parts.length; part++) {
            double[][] values = all.parts[part];
            Arrays.setAll(particles.parts[part], i -> values[chosen[i]]);
        }
        for (int block = 0; block < rowsByBlock.length; block++) {
            genealogy.resample(block, chosen);
        }
    }

    /** Adds the present state to the past of each particle. */
    void record() {
        genealogy.record(particles);
    }

    List<double[]> path(int particle) {
        return genealogy.path(particle);
    }
}
