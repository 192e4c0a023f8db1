package dev.horde.simulation.statistics;

import java.util.Arrays;

/**
 * A hash table with linear probing that counts how often each value occurs, as long as there are few enough distinct
 * values for an exact {@link QuantileSketch}.
 */
final class DistinctValues {
    private static final int SLOTS_PER_VALUE = 4;
    /** The multiplier of Fibonacci hashing, which is 2^64 over the golden ratio. */
    private static final long MULTIPLIER = 0x9e3779b97f4a7c15L;

    private final long[] slotKeys;
    private final int[] slotCounts;
    private final int shift;
    private final long[] distinct;
    private int size;

    DistinctValues(int maxCount) {
        distinct = new long[Math.max(1, Math.min(maxCount, QuantileSketch.MAX_EXACT_ENTRIES))];
        slotKeys = new long[Integer.highestOneBit(2 * SLOTS_PER_VALUE * distinct.length - 1)];
        slotCounts = new int[slotKeys.length];
        shift = Long.SIZE - Integer.numberOfTrailingZeros(slotKeys.length);
    }

    /** Counts a range of {@link SortKeys}. Returns false as soon as too many of them are distinct. */
    boolean count(long[] keys, int from, int to) {
        Arrays.fill(slotCounts, 0);
        size = 0;
        for (int i = from; i < to; i++) {
            int slot = slotOf(keys[i]);
            if (slotCounts[slot]++ == 0) {
                if (size == distinct.length) {
                    return false;
                }
                slotKeys[slot] = keys[i];
                distinct[size++] = keys[i];
            }
        }
        return true;
    }

    /** Returns the exact sketch of the range that was counted last. */
    QuantileSketch sketch() {
        KeySorter.sort(distinct, size);
        QuantileSketch sketch = QuantileSketch.allocate(size);
        for (int i = 0, count = 0; i < size; i++) {
            sketch.values[i] = SortKeys.value(distinct[i]);
            sketch.countBelow[i] = count;
            count += slotCounts[slotOf(distinct[i])];
            sketch.countAtOrBelow[i] = count;
        }
        return sketch;
    }

    private int slotOf(long key) {
        // Whole numbers differ only in their upper bits, so those are folded into the lower ones first.
        int slot = (int) (((key ^ (key >>> Integer.SIZE)) * MULTIPLIER) >>> shift);
        while (slotCounts[slot] != 0 && slotKeys[slot] != key) {
            slot = (slot + 1) & (slotKeys.length - 1);
        }
        return slot;
    }
}
