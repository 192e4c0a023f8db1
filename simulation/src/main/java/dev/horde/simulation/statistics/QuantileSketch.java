package dev.horde.simulation.statistics;

import java.util.Arrays;

/**
 * A mergeable quantile sketch: a sorted subset of the values, each with bounds on its rank (after
 * Greenwald and Khanna 2001). Equal values share one entry, so the sketch is exact for up to
 * {@value #MAX_EXACT_ENTRIES} distinct values. Beyond that it drops entries, but the rank error stays within 0.4% of
 * the count, and is smaller in the tails. It compares values and never subtracts them, so a small spread
 * around a large value is safe. Immutable and deterministic.
 */
final class QuantileSketch {
    static final int MAX_EXACT_ENTRIES = 1024;

    /** The largest fraction of the values that may lie between two adjacent entries. The rank error is half of it. */
    private static final double MAX_GAP = 0.008;
    /** A single batch has a smaller limit, which leaves room to compress the entries that merging adds. */
    static final double MAX_GAP_IN_BATCH = 0.003;

    final double[] values;
    /** No more than this many values are below the entry. */
    final int[] countBelow;
    /** At least this many values are at or below the entry. */
    final int[] countAtOrBelow;

    QuantileSketch(double[] values, int[] countBelow, int[] countAtOrBelow) {
        this.values = values;
        this.countBelow = countBelow;
        this.countAtOrBelow = countAtOrBelow;
    }

    static QuantileSketch ofEqualValues(double value, int count) {
        return new QuantileSketch(new double[] {value}, new int[] {0}, new int[] {count});
    }

    /** Returns a sketch whose entries the caller must fill in. */
    static QuantileSketch allocate(int size) {
        return new QuantileSketch(new double[size], new int[size], new int[size]);
    }

    /** Returns how many values may lie between an entry and the next. The limit narrows towards both tails. */
    static double maxBetween(int countAtOrBelow, double count, double maxGap) {
        return maxGap * 2 * Math.sqrt(countAtOrBelow * (count - countAtOrBelow));
    }

    /** Returns a copy that is truncated, or padded with entries that the caller must fill in. */
    QuantileSketch resized(int size) {
        return new QuantileSketch(
                Arrays.copyOf(values, size), Arrays.copyOf(countBelow, size), Arrays.copyOf(countAtOrBelow, size));
    }

    int count() {
        return countAtOrBelow.length == 0 ? 0 : countAtOrBelow[countAtOrBelow.length - 1];
    }

    QuantileSketch merge(QuantileSketch other) {
        QuantileSketch both = allocate(values.length + other.values.length);
        int size = 0;
        for (int i = 0, j = 0; i < values.length || j < other.values.length; size++) {
            boolean mine = j == other.values.length || (i < values.length && values[i] <= other.values[j]);
            boolean theirs = i == values.length || (j < other.values.length && other.values[j] <= values[i]);
            both.values[size] = mine ? values[i] : other.values[j];
            both.countBelow[size] = countBelowEntry(i) + other.countBelowEntry(j);
            i += mine ? 1 : 0;
            j += theirs ? 1 : 0;
            both.countAtOrBelow[size] =
                    (i == 0 ? 0 : countAtOrBelow[i - 1]) + (j == 0 ? 0 : other.countAtOrBelow[j - 1]);
        }
        return both.compress(size);
    }

    /** Interpolates between order statistics, as R and NumPy do by default (type 7 of Hyndman and Fan 1996). */
    double quantile(double probability) {
        if (count() == 0) {
            return Double.NaN;
        }
        double position = probability * (count() - 1);
        int rank = (int) position;
        double low = orderStatistic(rank);
        double high = position == rank ? low : orderStatistic(rank + 1);
        return low == high || Double.isInfinite(low) ? low : Math.min(high, low + (position - rank) * (high - low));
    }

    /** Returns the value of the entry with the smallest rank error for this rank, which counts from 0. */
    private double orderStatistic(int rank) {
        int low = 0;
        int high = values.length - 1;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (countBelow[middle] - rank < rank + 1 - countAtOrBelow[middle]) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low > 0 && rankError(low - 1, rank) < rankError(low, rank) ? values[low - 1] : values[low];
    }

    private int rankError(int entry, int rank) {
        return Math.max(countBelow[entry] - rank, rank + 1 - countAtOrBelow[entry]);
    }

    private int countBelowEntry(int entry) {
        return entry < countBelow.length ? countBelow[entry] : count();
    }

    /**
     * Returns the first {@code size} entries, without those that the error bound allows to be dropped. Overwrites this
     * sketch, which must therefore be new.
     */
    private QuantileSketch compress(int size) {
        int kept = size;
        if (size > MAX_EXACT_ENTRIES) {
            double count = countAtOrBelow[size - 1];
            double maxBetween = maxBetween(countAtOrBelow[0], count, MAX_GAP);
            kept = 1;
            for (int i = 1; i < size; i++) {
                if (i == size - 1 || countBelow[i + 1] - countAtOrBelow[kept - 1] > maxBetween) {
                    values[kept] = values[i];
                    countBelow[kept] = countBelow[i];
                    countAtOrBelow[kept++] = countAtOrBelow[i];
                    maxBetween = maxBetween(countAtOrBelow[i], count, MAX_GAP);
                }
            }
        }
        return resized(kept);
    }
}
