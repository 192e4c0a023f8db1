package dev.horde.simulation.statistics;

import java.util.Arrays;

/**
 * A bucket sort for {@link SortKeys}. It distributes them by the leading bits in which they differ, and then orders the
 * few in each bucket by insertion.
 */
final class KeySorter {
    private static final int MIN_BUCKET_SORT_LENGTH = 32;

    private KeySorter() {}

    /** Sorts the first {@code length} keys in place. */
    static void sort(long[] keys, int length) {
        if (length < MIN_BUCKET_SORT_LENGTH) {
            insertionSort(keys, length);
            return;
        }
        long[] unsorted = Arrays.copyOf(keys, length);
        long min = SortKeys.min(keys, 0, length);
        long max = SortKeys.max(keys, 0, length);
        int shift = SortKeys.bucketShift(min, max, 4 * length);
        int[] starts = new int[SortKeys.bucket(max, min, shift) + 2];
        for (long key : unsorted) {
            starts[SortKeys.bucket(key, min, shift) + 1]++;
        }
        for (int bucket = 1; bucket < starts.length; bucket++) {
            starts[bucket] += starts[bucket - 1];
        }
        for (long key : unsorted) {
            keys[starts[SortKeys.bucket(key, min, shift)]++] = key;
        }
        for (int bucket = 0, from = 0; from < length; from = starts[bucket++]) {
            if (starts[bucket] - from >= MIN_BUCKET_SORT_LENGTH) {
                Arrays.sort(keys, from, starts[bucket]);
            }
        }
        insertionSort(keys, length);
    }

    private static void insertionSort(long[] keys, int length) {
        for (int i = 1; i < length; i++) {
            long key = keys[i];
            int at = i;
            for (; at > 0 && keys[at - 1] > key; at--) {
                keys[at] = keys[at - 1];
            }
            keys[at] = key;
        }
    }
}
