package dev.horde.simulation.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

/** Compares the sparse solvers with the dense one of Commons Math, on matrices with a dominant diagonal. */
class SparseSolversTest {
    private static RealMatrix draw(int size, Random random) {
        RealMatrix matrix = MatrixUtils.createRealIdentityMatrix(size);
        for (int entry = 0; entry < 4 * size; entry++) {
            int row = random.nextInt(size);
            double rate = 10 * random.nextDouble();
            matrix.addToEntry(row, random.nextInt(size), -rate);
            matrix.addToEntry(row, row, rate);
        }
        return matrix;
    }

    private static int[][] pattern(RealMatrix matrix) {
        return IntStream.range(0, matrix.getRowDimension())
                .mapToObj(row -> IntStream.range(0, matrix.getColumnDimension())
                        .filter(column -> matrix.getEntry(row, column) != 0)
                        .toArray())
                .toArray(int[][]::new);
    }

    private static double[] factors(SparseLu lu, RealMatrix matrix) {
        double[] entries = new double[lu.entryCount()];
        int[][] pattern = pattern(matrix);
        for (int row = 0; row < pattern.length; row++) {
            for (int column : pattern[row]) {
                entries[lu.indexOf(row, column)] = matrix.getEntry(row, column);
            }
        }
        lu.factor(entries);
        return entries;
    }

    private static double[] solution(RealMatrix matrix, double[] b) {
        return new LUDecomposition(matrix)
                .getSolver()
                .solve(new ArrayRealVector(b))
                .toArray();
    }

    @Property(tries = 30, seed = "1")
    void completeFactorsSolveExactly(@ForAll @IntRange(min = 1, max = 120) int size, @ForAll long seed) {
        Random random = new Random(seed);
        RealMatrix matrix = draw(size, random);
        double[] x = random.doubles(size).toArray();
        double[] expected = solution(matrix, x);
        SparseLu lu = new SparseLu(pattern(matrix), Double.POSITIVE_INFINITY);
        lu.solve(factors(lu, matrix), x, new double[size]);
        assertThat(x).containsExactly(expected, within(1e-11));
    }

    @Property(tries = 15, seed = "2")
    void gmresCorrectsIncompleteFactors(@ForAll @IntRange(min = 30, max = 120) int size, @ForAll long seed) {
        Random random = new Random(seed);
        RealMatrix matrix = draw(size, random);
        double[] x = random.doubles(size).toArray();
        double[] expected = solution(matrix, x);
        SparseLu lu = new SparseLu(pattern(matrix), 0);
        assertThat(lu.isComplete()).isFalse();
        double[] factors = factors(lu, matrix);
        double[] workspace = new double[size];
        lu.solve(factors, x, workspace);
        boolean converged = new Gmres()
                .solve(
                        (from, into) -> {
                            System.arraycopy(matrix.operate(from), 0, into, 0, size);
                            lu.solve(factors, into, workspace);
                        },
                        x,
                        1e-11);
        assertThat(converged).isTrue();
        assertThat(x).containsExactly(expected, within(1e-9));
    }

    @Test
    void aStarIsOrderedSoThatItHasNoFill() {
        int size = 1000;
        int[][] star = IntStream.range(0, size).mapToObj(row -> new int[] {0}).toArray(int[][]::new);
        assertThat(new SparseLu(star, Double.POSITIVE_INFINITY).entryCount()).isEqualTo(3 * size - 2);
    }

    /** A cyclic shift is the classic matrix on which the restarted method makes no progress. */
    @Test
    void gmresSaysWhenItHasNotConverged() {
        double[] x = new double[100];
        x[0] = 1;
        assertThat(new Gmres()
                        .solve(
                                (from, into) ->
                                        IntStream.range(0, x.length).forEach(i -> into[(i + 1) % x.length] = from[i]),
                                x,
                                1e-6))
                .isFalse();
    }
}
