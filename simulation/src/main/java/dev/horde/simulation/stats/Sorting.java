package dev.horde.simulation.stats;

import java.util.Arrays;

/** Sorts a cell's values. Counts of individuals span few whole numbers, and are sorted by counting them. */
final class Sorting {
    private static final int WIDEST_RANGE_FOR_EACH_VALUE = 8;

    private Sorting() {}

    /** NaN goes last. */
    static void sort(double[] data, int length) {
        int low = Integer.MAX_VALUE;
        int high = Integer.MIN_VALUE;
        int whole = 0;
        for (; whole < length && (int) data[whole] == data[whole]; whole++) {
            low = Math.min(low, (int) data[whole]);
            high = Math.max(high, (int) data[whole]);
        }
        if (length == 0 || whole < length || (long) high - low > (long) WIDEST_RANGE_FOR_EACH_VALUE * length) {
            Arrays.sort(data, 0, length);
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
}
