package dev.horde.simulation.math;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The LU factorisation of sparse matrices that share one pattern, without pivoting. The rows and columns are put in
 * minimum degree order. If the factors would still be too dense, they keep the matrix's own pattern, as in ILU(0), and
 * are then only a preconditioner. This class is the immutable pattern, and the caller holds the numbers.
 */
public final class SparseLu {
    /** The original index of each row and column. */
    private final int[] order;

    private final int[] positions;
    private final boolean complete;
    /** Row i goes from {@code starts[i]} to {@code starts[i + 1]}, with ascending columns. */
    private final int[] starts;

    private final int[] diagonals;
    private final int[] columns;

    /** {@code pattern} has the columns of each row. A complete factorisation may take up to {@code maxOperations}. */
    public SparseLu(int[][] pattern, double maxOperations) {
        int size = pattern.length;
        int[][] neighbours = symmetric(pattern);
        Optional<int[]> ordering = MinimumDegreeOrdering.of(neighbours, maxOperations);
        complete = ordering.isPresent();
        order = ordering.orElseGet(() -> IntStream.range(0, size).toArray());
        positions = new int[size];
        IntStream.range(0, size).forEach(i -> positions[order[i]] = i);
        int[][] rows = complete ? symmetric(withFill(neighbours)) : neighbours;
        starts = new int[size + 1];
        diagonals = new int[size];
        IntStream.Builder all = IntStream.builder();
        for (int i = 0; i < size; i++) {
            int below = -Arrays.binarySearch(rows[i], i) - 1;
            for (int k = 0; k <= rows[i].length; k++) {
                all.add(k == below ? i : rows[i][k < below ? k : k - 1]);
            }
            diagonals[i] = starts[i] + below;
            starts[i + 1] = starts[i] + rows[i].length + 1;
        }
        columns = all.build().toArray();
    }

    /** Returns the sorted pattern of a matrix plus its transpose, without the diagonal. */
    private static int[][] symmetric(int[][] pattern) {
        int[] counts = new int[pattern.length];
        for (int row = 0; row < pattern.length; row++) {
            counts[row] += pattern[row].length;
            for (int column : pattern[row]) {
                counts[column]++;
            }
        }
        int[][] both = new int[pattern.length][];
        Arrays.setAll(both, row -> new int[counts[row]]);
        for (int row = 0; row < pattern.length; row++) {
            for (int column : pattern[row]) {
                both[row][--counts[row]] = column;
                both[column][--counts[column]] = row;
            }
        }
        for (int row = 0; row < both.length; row++) {
            int[] all = both[row];
            Arrays.sort(all);
            int count = 0;
            for (int column : all) {
                if (column != row && (count == 0 || column != all[count - 1])) {
                    all[count++] = column;
                }
            }
            both[row] = Arrays.copyOf(all, count);
        }
        return both;
    }

    /** Returns the columns of U. Those of each row pass on to the first later row among them. */
    private int[][] withFill(int[][] neighbours) {
        int[][] upper = new int[order.length][];
        Arrays.setAll(
                upper,
                i -> IntStream.of(neighbours[order[i]])
                        .map(column -> positions[column])
                        .filter(column -> column > i)
                        .sorted()
                        .toArray());
        int[] workspace = new int[order.length];
        for (int[] row : upper) {
            if (row.length > 1) {
                upper[row[0]] = MinimumDegreeOrdering.union(upper[row[0]], row, row[0], row[0], workspace);
            }
        }
        return upper;
    }

    /** Whether the factors are exact. */
    public boolean isComplete() {
        return complete;
    }

    public int entryCount() {
        return columns.length;
    }

    /** The number of multiplications in {@link #factor}. */
    public double operations() {
        return KahanSum.of(IntStream.range(0, order.length)
                .mapToDouble(i -> (double) (starts[i + 1] - diagonals[i]) * (starts[i + 1] - diagonals[i])));
    }

    /** Returns where an entry of the pattern, or of the diagonal, is among the numbers. */
    public int indexOf(int row, int column) {
        return Arrays.binarySearch(columns, starts[positions[row]], starts[positions[row] + 1], positions[column]);
    }

    /** Replaces a matrix with its factors. A zero pivot produces infinities. */
    public void factor(double[] entries) {
        double[] row = new double[order.length];
        for (int i = 0; i < order.length; i++) {
            for (int e = starts[i]; e < starts[i + 1]; e++) {
                row[columns[e]] = entries[e];
            }
            for (int e = starts[i]; e < diagonals[i]; e++) {
                int k = columns[e];
                double multiplier = row[k] * entries[diagonals[k]];
                row[k] = multiplier;
                // What falls outside the row's pattern is never read.
                for (int u = diagonals[k] + 1; multiplier != 0 && u < starts[k + 1]; u++) {
                    row[columns[u]] -= multiplier * entries[u];
                }
            }
            row[i] = 1 / row[i];
            for (int e = starts[i]; e < starts[i + 1]; e++) {
                entries[e] = row[columns[e]];
            }
        }
    }

    /** Solves in place. The workspace has the same length as {@code x}. */
    public void solve(double[] factors, double[] x, double[] workspace) {
        for (int i = 0; i < order.length; i++) {
            workspace[i] = x[order[i]] - product(factors, starts[i], diagonals[i], workspace);
        }
        for (int i = order.length - 1; i >= 0; i--) {
            workspace[i] = (workspace[i] - product(factors, diagonals[i] + 1, starts[i + 1], workspace))
                    * factors[diagonals[i]];
            x[order[i]] = workspace[i];
        }
    }

    private double product(double[] factors, int from, int to, double[] x) {
        double sum = 0;
        for (int e = from; e != to; e++) {
            sum += factors[e] * x[columns[e]];
        }
        return sum;
    }
}
