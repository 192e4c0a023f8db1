package dev.horde.simulation.expression;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * The combinations of groups that a sparse table has rows for. Each row is stored as its row-major offset in the full
 * table, in ascending order. Patterns compare by identity.
 */
public final class SparsePattern {
    private final int[] sizes;
    private final long[] offsets;
    private final Map<List<?>, SparsePattern> derived = new ConcurrentHashMap<>();

    /** The offsets must be distinct and ascending. */
    public SparsePattern(int[] sizes, long[] offsets) {
        this.sizes = sizes;
        this.offsets = offsets;
    }

    /** Builds a pattern from offsets in any order, which it overwrites. Repeated and negative ones are dropped. */
    static SparsePattern ofUnsorted(int[] sizes, long[] offsets) {
        Arrays.sort(offsets);
        int count = 0;
        for (long offset : offsets) {
            if (offset >= 0 && (count == 0 || offset != offsets[count - 1])) {
                offsets[count++] = offset;
            }
        }
        return new SparsePattern(sizes, Arrays.copyOf(offsets, count));
    }

    public int rows() {
        return offsets.length;
    }

    public long offset(int row) {
        return offsets[row];
    }

    /** Returns the row with this offset, or a negative number if there is none. */
    public int rowAt(long offset) {
        return Arrays.binarySearch(offsets, offset);
    }

    /** Returns each row's position in one column. */
    int[] column(int column) {
        long stride = 1;
        for (int inner = column + 1; inner < sizes.length; inner++) {
            stride *= sizes[inner];
        }
        int[] positions = new int[offsets.length];
        for (int row = 0; row < positions.length; row++) {
            positions[row] = (int) (offsets[row] / stride % sizes[column]);
        }
        return positions;
    }

    /** Remembers a pattern that is derived from this one, so that equal derivations give the same object. */
    SparsePattern derive(List<?> key, Supplier<SparsePattern> derivation) {
        return derived.computeIfAbsent(key, unused -> derivation.get());
    }
}
