package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Contraction;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The product of a sparse matrix and an array. Rows of equal length are interleaved in fours, as in the sliced ELLPACK
 * format, so that four sums advance together. Each row is summed in the order of its terms.
 */
final class SparseProduct {
    private static final int SLICE = 4;

    /** The rows of each slice. A row is repeated where too few have its length. */
    private final int[] rows;
    /** Where the terms of each slice end. */
    private final int[] ends;

    private final int[] left;
    private final int[] right;

    SparseProduct(Contraction.Terms terms) {
        int[] starts = terms.starts();
        long[] byLength = new long[starts.length - 1];
        Arrays.setAll(byLength, row -> (long) (starts[row + 1] - starts[row]) << Integer.SIZE | row);
        Arrays.sort(byLength);
        IntStream.Builder sliced = IntStream.builder();
        for (int next = 0; next < byLength.length; next++) {
            for (int i = 0; i < SLICE; i++) {
                sliced.add((int) byLength[next]);
                boolean hasPeer = next + 1 < byLength.length
                        && byLength[next + 1] >>> Integer.SIZE == byLength[next] >>> Integer.SIZE;
                next += hasPeer && i < SLICE - 1 ? 1 : 0;
            }
        }
        rows = sliced.build().toArray();
        ends = new int[rows.length / SLICE];
        int count = 0;
        for (int slice = 0; slice < ends.length; slice++) {
            count += SLICE * (starts[rows[SLICE * slice] + 1] - starts[rows[SLICE * slice]]);
            ends[slice] = count;
        }
        left = new int[count];
        right = new int[count];
        for (int slice = 0, at = 0; slice < ends.length; slice++) {
            for (int i = 0; at < ends[slice]; i++, at++) {
                int term = starts[rows[SLICE * slice + i % SLICE]] + i / SLICE;
                left[at] = terms.left()[term];
                right[at] = terms.right()[term];
            }
        }
    }

    /** The position in the matrix of each coefficient, in the order in which {@link #step} needs them. */
    int[] leftPositions() {
        return left;
    }

    ArrayStep step(ArrayPlace coefficients, ArrayPlace array, ArrayPlace result) {
        int[] columns =
                IntStream.of(right).map(position -> position + array.offset()).toArray();
        int[] targets = IntStream.of(rows).map(row -> row + result.offset()).toArray();
        int[] sliceEnds = ends;
        return workspace -> multiply(
                workspace.arrays[coefficients.array()],
                coefficients.offset(),
                columns,
                sliceEnds,
                workspace.arrays[array.array()],
                targets,
                workspace.arrays[result.array()]);
    }

    private static void multiply(
            double[] coefficients, int first, int[] columns, int[] ends, double[] x, int[] targets, double[] result) {
        int at = 0;
        for (int slice = 0; slice < ends.length; slice++) {
            double a = 0;
            double b = 0;
            double c = 0;
            double d = 0;
            for (int end = ends[slice]; at < end; at += SLICE) {
                a += coefficients[first + at] * x[columns[at]];
                b += coefficients[first + at + 1] * x[columns[at + 1]];
                c += coefficients[first + at + 2] * x[columns[at + 2]];
                d += coefficients[first + at + 3] * x[columns[at + 3]];
            }
            result[targets[SLICE * slice]] = a;
            result[targets[SLICE * slice + 1]] = b;
            result[targets[SLICE * slice + 2]] = c;
            result[targets[SLICE * slice + 3]] = d;
        }
    }
}
