package dev.horde.simulation.analysis.stability;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.exception.MathArithmeticException;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;

/** Linear algebra helpers for subspaces and eigenvalues, built on Commons Math. */
final class LinearAlgebra {
    /** Orthonormal bases of the row space and the null space of a matrix. */
    record Subspaces(List<RealVector> rowSpace, List<RealVector> nullSpace) {}

    private LinearAlgebra() {}

    /**
     * Computes the subspaces of the matrix with these rows by singular value decomposition. A singular value up to
     * {@code tolerance} counts as 0.
     */
    static Subspaces subspaces(List<RealVector> rows, int size, double tolerance) {
        RealMatrix matrix = new Array2DRowRealMatrix(Math.max(size, rows.size()), size);
        IntStream.range(0, rows.size()).forEach(i -> matrix.setRowVector(i, rows.get(i)));
        SingularValueDecomposition svd = new SingularValueDecomposition(matrix);
        int rank = (int) DoubleStream.of(svd.getSingularValues())
                .filter(value -> value > tolerance)
                .count();
        List<RealVector> directions = rows(svd.getVT());
        return new Subspaces(directions.subList(0, rank), directions.subList(rank, size));
    }

    static List<RealVector> rows(RealMatrix matrix) {
        return IntStream.range(0, matrix.getRowDimension())
                .mapToObj(matrix::getRowVector)
                .toList();
    }

    /** Builds a matrix from its rows, of which there must be at least one. */
    static RealMatrix ofRows(List<RealVector> rows) {
        return new Array2DRowRealMatrix(rows.stream().map(RealVector::toArray).toArray(double[][]::new), false);
    }

    /** Restricts a matrix to the span of an orthonormal basis. */
    static RealMatrix restrict(RealMatrix matrix, List<RealVector> basis) {
        RealMatrix rows = ofRows(basis);
        return rows.multiply(matrix).multiply(rows.transpose());
    }

    /** Returns the eigenvalues, or empty if they cannot be computed. */
    static Optional<List<Complex>> eigenvalues(RealMatrix matrix) {
        double norm = matrix.getFrobeniusNorm();
        if (norm == 0 || !Double.isFinite(norm)) {
            return norm == 0
                    ? Optional.of(Collections.nCopies(matrix.getRowDimension(), Complex.ZERO))
                    : Optional.empty();
        }
        try {
            // The library's thresholds are absolute, so the matrix is scaled. Scaling by a power of 2 causes no
            // rounding.
            double scale = Math.scalb(1.0, Math.getExponent(norm) - 10);
            EigenDecomposition eigen = new EigenDecomposition(matrix.scalarMultiply(1 / scale));
            return Optional.of(IntStream.range(0, matrix.getRowDimension())
                    .mapToObj(i -> new Complex(eigen.getRealEigenvalue(i), eigen.getImagEigenvalue(i)).multiply(scale))
                    .toList());
        } catch (MathIllegalStateException | MathArithmeticException e) {
            return Optional.empty();
        }
    }
}
