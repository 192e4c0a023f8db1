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
    /** These levels are updated without a loop. */
    private static final int MIN_LEVELS = 3;

    private static final int TOTAL_EXPONENT = 53;
    private static final long MIN_TOTAL = 1L << 36;
    private static final long MAX_TOTAL = 1L << 61;

    private final double[] rates;
    /** The levels one after another, from the leaves up. The last has at most eight sums. */
    private final long[] sums;

    private final int[] levelStarts;
    private final int secondLevel;
    private final int thirdLevel;
    private long total;
    private double scale;
    private double unit;
    private boolean stale = true;

    RateTree(int flows) {
        rates = new double[flows];
        IntStream.Builder starts = IntStream.builder();
        int length = 0;
        int count = flows;
        int levels = 0;
        do {
            starts.add(length);
            levels++;
            count = Math.max(1, (count + CHILDREN - 1) >> BITS);
            length += count << BITS;
        } while (count > 1 || levels < MIN_LEVELS);
        levelStarts = starts.build().toArray();
        sums = new long[length];
        secondLevel = levelStarts[1];
        thirdLevel = levelStarts[2];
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
        if ((weight | total) >= MAX_TOTAL) {
            stale = true;
        }
        sums[flow] = weight;
        sums[secondLevel + (flow >> BITS)] += change;
        sums[thirdLevel + (flow >> (2 * BITS))] += change;
        for (int level = MIN_LEVELS; level != levelStarts.length; level++) {
            sums[levelStarts[level] + (flow >> (level * BITS))] += change;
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
        long remaining = Math.multiplyHigh((long) (fraction * 0x1p62), total << 2);
        int node = 0;
        for (int level = levelStarts.length - 1; level != -1; level--) {
            node <<= BITS;
            int first = levelStarts[level] + node;
            // The sign bits tell which children lie before the point, since a branch would be mispredicted.
            long half = (sums[first] + sums[first + 1]) + (sums[first + 2] + sums[first + 3]);
            long passed = (half - remaining - 1) >> 63;
            remaining -= half & passed;
            first += 4 & (int) passed;
            long a = sums[first];
            long b = sums[first + 1];
            long c = sums[first + 2];
            long passedA = (a - remaining - 1) >> 63;
            long passedB = (a + b - remaining - 1) >> 63;
            long passedC = (a + b + c - remaining - 1) >> 63;
            remaining -= (a & passedA) + (b & passedB) + (c & passedC);
            node += (4 & (int) passed) - (int) (passedA + passedB + passedC);
        }
        return node;
    }
}
