package dev.horde.simulation.statistics;

import java.util.Arrays;

/**
 * A histogram of {@link SortKeys} in buckets of equal width. A second pass finds the smallest key of the buckets that
 * were selected, and gathers all keys of those that were marked as crowded. The arrays are reused.
 *
 * <p>No loop over the keys has a branch, which would often be mispredicted. The arrays of the buckets have a power of
 * two as their length, and masking an index with it spares the JIT compiler's bounds check.
 */
final class KeyBuckets {
    private long origin;
    private int shift;
    private int bucketCount;
    private int[] sizes = {};
    /** These are 1 for a selected or a crowded bucket, and otherwise 0. */
    private byte[] selected = {};

    private byte[] crowded = {};
    private long[] minima = {};
    /** The index in {@link #gathered} of each crowded bucket's next key. */
    private int[] positions = {};

    private int crowdedKeys;
    private long[] filtered = {};
    private long[] gathered = {};

    /** Counts a range of keys that lie from {@code min} to {@code max}, in at most so many buckets, which is 2 or more. */
    void count(long[] keys, int from, int to, long min, long max, int maxBuckets) {
        origin = min;
        shift = SortKeys.bucketShift(min, max, maxBuckets);
        bucketCount = SortKeys.bucket(max, min, shift) + 1;
        crowdedKeys = 0;
        if (sizes.length < bucketCount) {
            sizes = new int[Integer.highestOneBit(maxBuckets)];
            selected = new byte[sizes.length];
            crowded = new byte[sizes.length];
            minima = new long[sizes.length];
            positions = new int[sizes.length];
        }
        Arrays.fill(sizes, 0, bucketCount, 0);
        Arrays.fill(selected, 0, bucketCount, (byte) 0);
        Arrays.fill(crowded, 0, bucketCount, (byte) 0);
        tally(keys, from, to, origin, shift, sizes);
    }

    private static void tally(long[] keys, int from, int to, long origin, int shift, int[] sizes) {
        for (int i = from; i < to; i++) {
            sizes[SortKeys.bucket(keys[i], origin, shift) & (sizes.length - 1)]++;
        }
    }

    int bucketCount() {
        return bucketCount;
    }

    int size(int bucket) {
        return sizes[bucket];
    }

    void select(int bucket) {
        selected[bucket] = 1;
        minima[bucket] = origin + ((bucket + 1L) << shift) - 1;
    }

    /** Marks a selected bucket as crowded. */
    void markCrowded(int bucket) {
        crowded[bucket] = 1;
        positions[bucket] = crowdedKeys;
        crowdedKeys += sizes[bucket];
    }

    boolean isCrowded(int bucket) {
        return crowded[bucket] != 0;
    }

    /**
     * Makes the second pass over the range that was counted. Returns the keys of the crowded buckets, one bucket after
     * another in the order of their marking.
     */
    long[] collect(long[] keys, int from, int to) {
        filtered = filtered.length < to - from ? new long[to - from] : filtered;
        gathered = gathered.length < crowdedKeys ? new long[2 * crowdedKeys] : gathered;
        int selectedKeys = filter(keys, from, to, origin, shift, selected, filtered);
        for (int i = 0; i < selectedKeys; i++) {
            int bucket = SortKeys.bucket(filtered[i], origin, shift);
            long excess = minima[bucket] - filtered[i];
            minima[bucket] = filtered[i] + (excess & (excess >> 63));
        }
        filter(filtered, 0, selectedKeys, origin, shift, crowded, filtered);
        for (int i = 0; i < crowdedKeys; i++) {
            gathered[positions[SortKeys.bucket(filtered[i], origin, shift)]++] = filtered[i];
        }
        return gathered;
    }

    /** Copies the keys whose buckets have a flag, and returns their number. */
    private static int filter(long[] keys, int from, int to, long origin, int shift, byte[] flags, long[] into) {
        int count = 0;
        for (int i = from; i < to; i++) {
            long key = keys[i];
            into[count] = key;
            count += flags[SortKeys.bucket(key, origin, shift) & (flags.length - 1)];
        }
        return count;
    }

    /** Returns the smallest key of a selected bucket, after {@link #collect}. */
    long min(int bucket) {
        return minima[bucket];
    }
}
