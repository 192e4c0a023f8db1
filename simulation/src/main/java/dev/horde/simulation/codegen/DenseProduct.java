package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Contraction;
import dev.horde.simulation.expression.Dimension;
import dev.horde.simulation.expression.Domain;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A dense {@link Contraction} as a matrix product, which is cut into tiles whose sums stay in the processor's registers.
 * The columns are consecutive elements of the result and of the right factor, and take the vector lanes. The last tile
 * of a row or a column overlaps the one before it, so no tile is partial.
 */
final class DenseProduct {
    private final MatrixTile.Shape shape;
    /** For each tile, its offset in the left factor, in the right factor and in the result. */
    private final int[] offsets;

    private DenseProduct(Contraction contraction, List<Dimension> outer, int columns, boolean leftHasColumns) {
        Domain left = contraction.left();
        Domain right = contraction.right();
        Domain result = contraction.result();
        Dimension rowDimension = outer.stream()
                .filter(d -> !right.has(d))
                .max(Comparator.naturalOrder())
                .orElse(new Dimension("", 0, 1));
        int rows = evenPart(rowDimension.size(), MatrixTile.MAX_BLOCKS);
        int blocks = Math.min(
                columns / MatrixTile.BLOCK,
                evenPart((columns + MatrixTile.BLOCK - 1) / MatrixTile.BLOCK, MatrixTile.MAX_BLOCKS / rows));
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

    ArrayStep step(ArrayPlace left, ArrayPlace right, ArrayPlace result) {
        Kernel kernel = new TieredKernel(
                form -> {
                    MatrixTile tile = MatrixTileWriter.define(shape, form);
                    return (workspace, from, to) -> {
                        double[][] arrays = workspace.arrays;
                        for (int i = 3 * from; i < 3 * to; i += 3) {
                            tile.run(
                                    arrays[left.array()],
                                    left.offset() + offsets[i],
                                    arrays[right.array()],
                                    right.offset() + offsets[i + 1],
                                    arrays[result.array()],
                                    result.offset() + offsets[i + 2]);
                        }
                    };
                },
                RegisterLayout.STRIP_LANES);
        return workspace -> kernel.runRange(workspace, 0, offsets.length / 3);
    }
}
