package dev.horde.simulation.statistics;

import java.lang.ref.WeakReference;

/**
 * The values of a batch's members, with one contiguous column for each index. Members arrive as rows, and are
 * transposed a tile at a time, so that each column is written in long runs. A column holds the bits of its values, which
 * are already their {@link SortKeys} if all are positive.
 */
final class ColumnStore {
    private static final int TILE_ROWS = 128;
    private static final int CACHE_LINE = 8;

    /** The array of this thread's previous batch. Clearing a new one would cost as much as filling it. */
    private static final ThreadLocal<WeakReference<long[]>> RELEASED = new ThreadLocal<>();

    private final int columns;
    private final int stride;
    private final double[] tile;
    private final long[] keys;
    private int rowsInTile;
    private int rows;

    ColumnStore(int columns, int maxRows) {
        this.columns = columns;
        // The padding keeps long columns from mapping to the same few cache sets.
        stride = maxRows > TILE_ROWS ? maxRows + CACHE_LINE : maxRows;
        tile = new double[columns * Math.min(TILE_ROWS, maxRows)];
        keys = acquire(Math.multiplyExact(columns, stride));
    }

    private static long[] acquire(int length) {
        WeakReference<long[]> reference = RELEASED.get();
        long[] released = reference == null ? null : reference.get();
        if (length == 0 || released == null || released.length < length) {
            return new long[length];
        }
        RELEASED.remove();
        return released;
    }

    void addRow(double[] buffer, int first) {
        System.arraycopy(buffer, first, tile, rowsInTile * columns, columns);
        if (++rowsInTile == TILE_ROWS) {
            transposeTile();
        }
    }

    private void transposeTile() {
        for (int column = 0; column < columns; column++) {
            copyColumn(tile, column, columns, keys, column * stride + rows, rowsInTile);
        }
        rows += rowsInTile;
        rowsInTile = 0;
    }

    private static void copyColumn(double[] tile, int column, int columns, long[] into, int first, int count) {
        for (int i = first, at = column; i < first + count; i++, at += columns) {
            into[i] = Double.doubleToRawLongBits(tile[at]);
        }
    }

    /** Returns a sketch of each column, given the moments of the same rows. The store cannot be used afterwards. */
    QuantileSketch[] finish(Moments moments) {
        QuantileSketch[] sketches = new QuantileSketch[columns];
        if (columns == 0) {
            return sketches;
        }
        transposeTile();
        DistinctValues distinct = new DistinctValues(rows);
        RankHistogram histogram = new RankHistogram();
        for (int column = 0; column < columns; column++) {
            int from = column * stride;
            int count = moments.count[column];
            long min = SortKeys.of(moments.min[column]);
            long max = SortKeys.of(moments.max[column]);
            if (min == max) {
                sketches[column] = QuantileSketch.ofEqualValues(SortKeys.value(min), count);
                continue;
            }
            if (min <= 0 || count < rows) {
                convertToKeys(from, from + rows);
            }
            int to = from + count;
            sketches[column] =
                    distinct.count(keys, from, to) ? distinct.sketch() : histogram.sketch(keys, from, to, min, max);
        }
        RELEASED.set(new WeakReference<>(keys));
        return sketches;
    }

    /** Replaces the bits in a range by their keys, and closes the gaps of those that are NaN. */
    private void convertToKeys(int from, int to) {
        for (int i = from, end = from; i < to; i++) {
            double value = Double.longBitsToDouble(keys[i]);
            if (!Double.isNaN(value)) {
                keys[end++] = SortKeys.of(value);
            }
        }
    }
}
