package dev.horde.simulation.engine.jump;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A tree of sums with eight children to a node, which chooses a flow in proportion to its rate in logarithmic time. The
 * rates are held as whole multiples of a unit, so a change is added to the sums without any drift. The unit is below
 * 1e-10 of the total, and usually near 1e-16.
 */
final class RateTree {
    private static final int BITS = 3;
    private static final int CHILDREN = 1 << BITS;
    private static final int TOTAL_EXPONENT = 53;
    private static final long MIN_TOTAL = 1L << 36;
    private static final long MAX_TOTAL = 1L << 61;

    private final double[] rates;
    /** The levels one after another, from the leaves up. The last has at most eight sums. */
    private final long[] sums;

    private final int[] levelStarts;
    private long total;
    private double scale;
    private double unit;
    private boolean stale = true;

    RateTree(int flows) {
        rates = new double[flows];
        IntStream.Builder starts = IntStream.builder();
        int length = 0;
        int count = flows;
        do {
            starts.add(length);
            count = Math.max(1, (count + CHILDREN - 1) >> BITS);
            length += count << BITS;
        } while (count > 1);
        levelStarts = starts.build().toArray();
        sums = new long[length];
    }

    double rate(int flow) {
        return rates[flow];
    }

    /** Sets a rate, which must be finite and not negative. */
    void set(int flow, double rate) {
        rates[flow] = rate;
        long weight = (long) (rate * scale + 0.5);
        long change = weight - sums[flow];
        total += change;
        stale |= weight > MAX_TOTAL || total > MAX_TOTAL;
        for (int level = 0, node = flow; level != levelStarts.length; level++, node >>= BITS) {
            sums[levelStarts[level] + node] += change;
        }
    }

    /** Sets a rate, and leaves the sums to be added up again. This is for when all rates change. */
    void reset(int flow, double rate) {
        rates[flow] = rate;
        stale = true;
    }

    /** Returns the sum of the rates. Call it before {@link #pick}. */
    double total() {
        if (stale || total < MIN_TOTAL) {
            rebuild();
        }
        return total * unit;
    }

    private void rebuild() {
        double sum = 0;
        for (double rate : rates) {
            sum += rate;
        }
        int exponent = Math.min(Double.MAX_EXPONENT - 1, TOTAL_EXPONENT - Math.getExponent(sum));
        scale = Math.scalb(1.0, exponent);
        unit = 1 / scale;
        Arrays.fill(sums, 0);
        total = 0;
        stale = false;
        for (int flow = 0; flow < rates.length; flow++) {
            if (rates[flow] > 0) {
                set(flow, rates[flow]);
            }
        }
    }

    /** Returns the flow at a fraction of the total, which must be above 0. */
    int pick(double fraction) {
        long remaining = Math.min((long) (fraction * total), total - 1);
        int node = 0;
        for (int level = levelStarts.length - 1; level >= 0; level--) {
            node <<= BITS;
            int first = levelStarts[level] + node;
            long left = remaining;
            // The sign bits count the children that lie before the point, since a branch would be mispredicted.
            for (int child = 0; child < CHILDREN - 1; child++) {
                long weight = sums[first + child];
                left -= weight;
                long passed = ~left >> 63;
                node -= (int) passed;
                remaining -= weight & passed;
            }
        }
        return node;
    }
}
