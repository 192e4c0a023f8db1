package dev.horde.simulation.statistics;

/** The mapping of doubles to 64-bit integers with the same order. Both zeros have one key. */
final class SortKeys {
    private SortKeys() {}

    static long of(double value) {
        return flipIfNegative(Double.doubleToRawLongBits(value + 0.0));
    }

    static double value(long key) {
        return Double.longBitsToDouble(flipIfNegative(key));
    }

    static long min(long[] keys, int from, int to) {
        long min = Long.MAX_VALUE;
        for (int i = from; i < to; i++) {
            min = Math.min(min, keys[i]);
        }
        return min;
    }

    static long max(long[] keys, int from, int to) {
        long max = Long.MIN_VALUE;
        for (int i = from; i < to; i++) {
            max = Math.max(max, keys[i]);
        }
        return max;
    }

    /** Returns the smallest shift for which the keys from min to max fit a power of two of at most so many buckets. */
    static int bucketShift(long min, long max, int maxBuckets) {
        int bucketBits = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(maxBuckets);
        return Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(max - min) - bucketBits);
    }

    /** Returns a key's bucket, where the buckets start at {@code min} and are {@code 2^shift} wide. */
    static int bucket(long key, long min, int shift) {
        return (int) ((key - min) >>> shift);
    }

    private static long flipIfNegative(long bits) {
        return bits ^ ((bits >> 63) >>> 1);
    }
}
