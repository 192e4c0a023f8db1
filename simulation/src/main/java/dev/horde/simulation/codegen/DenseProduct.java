package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Contraction;
import dev.horde.simulation.expression.Dimension;
import dev.horde.simulation.expression.Domain;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A dense {@link Contraction} as a matrix product, which is cut into tiles whose sums stay in the processor's registers.
 * The columns are consecutive elements of the result and of the right factor, and take the vector lanes. The last tile
 * of a row or a column overlaps the one before it, so no tile is partial.
 */
final class DenseProduct {
    private static final int REHEARSED_TERMS = 200;

    /** The lengths of the left factor, the right factor and the result. */
    private final int[] lengths;

    private final MatrixTile.Shape shape;
    /** For each tile, its offset in the left factor, in the right factor and in the result. */
    private final int[] offsets;

    private DenseProduct(int[] lengths, MatrixTile.Shape shape, int[] offsets) {
        this.lengths = lengths;
        this.shape = shape;
        this.offsets = offsets;
    }

    private DenseProduct(Contraction contraction, List<Dimension> outer, int columns, boolean leftHasColumns) {
        Domain left = contraction.left();
        Domain right = contraction.right();
        Domain result = contraction.result();
        lengths = new int[] {left.length(), right.length(), result.length()};
        Dimension rowDimension = outer.stream()
                .filter(d -> !right.has(d))
                .max(Comparator.naturalOrder())
                .orElse(new Dimension("", 0, 1));
        int rows = evenPart(rowDimension.size(), MatrixTile.MAX_SIDE);
        int blocks = Math.min(
                columns / MatrixTile.BLOCK,
                evenPart(
                        (columns + MatrixTile.BLOCK - 1) / MatrixTile.BLOCK,
                        rows == 1 ? MatrixTile.MAX_BLOCKS : MatrixTile.MAX_SIDE));
        Dimension summed = contraction.summed().get(0);
        shape = new MatrixTile.Shape(
                rows,
                blocks,
                summed.size(),
                leftHasColumns,
                left.stride(rowDimension),
                left.stride(summed),
                right.stride(summed),
                result.stride(rowDimension));
        List<Dimension> others =
                outer.stream().filter(d -> !d.equals(rowDimension)).toList();
        Domain batch = Domain.dense(others);
        List<int[]> coordinates = others.stream().map(batch::coordinates).toList();
        IntStream.Builder all = IntStream.builder();
        int width = blocks * MatrixTile.BLOCK;
        for (int element = 0; element < batch.length(); element++) {
            int inLeft = 0;
            int inRight = 0;
            int inResult = 0;
            for (int d = 0; d < others.size(); d++) {
                inLeft += coordinates.get(d)[element] * left.stride(others.get(d));
                inRight += coordinates.get(d)[element] * right.stride(others.get(d));
                inResult += coordinates.get(d)[element] * result.stride(others.get(d));
            }
            for (int nextColumn = 0; nextColumn < columns; nextColumn += width) {
                for (int nextRow = 0; nextRow < rowDimension.size(); nextRow += rows) {
                    int column = Math.min(nextColumn, columns - width);
                    int row = Math.min(nextRow, rowDimension.size() - rows);
                    all.add(inLeft + row * shape.leftRowStride() + (leftHasColumns ? column : 0))
                            .add(inRight + column)
                            .add(inResult + row * shape.resultRowStride() + column);
                }
            }
        }
        offsets = all.build().toArray();
    }

    /** Returns the size of the fewest equal parts of at most {@code max} that cover a count. */
    private static int evenPart(int count, int max) {
        int parts = (count + max - 1) / max;
        return (count + parts - 1) / parts;
    }

    /** Returns empty if the result and the right factor do not end in the same dimensions, or these are too short. */
    static Optional<DenseProduct> of(Contraction contraction) {
        List<Dimension> outer = new ArrayList<>(contraction.result().dimensions());
        if (contraction.product().isSparse() || contraction.summed().size() > 1 || outer.isEmpty()) {
            return Optional.empty();
        }
        boolean leftHasColumns = contraction.left().has(outer.get(outer.size() - 1));
        int columns = 1;
        while (!outer.isEmpty()) {
            Dimension last = outer.get(outer.size() - 1);
            if (contraction.right().stride(last) != columns
                    || contraction.left().stride(last) != (leftHasColumns ? columns : 0)) {
                break;
            }
            columns *= outer.remove(outer.size() - 1).size();
        }
        return columns < MatrixTile.BLOCK
                ? Optional.empty()
                : Optional.of(new DenseProduct(contraction, outer, columns, leftHasColumns));
    }

    /** Returns the product of a scalar with runs of elements, which gives each run's terms in turn to some sums. */
    static DenseProduct partialSums(int runs, int length, int sums) {
        return new DenseProduct(
                new int[] {1, runs * length, runs * sums},
                new MatrixTile.Shape(1, sums / MatrixTile.BLOCK, length / sums, false, 0, 0, sums, 0),
                IntStream.range(0, runs)
                        .flatMap(run -> IntStream.of(0, run * length, run * sums))
                        .toArray());
    }

    LoopStep step(ArrayPlace left, ArrayPlace right, ArrayPlace result, MatrixTiles tiles) {
        TieredKernel kernel = new TieredKernel(
                form -> new Code(tiles.of(shape, form), left, right, result), RegisterLayout.STRIP_LANES);
        return LoopStep.ofLanes(kernel, offsets.length / 3);
    }

    /** The product in one form. Its lanes are the tiles, which do not check their own bounds. */
    private final class Code implements KernelCode {
        private final MatrixTile tile;
        private final ArrayPlace left;
        private final ArrayPlace right;
        private final ArrayPlace result;

        Code(MatrixTile tile, ArrayPlace left, ArrayPlace right, ArrayPlace result) {
            this.tile = tile;
            this.left = left;
            this.right = right;
            this.result = result;
        }

        @Override
        public void run(RegisterFile workspace, int from, int to) {
            double[] leftArray = workspace.arrays[left.array()];
            double[] rightArray = workspace.arrays[right.array()];
            double[] resultArray = workspace.arrays[result.array()];
            Objects.checkFromIndexSize(left.offset(), lengths[0], leftArray.length);
            Objects.checkFromIndexSize(right.offset(), lengths[1], rightArray.length);
            Objects.checkFromIndexSize(result.offset(), lengths[2], resultArray.length);
            for (int i = 3 * from; i != 3 * to; i += 3) {
                tile.run(
                        leftArray,
                        left.offset() + offsets[i],
                        rightArray,
                        right.offset() + offsets[i + 1],
                        resultArray,
                        result.offset() + offsets[i + 2]);
            }
        }

        @Override
        public void rehearse() {
            double[] zeros = new double[IntStream.of(lengths).max().orElseThrow()];
            for (int terms = 0; terms < REHEARSED_TERMS; terms += shape.depth()) {
                tile.run(zeros, 0, zeros, 0, zeros, 0);
            }
        }

        @Override
        public void requestOptimisation() {
            double[] none = {};
            for (int i = 0; i < CompiledKernel.EMPTY_CALLS; i++) {
                tile.run(none, 0, none, 0, none, MatrixTile.NO_RESULT);
            }
        }
    }
}
