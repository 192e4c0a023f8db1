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

/** Subspaces and eigenvalues, on Commons Math. */
final class LinearAlgebra {
    /** Orthonormal bases of the directions that a matrix acts on, and of those that it sends to 0. */
    record Split(List<RealVector> range, List<RealVector> kernel) {}

    private LinearAlgebra() {}

    /** Of the matrix with these rows. A singular value up to {@code zero} counts as 0. */
    static Split split(List<RealVector> rows, int size, double zero) {
        RealMatrix matrix = new Array2DRowRealMatrix(Math.max(size, rows.size()), size);
        IntStream.range(0, rows.size()).forEach(i -> matrix.setRowVector(i, rows.get(i)));
        SingularValueDecomposition svd = new SingularValueDecomposition(matrix);
        int rank = (int) DoubleStream.of(svd.getSingularValues())
                .filter(value -> value > zero)
                .count();
        List<RealVector> directions = rows(svd.getVT());
        return new Split(directions.subList(0, rank), directions.subList(rank, size));
    }

    static List<RealVector> rows(RealMatrix matrix) {
        return IntStream.range(0, matrix.getRowDimension())
                .mapToObj(matrix::getRowVector)
                .toList();
    }

    /** There must be at least one. */
    static RealMatrix ofRows(List<RealVector> rows) {
        return new Array2DRowRealMatrix(rows.stream().map(RealVector::toArray).toArray(double[][]::new), false);
    }

    /** The matrix as it acts within the span of an orthonormal basis. */
    static RealMatrix within(RealMatrix matrix, List<RealVector> basis) {
        RealMatrix rows = ofRows(basis);
        return rows.multiply(matrix).multiply(rows.transpose());
    }

    /** Empty if they cannot be found. */
    static Optional<List<Complex>> eigenvalues(RealMatrix matrix) {
        double norm = matrix.getFrobeniusNorm();
        if (norm == 0 || !Double.isFinite(norm)) {
            return norm == 0
                    ? Optional.of(Collections.nCopies(matrix.getRowDimension(), Complex.ZERO))
                    : Optional.empty();
        }
        try {
            // The library's thresholds are absolute. A power of 2 scales without rounding.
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
