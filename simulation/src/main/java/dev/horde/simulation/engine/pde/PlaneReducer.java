package dev.horde.simulation.engine.pde;

/**
 * Computes the mean and the minimum of a plane, for one thread. Blocks of rows are first combined element by element.
 * The JIT compiler vectorises such loops, but only if both arrays have the same index, so each block is copied. The
 * order of the additions depends only on the grid.
 */
final class PlaneReducer {
    private static final int MAX_BLOCK_LENGTH = 1500;
    /** With fewer blocks, reducing the combined block would take most of the time. */
    private static final int MIN_BLOCKS = 8;

    private final GridLayout gridLayout;
    private final int blockRows;
    private final double[] block;
    private final double[] combined;

    PlaneReducer(GridLayout gridLayout) {
        this.gridLayout = gridLayout;
        blockRows = Math.max(1, Math.min(gridLayout.rows / MIN_BLOCKS, MAX_BLOCK_LENGTH / gridLayout.stride));
        block = new double[blockRows * gridLayout.stride];
        combined = new double[block.length];
    }

    double mean(double[] u, int plane) {
        copyBlock(u, plane, 0, combined);
        for (int row = blockRows; row < gridLayout.rows; row += blockRows) {
            add(combined, block, copyBlock(u, plane, row, block));
        }
        double total = 0;
        for (int row = 0; row < blockRows; row++) {
            total += sum(combined, row * gridLayout.stride, row * gridLayout.stride + gridLayout.columns);
        }
        return total / (gridLayout.columns * gridLayout.rows);
    }

    /** Returns the minimum of a plane, or NaN if any value is NaN. */
    double min(double[] u, int plane) {
        copyBlock(u, plane, 0, combined);
        for (int row = blockRows; row < gridLayout.rows; row += blockRows) {
            keepSmaller(combined, block, copyBlock(u, plane, row, block));
        }
        double min = Double.POSITIVE_INFINITY;
        for (int row = 0; row < blockRows; row++) {
            for (int i = row * gridLayout.stride, end = i + gridLayout.columns; i < end; i++) {
                if (!(combined[i] >= min)) {
                    min = Math.min(min, combined[i]);
                }
            }
        }
        return min;
    }

    /** Copies the block that starts at a row, with the padding between its rows, and returns its length. */
    private int copyBlock(double[] u, int plane, int row, double[] into) {
        int length = (Math.min(blockRows, gridLayout.rows - row) - 1) * gridLayout.stride + gridLayout.columns;
        System.arraycopy(u, gridLayout.index(plane, 0, row), into, 0, length);
        return length;
    }

    private static void add(double[] sums, double[] values, int length) {
        for (int i = 0; i < length; i++) {
            sums[i] += values[i];
        }
    }

    private static void keepSmaller(double[] minima, double[] values, int length) {
        for (int i = 0; i < length; i++) {
            minima[i] = Math.min(minima[i], values[i]);
        }
    }

    /** Adds with four running sums, so that the processor can overlap the additions. */
    private static double sum(double[] values, int from, int to) {
        double a = 0;
        double b = 0;
        double c = 0;
        double d = 0;
        int i = from;
        for (; i < to - 3; i += 4) {
            a += values[i];
            b += values[i + 1];
            c += values[i + 2];
            d += values[i + 3];
        }
        for (; i < to; i++) {
            a += values[i];
        }
        return (a + b) + (c + d);
    }
}
