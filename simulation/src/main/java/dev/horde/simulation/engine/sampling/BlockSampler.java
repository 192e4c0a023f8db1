package dev.horde.simulation.engine.sampling;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.random.CountQuantile;
import dev.horde.simulation.random.NormalQuantile;
import dev.horde.simulation.random.RandomStream;
import java.util.List;
import java.util.stream.Stream;

/**
 * Draws exact variates for the members in the lanes of one thread, a block at a time. Each position in the block has a
 * random stream of its own, which belongs to the member in the lane of that position. So a member's draws depend
 * neither on the other members nor on the width of the vectors. Counts and normal variates take one uniform variate
 * each, by inversion, so scenarios with the same seed stay close.
 */
public final class BlockSampler {
    public enum Variate {
        /** Its arguments are n and p. */
        BINOMIAL,
        /** Its argument is the mean. */
        POISSON,
        /** A standard normal variate. */
        NORMAL,
        /** A gamma variate of mean 1. Its argument is the shape. */
        UNIT_GAMMA
    }

    /**
     * Consecutive draws, by the offsets of their arguments and results in an array. With several lanes, the length is
     * their number. An argument that a variate does not have is ignored.
     */
    public record Run(int first, int second, int result, int length) {}

    private static final int BLOCK = SamplerKernels.BLOCK;
    private static final int PART = 64;
    private static final long PURPOSE = RandomStream.purpose("block sampler");

    private final SamplerKernels kernels = SamplerKernels.INSTANCE;
    private final RegisterFile registers = kernels.layout.newRegisterFile();
    private final double[] v = registers.reals;
    private final int first = kernels.layout.offsetOf(kernels.all.first());
    private final int second = kernels.layout.offsetOf(kernels.all.second());
    private final int uniform = kernels.layout.offsetOf(kernels.all.uniform());
    private final int result = kernels.layout.offsetOf(kernels.all.result());

    /** The distance from each of those registers to the same one for the undecided counts. */
    private final int toUndecided = kernels.layout.offsetOf(kernels.undecided.first()) - first;

    private final int lanes;
    private final int streams;
    private final RandomStream[] retries;
    private final int[] positions = new int[BLOCK + 1];

    /** The destination, position and length of each part of the block that is being filled. */
    private final int[] parts = new int[3 * BLOCK];

    /**
     * The number of lanes must divide the block. No call may ask for more than {@code maxDraws} in all lanes together.
     */
    public BlockSampler(int lanes, int maxDraws) {
        this.lanes = lanes;
        streams = Math.min(BLOCK, maxDraws);
        retries = Stream.generate(RandomStream::new).limit(lanes).toArray(RandomStream[]::new);
    }

    /** Seeds the streams of a lane for a member. */
    public void start(int lane, long seed, int member) {
        for (int position = lane; position < streams; position += lanes) {
            kernels.generator.load(
                    retries[lane].start(seed, member, RandomStream.mix(PURPOSE + position / lanes)),
                    registers,
                    position);
        }
        retries[lane].start(seed, member, RandomStream.DYNAMICS);
    }

    /** The stream from which a lane's member draws single variates. */
    public RandomStream stream(int lane) {
        return retries[lane];
    }

    /**
     * Draws for the lanes of a mask, and may write anything in the others. Returns the lanes in which an argument was
     * invalid, which makes its result NaN.
     */
    public long draw(Variate variate, double[] values, List<Run> runs, long active) {
        long failed = 0;
        int filled = 0;
        int partCount = 0;
        for (int r = 0; r < runs.size(); r++) {
            Run run = runs.get(r);
            for (int done = 0; done < run.length; ) {
                int length = Math.min(run.length - done, BLOCK - filled);
                if (variate != Variate.NORMAL) {
                    System.arraycopy(values, run.first + done, v, first + filled, length);
                }
                if (variate == Variate.BINOMIAL) {
                    System.arraycopy(values, run.second + done, v, second + filled, length);
                }
                parts[partCount++] = run.result + done;
                parts[partCount++] = filled;
                parts[partCount++] = length;
                done += length;
                filled += length;
                if (filled == BLOCK || (done == run.length && r == runs.size() - 1)) {
                    failed |= drawBlock(variate, filled, active);
                    for (int i = 0; i < partCount; i += 3) {
                        System.arraycopy(v, result + parts[i + 1], values, parts[i], parts[i + 2]);
                    }
                    filled = 0;
                    partCount = 0;
                }
            }
        }
        return failed;
    }

