package dev.horde.simulation.statistics;

import java.util.Arrays;

/**
 * A fast sort for arrays of doubles. It uses counting sort for whole numbers in a narrow range, such as counts of
 * individuals, and otherwise radix sort on the leading bits.
 */
final class DoubleSorter {
    private static final int MAX_RANGE_PER_VALUE = 8;

    private static final int DIGIT_BITS = 11;
    private static final int MIN_RADIX_SORT_LENGTH = 512;

    private DoubleSorter() {}

    /** Sorts the first {@code length} values in place, with NaN last. */
    static void sort(double[] data, int length) {
        int low = Integer.MAX_VALUE;
        int high = Integer.MIN_VALUE;
        int whole = 0;
        for (; whole < length && (int) data[whole] == data[whole]; whole++) {
            low = Math.min(low, (int) data[whole]);
            high = Math.max(high, (int) data[whole]);
        }
        if (length == 0 || whole < length || (long) high - low > (long) MAX_RANGE_PER_VALUE * length) {
            radixSort(data, length);
            return;
        }
        int[] counts = new int[high - low + 1];
        for (int i = 0; i < length; i++) {
            counts[(int) data[i] - low]++;
        }
        int at = 0;
        for (int offset = 0; offset < counts.length; offset++) {
            Arrays.fill(data, at, at + counts[offset], low + offset);
            at += counts[offset];
        }
    }

    /**
     * Makes two passes of radix sort on the leading bits in which the values differ, and then sorts the few values that
     * are equal in those bits.
     */
    private static void radixSort(double[] data, int length) {
        if (length < MIN_RADIX_SORT_LENGTH) {
            Arrays.sort(data, 0, length);
            return;
        }
        long low = Long.MAX_VALUE;
        long high = Long.MIN_VALUE;
        for (int i = 0; i < length; i++) {
            low = Math.min(low, key(data[i]));
            high = Math.max(high, key(data[i]));
        }
        int shift = Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(high - low) - 2 * DIGIT_BITS);
        double[] other = new double[length];
        distribute(data, other, length, low, shift);
        distribute(other, data, length, low, shift + DIGIT_BITS);
        for (int from = 0, to = 1; from < length; from = to++) {
            long leading = (key(data[from]) - low) >>> shift;
            while (to < length && (key(data[to]) - low) >>> shift == leading) {
                to++;
            }
            if (to - from > 1) {
                Arrays.sort(data, from, to);
            }
        }
    }

    private static void distribute(double[] from, double[] to, int length, long low, int shift) {
        int mask = (1 << DIGIT_BITS) - 1;
        int[] starts = new int[mask + 2];
        for (int i = 0; i < length; i++) {
            starts[1 + ((int) ((key(from[i]) - low) >>> shift) & mask)]++;
        }
        for (int digit = 0; digit < mask; digit++) {
            starts[digit + 1] += starts[digit];
        }
        for (int i = 0; i < length; i++) {
            to[starts[(int) ((key(from[i]) - low) >>> shift) & mask]++] = from[i];
        }
    }

    /** Maps a double to a long whose order is that of {@link Double#compare}. */
    private static long key(double value) {
        long bits = Double.doubleToLongBits(value);
        return bits ^ ((bits >> 63) >>> 1);
    }
}
