package dev.horde.simulation.analysis.inference.worker;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;

/**
 * A normal distribution of the fitted parameters in which the places are independent given the shared parameters. It is
 * kept as a mean and a Cholesky factor, with the shared parameters first. So a change in a shared standardised
 * coordinate moves each place's own parameters along with it, as their correlation says.
 */
public final class BlockGaussian {
    private final ParameterBlocks blocks;

    /** For each parameter, its row of the factor over {@link ParameterBlocks#withShared}, followed by its mean. */
    private final List<double[]> rows;

    public BlockGaussian(ParameterBlocks blocks, List<double[]> rows) {
        this.blocks = blocks;
        this.rows = rows;
    }

    /** {@code covariance} returns that of the shared parameters and a block's own. All blocks must agree on the shared. */
    public static BlockGaussian of(ParameterBlocks blocks, double[] mean, IntFunction<RealMatrix> covariance) {
        double[][] rows = new double[mean.length][];
        for (int block = 0; block < blocks.count(); block++) {
            int[] positions = blocks.withShared(block);
            if (positions.length > 0) {
                RealMatrix factor = PositiveDefinite.factor(covariance.apply(block));
                for (int k = 0; k < positions.length; k++) {
                    rows[positions[k]] = Arrays.copyOf(factor.getRow(k), k + 2);
                    rows[positions[k]][k + 1] = mean[positions[k]];
                }
            }
        }
        return new BlockGaussian(blocks, List.of(rows));
    }

    public List<double[]> rows() {
        return rows;
    }

    public RealMatrix covariance(int block) {
        int[] positions = blocks.withShared(block);
        RealMatrix factor = new Array2DRowRealMatrix(positions.length, positions.length);
        for (int k = 0; k < positions.length; k++) {
            for (int column = 0; column <= k; column++) {
                factor.setEntry(k, column, rows.get(positions[k])[column]);
            }
        }
        return factor.multiply(factor.transpose());
    }

    public double[] toPoint(double[] standardised) {
        double[] point = new double[standardised.length];
        for (int block = blocks.count() - 1; block >= 0; block--) {
            int[] own = blocks.own(block);
            for (int k = 0; k < own.length; k++) {
                double[] row = rows.get(own[k]);
                point[own[k]] = explained(row, own, k, standardised) + row[row.length - 2] * standardised[own[k]];
            }
        }
        return point;
    }

    double[] standardise(double[] point) {
        double[] standardised = new double[point.length];
        for (int block = blocks.count() - 1; block >= 0; block--) {
            int[] own = blocks.own(block);
            for (int k = 0; k < own.length; k++) {
                double[] row = rows.get(own[k]);
                standardised[own[k]] = (point[own[k]] - explained(row, own, k, standardised)) / row[row.length - 2];
            }
        }
        return standardised;
    }

    /** A parameter's mean given the coordinates before it. It is number k of its block. */
    private double explained(double[] row, int[] own, int k, double[] standardised) {
        int firstOwn = row.length - 2 - k;
        double sum = 0;
        for (int column = 0; column < firstOwn + k; column++) {
            sum += row[column] * standardised[column < firstOwn ? blocks.shared[column] : own[column - firstOwn]];
        }
        return row[row.length - 1] + sum;
    }
}
