package dev.horde.simulation.sweep;

import dev.horde.simulation.language.LongTable;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/** The rows of a long table as it is read: each one's offset among the combinations, value, and start in the file. */
final class TableEntries {
    private static final int DIGIT_BITS = 11;
    private static final int DIGIT_MASK = (1 << DIGIT_BITS) - 1;

    private long[] offsets = new long[256];
    private double[] values = new double[256];
    private int[] rowStarts = new int[256];
    private int size;
    private boolean isAscending = true;
    private long maxOffset = -1;

    void add(long offset, double value, int rowStart) {
        if (size == offsets.length) {
            offsets = Arrays.copyOf(offsets, 2 * size);
            values = Arrays.copyOf(values, 2 * size);
            rowStarts = Arrays.copyOf(rowStarts, 2 * size);
        }
        isAscending &= offset > maxOffset;
        maxOffset = Math.max(maxOffset, offset);
        offsets[size] = offset;
        values[size] = value;
        rowStarts[size++] = rowStart;
    }

    int size() {
        return size;
    }

    long offset(int entry) {
        return offsets[entry];
    }

    double value(int entry) {
        return values[entry];
    }

    int rowStart(int entry) {
        return rowStarts[entry];
    }

    /**
     * Sorts by offset, and returns the first entry whose offset repeats the one before, if any does. It is a radix
     * sort, which takes linear time and keeps equal offsets in the file's order.
     */
    OptionalInt sort() {
        if (isAscending) {
            return OptionalInt.empty();
        }
        TableEntries spare = new TableEntries();
        spare.offsets = new long[size];
        spare.values = new double[size];
        spare.rowStarts = new int[size];
        for (int shift = 0; shift < Long.SIZE - Long.numberOfLeadingZeros(maxOffset); shift += DIGIT_BITS) {
            sortByDigit(shift, spare);
            swapArrays(spare);
        }
        for (int i = 1; i < size; i++) {
            if (offsets[i] == offsets[i - 1]) {
                return OptionalInt.of(i);
            }
        }
        return OptionalInt.empty();
    }

    LongTable toTable(OptionalDouble missing) {
        return new LongTable(Arrays.copyOf(offsets, size), Arrays.copyOf(values, size), missing);
    }

    private void sortByDigit(int shift, TableEntries into) {
        int[] next = new int[DIGIT_MASK + 2];
        for (int i = 0; i < size; i++) {
            next[((int) (offsets[i] >>> shift) & DIGIT_MASK) + 1]++;
        }
        for (int digit = 0; digit <= DIGIT_MASK; digit++) {
            next[digit + 1] += next[digit];
        }
        for (int i = 0; i < size; i++) {
            int to = next[(int) (offsets[i] >>> shift) & DIGIT_MASK]++;
            into.offsets[to] = offsets[i];
            into.values[to] = values[i];
            into.rowStarts[to] = rowStarts[i];
        }
    }

    private void swapArrays(TableEntries other) {
        long[] ownOffsets = offsets;
        double[] ownValues = values;
        int[] ownRowStarts = rowStarts;
        offsets = other.offsets;
        values = other.values;
        rowStarts = other.rowStarts;
        other.offsets = ownOffsets;
        other.values = ownValues;
        other.rowStarts = ownRowStarts;
    }
}
