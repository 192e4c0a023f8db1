package dev.horde.simulation.codegen;

/** The base class of the code that is generated for one tile of a {@link DenseProduct}. */
abstract class MatrixTile {
    /** The number of columns in a block. */
    static final int BLOCK = VectorSupport.MAX_WIDTH;
    /** A tile has at most this many rows and blocks. A square one needs the fewest loads for its multiplications. */
    static final int MAX_SIDE = 4;

    /** A tile of one row may have this many blocks, since that many independent sums keep the multipliers busy. */
    static final int MAX_BLOCKS = 8;

    /** The offset in the result that makes a call do nothing. */
    static final int NO_RESULT = -1;

    /**
     * The size of a tile, and the distances between its elements.
     *
     * @param blocks the number of blocks in a row
     * @param depth the number of terms in each sum
     * @param leftHasColumns whether the left factor differs between the columns too
     */
    record Shape(
            int rows,
            int blocks,
            int depth,
            boolean leftHasColumns,
            int leftRowStride,
            int leftTermStride,
            int rightTermStride,
            int resultRowStride) {}

    abstract void run(double[] left, int inLeft, double[] right, int inRight, double[] result, int inResult);
}
