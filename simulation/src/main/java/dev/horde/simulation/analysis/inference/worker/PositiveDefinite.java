package dev.horde.simulation.analysis.inference.worker;

import java.util.stream.IntStream;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.NonPositiveDefiniteMatrixException;
import org.apache.commons.math3.linear.RealMatrix;

/** Factorises matrices that are positive definite but for round-off, and whose rows may differ in scale by any factor. */
final class PositiveDefinite {
    private PositiveDefinite() {}

    /** Returns the lower Cholesky factor. The diagonal is raised by the least fraction that makes one exist. */
    static RealMatrix factor(RealMatrix matrix) {
        RealMatrix scales = scales(matrix);
        return new LUDecomposition(scales, 0)
                .getSolver()
                .solve(decompose(matrix, scales).getL());
    }

    static RealMatrix inverse(RealMatrix matrix) {
        RealMatrix scales = scales(matrix);
        return scales.multiply(decompose(matrix, scales).getSolver().getInverse())
                .multiply(scales);
    }

    /** The diagonal matrix that scales the diagonal to 1. */
    private static RealMatrix scales(RealMatrix matrix) {
        return MatrixUtils.createRealDiagonalMatrix(IntStream.range(0, matrix.getRowDimension())
                .mapToDouble(i -> 1 / Math.sqrt(Math.max(1e-280, Math.min(1e280, Math.abs(matrix.getEntry(i, i))))))
                .toArray());
    }

    private static CholeskyDecomposition decompose(RealMatrix matrix, RealMatrix scales) {
        RealMatrix scaled = scales.multiply(matrix).multiply(scales);
        RealMatrix symmetric = scaled.add(scaled.transpose()).scalarMultiply(0.5);
        RealMatrix identity = MatrixUtils.createRealIdentityMatrix(matrix.getRowDimension());
        for (double added = 1e-13; added < 1e4 && Double.isFinite(symmetric.getNorm()); added *= 100) {
            try {
                return new CholeskyDecomposition(symmetric.add(identity.scalarMultiply(added)), 1, 0);
            } catch (NonPositiveDefiniteMatrixException tooLittle) {
                // The next attempt adds more.
            }
        }
        return new CholeskyDecomposition(identity);
    }
}