    private long drawBlock(Variate variate, int count, long active) {
        if (variate == Variate.BINOMIAL || variate == Variate.POISSON) {
            return drawCounts(variate == Variate.BINOMIAL, count, active);
        }
        kernels.normal.get().runRange(registers, 0, RegisterLayout.padded(count));
        for (int i = findUndecided(count, active) - 1; i >= 0; i--) {
            v[result + positions[i]] = NormalQuantile.of(v[uniform + positions[i]]);
        }
        long failed = 0;
        if (variate == Variate.UNIT_GAMMA) {
            kernels.gamma.get().runRange(registers, 0, RegisterLayout.padded(count));
            for (int i = 0, rejected = findUndecided(count, active); i < rejected; i++) {
                failed |=
                        complete(positions[i], retries[positions[i] & (lanes - 1)].unitGamma(v[first + positions[i]]));
            }
        }
        return failed;
    }

    private long drawCounts(boolean binomial, int count, long active) {
        if (binomial) {
            expandBinomials(count);
        } else {
            kernels.poisson.get().runRange(registers, 0, RegisterLayout.padded(count));
        }
        int undecided = findUndecided(count, active);
        if (undecided == 0) {
            return 0;
        }
        moveTogether(undecided);
        (binomial ? kernels.binomialSearch : kernels.poissonSearch)
                .get()
                .runRange(registers, 0, RegisterLayout.padded(undecided));
        return completeCounts(binomial, undecided);
    }

    /** Leaves out the expansion for each part of the block in which no draw could use it. */
    private void expandBinomials(int count) {
        int from = 0;
        boolean isWide = isWide(0, count);
        while (from < count) {
            int to = from + PART;
            while (to < count && isWide(to, count) == isWide) {
                to += PART;
            }
            (isWide ? kernels.binomial : kernels.narrowBinomial)
                    .get()
                    .runRange(registers, from, RegisterLayout.padded(Math.min(to, count)));
            from = to;
            isWide = !isWide;
        }
    }

    /** Whether a draw in the part that starts at a position has enough variance for the expansion. */
    private boolean isWide(int from, int count) {
        for (int i = from, to = Math.min(from + PART, count); i < to; i++) {
            if (v[first + i] * v[second + i] * (1 - v[second + i]) >= CountQuantile.MIN_VARIANCE) {
                return true;
            }
        }
        return false;
    }

    private void moveTogether(int undecided) {
        for (int i = 0; i < undecided; i++) {
            v[first + toUndecided + i] = v[first + positions[i]];
            v[second + toUndecided + i] = v[second + positions[i]];
            v[uniform + toUndecided + i] = v[uniform + positions[i]];
        }
    }

    private long completeCounts(boolean binomial, int undecided) {
        long failed = 0;
        for (int i = 0; i < undecided; i++) {
            int at = positions[i];
            double found = v[result + toUndecided + i];
            v[result + at] = found;
            if (Double.isNaN(found)) {
                failed |= complete(
                        at,
                        binomial
                                ? CountQuantile.binomial(v[first + at], v[second + at], v[uniform + at])
                                : CountQuantile.poisson(v[first + at], v[uniform + at]));
            }
        }
        return failed;
    }

    /** Stores a result, and returns the bit of its lane if it is NaN. */
    private long complete(int position, double value) {
        v[result + position] = value;
        return Double.isNaN(value) ? 1L << (position & (lanes - 1)) : 0;
    }

    /** Lists the positions in active lanes whose result is NaN, and returns their number. */
    private int findUndecided(int count, long active) {
        int found = 0;
        for (int from = 0; from < count; from += 8) {
            int at = result + from;
            // Most results are decided, and one NaN shows in their sum.
            if (Double.isNaN((v[at] + v[at + 1] + (v[at + 2] + v[at + 3]))
                    + (v[at + 4] + v[at + 5] + (v[at + 6] + v[at + 7])))) {
                found = listUndecided(from, Math.min(from + 8, count), active, found);
            }
        }
        return found;
    }

    private int listUndecided(int from, int to, long active, int before) {
        int found = before;
        for (int i = from; i < to; i++) {
            // Only a NaN's magnitude has larger bits than infinity. A branch here would often be mispredicted.
            positions[found] = i;
            long isNaN = (0x7ff0000000000000L - (Double.doubleToRawLongBits(v[result + i]) & Long.MAX_VALUE)) >>> 63;
            found += (int) (isNaN & (active >>> (i & (lanes - 1))));
        }
        return found;
    }
}
