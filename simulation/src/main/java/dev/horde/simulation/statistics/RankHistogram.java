package dev.horde.simulation.statistics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Builds the {@link QuantileSketch} of many values without sorting them, by radix selection. One pass counts the values
 * in buckets of their leading bits, and a second finds the smallest in some of them. The number of values below such a
 * minimum is known exactly, so the minima serve as entries. A bucket is crowded if it holds more values than may lie
 * between two entries. Only such a bucket is divided further, in the same way.
 */
final class RankHistogram {
    private static final int MAX_BUCKETS = 1 << 14;
    private static final int MAX_SORTED_LENGTH = 24;

    /** The buckets of one depth of the recursion, with those that give entries and the number of values below each. */
    private static final class Level {
        final KeyBuckets buckets = new KeyBuckets();
        int[] selected = {};
        int[] below = {};
    }

    private final List<Level> levels = new ArrayList<>();

    private QuantileSketch entries = QuantileSketch.allocate(0);
    private int size;
    private int total;

    /** Returns the sketch of a range of {@link SortKeys}, given the smallest and the largest of them. */
    QuantileSketch sketch(long[] keys, int from, int to, long min, long max) {
        size = 0;
        total = to - from;
        addRange(keys, from, to, min, max, 0, 0);
        return entries.resized(size);
    }

    /** Adds entries for a range that has {@code rank} values below it. Its minimum and maximum are among them. */
    private void addRange(long[] keys, int from, int to, long min, long max, int rank, int depth) {
        if (depth == levels.size()) {
            levels.add(new Level());
        }
        Level level = levels.get(depth);
        KeyBuckets buckets = level.buckets;
        buckets.count(keys, from, to, min, max, Math.min(MAX_BUCKETS, 2 * (to - from)));
        int selectedCount = select(level, rank);
        long[] gathered = buckets.collect(keys, from, to);
        for (int i = 0, start = 0; i < selectedCount; i++) {
            int bucket = level.selected[i];
            int below = level.below[i];
            if (buckets.isCrowded(bucket)) {
                int end = start + buckets.size(bucket);
                addCrowded(gathered, start, end, buckets.min(bucket), below, depth + 1);
                start = end;
            } else {
                add(buckets.min(bucket), below, below + 1);
            }
        }
        add(max, rank + to - from - 1, rank + to - from);
    }

    /** Selects each bucket that the previous entry does not reach past, and returns their number. */
    private int select(Level level, int rank) {
        KeyBuckets buckets = level.buckets;
        if (level.selected.length < buckets.bucketCount()) {
            level.selected = new int[2 * buckets.bucketCount()];
            level.below = new int[level.selected.length];
        }
        int count = 0;
        int below = rank;
        int reach = rank;
        for (int bucket = 0; bucket < buckets.bucketCount(); bucket++) {
            int atOrBelow = below + buckets.size(bucket);
            if (atOrBelow > reach) {
                buckets.select(bucket);
                level.selected[count] = bucket;
                level.below[count++] = below;
                reach = reach(below + 1);
                if (atOrBelow > reach) {
                    buckets.markCrowded(bucket);
                    reach = reach(atOrBelow);
                }
            }
            below = atOrBelow;
        }
        return count;
    }

    private void addCrowded(long[] keys, int from, int to, long min, int rank, int depth) {
        if (to - from <= MAX_SORTED_LENGTH) {
            Arrays.sort(keys, from, to);
            for (int i = from, reach = rank; i < to; i++) {
                int below = rank + i - from;
                if (below == reach || i == to - 1) {
                    add(keys[i], below, below + 1);
                    reach = reach(below + 1);
                }
            }
            return;
        }
        long max = SortKeys.max(keys, from, to);
        if (min == max) {
            add(min, rank, rank + to - from);
        } else {
            addRange(keys, from, to, min, max, rank, depth);
        }
    }

    /** Returns the most values that may be below the entry that follows one with this many at or below it. */
    private int reach(int countAtOrBelow) {
        return countAtOrBelow + (int) QuantileSketch.maxBetween(countAtOrBelow, total, QuantileSketch.MAX_GAP_IN_BATCH);
    }

    /** Appends an entry, or extends the last one if it has the same value. */
    private void add(long key, int countBelow, int countAtOrBelow) {
        double value = SortKeys.value(key);
        if (size == 0 || entries.values[size - 1] != value) {
            if (size == entries.values.length) {
                entries = entries.resized(2 * size + QuantileSketch.MAX_EXACT_ENTRIES);
            }
            entries.values[size] = value;
            entries.countBelow[size++] = countBelow;
        }
        entries.countAtOrBelow[size - 1] = countAtOrBelow;
    }
}
