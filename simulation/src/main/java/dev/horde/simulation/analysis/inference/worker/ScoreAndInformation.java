package dev.horde.simulation.analysis.inference.worker;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.experiment.ObservationResult;
import dev.horde.simulation.random.ObservationDistribution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.jspecify.annotations.Nullable;

/**
 * The gradient of the log-likelihood at a point, and its expected information, from central differences. One pair of
 * runs gives the derivatives by one local parameter of every place, so the cost does not grow with the places. That is
 * exact if they are independent. The information is that of normal observations with the same means and variances.
 */
public final class ScoreAndInformation {
    /** A difference is this fraction of a parameter's conditional standard deviation, once that is known. */
    private static final double STEP_IN_SDS = 0.02;

    private final ParameterBlocks blocks;
    private final double[] point;
    final double[] gradient;

    /** For each block, the information that its observations have on {@link ParameterBlocks#withShared}. */
    private final double[][][] information;

    /** The information on each parameter, from all blocks and its prior. */
    private final double[] diagonal;

    private final double[] ofPriors;

    /** {@code earlier} is the information at a point nearby, from which the differences get their size. */
    ScoreAndInformation(
            PointEvaluator evaluator,
            double[] point,
            PointEvaluator.Evaluation centre,
            @Nullable ScoreAndInformation earlier) {
        this.point = point;
        blocks = evaluator.blocks;
        gradient = new double[point.length];
        diagonal = new double[point.length];
        ofPriors = new double[point.length];
        double[] up = new double[point.length];
        double[] down = new double[point.length];
        for (int i = 0; i < point.length; i++) {
            TransformedPrior prior = blocks.priors.get(i);
            double size = scale(prior, point[i]);
            double step =
                    earlier == null ? 1e-4 * size : Math.min(1e-2 * size, STEP_IN_SDS / Math.sqrt(earlier.diagonal[i]));
            step = Math.max(step, 1e-7 * (prior.isLogarithmic() ? 1 : Math.abs(point[i])));
            up[i] = prior.clamp(point[i] + step);
            down[i] = prior.clamp(point[i] - step);
            double slope = (prior.residual(up[i]) - prior.residual(down[i])) / (up[i] - down[i]);
            gradient[i] = -prior.residual(point[i]) * slope;
            ofPriors[i] = slope * slope;
            diagonal[i] = ofPriors[i];
        }
        int[][] positions =
                IntStream.range(0, blocks.count()).mapToObj(blocks::withShared).toArray(int[][]::new);
        information = Stream.of(positions)
                .map(own -> new double[own.length][own.length])
                .toArray(double[][][]::new);
        List<double[]> points = new ArrayList<>();
        for (int k = 0; k < blocks.shared.length + blocks.localDimensions(); k++) {
            points.add(moved(positions, k, up));
            points.add(moved(positions, k, down));
        }
        List<PointEvaluator.Evaluation> runs = evaluator.evaluate(points);
        for (int observation = 0; observation < blocks.ofObservations.length; observation++) {
            int block = blocks.ofObservations[observation];
            add(
                    observation,
                    evaluator.experiment.data().seriesOf(observation).distribution(),
                    centre,
                    runs,
                    positions[block],
                    information[block],
                    up,
                    down);
        }
    }

    /** The size of a large change in a coordinate. */
    public static double scale(TransformedPrior prior, double coordinate) {
        double range = prior.high() - prior.low();
        return Math.min(
                range / 2,
                prior.isLogarithmic() ? 1 : Math.abs(coordinate) + Math.min(1, range) * (prior.low() < 0 ? 1 : 1e-3));
    }

    private double[] moved(int[][] positions, int k, double[] to) {
        double[] moved = point.clone();
        for (int[] own : positions) {
            if (k < own.length) {
                moved[own[k]] = to[own[k]];
            }
        }
        return moved;
    }

    private void add(
            int observation,
            ObservationDistribution distribution,
            PointEvaluator.Evaluation centre,
            List<PointEvaluator.Evaluation> runs,
            int[] positions,
            double[][] sums,
            double[] up,
            double[] down) {
        double[] ofMean = new double[positions.length];
        double[] ofVariance = new double[positions.length];
        Moments at = Moments.of(distribution, centre, observation);
        for (int k = 0; k < positions.length; k++) {
            double width = up[positions[k]] - down[positions[k]];
            Moments above = Moments.of(distribution, runs.get(2 * k), observation);
            Moments below = Moments.of(distribution, runs.get(2 * k + 1), observation);
            double score = (above.logDensity - below.logDensity) / width;
            double mean = (above.mean - below.mean) / width / Math.sqrt(at.variance);
            double variance = (above.freeVariance - below.freeVariance)
                    / width
                    / (Math.sqrt(2) * at.variance + (distribution.isCount() ? Math.sqrt(at.variance) : 0));
            if (Double.isFinite(score + mean * mean + variance * variance)) {
                gradient[positions[k]] += score;
                ofMean[k] = mean;
                ofVariance[k] = variance;
                diagonal[positions[k]] += mean * mean + variance * variance;
            }
        }
        for (int j = 0; j < positions.length; j++) {
            for (int k = 0; (ofMean[j] != 0 || ofVariance[j] != 0) && k < positions.length; k++) {
                sums[j][k] += ofMean[j] * ofMean[k] + ofVariance[j] * ofVariance[k];
            }
        }
    }

    /**
     * What the information needs of an observation's distribution. A lognormal one is taken on the scale of logarithms.
     *
     * @param freeVariance the variance, or for a count a measure of it that changes only with its overdispersion
     */
    private record Moments(double logDensity, double mean, double variance, double freeVariance) {
        static Moments of(ObservationDistribution distribution, PointEvaluator.Evaluation run, int observation) {
            double logDensity = run.get(ObservationResult.LOG_LIKELIHOOD, observation);
            double mean = run.get(ObservationResult.PREDICTED, observation);
            double sd = run.get(ObservationResult.PREDICTED_SD, observation);
            if (distribution == ObservationDistribution.LOGNORMAL) {
                double variance = StrictMath.log1p(sd * sd / (mean * mean));
                return new Moments(logDensity, StrictMath.log(mean) - variance / 2, variance, variance);
            }
            return new Moments(
                    logDensity, mean, sd * sd, distribution.countsFirstArgument() ? sd * sd - mean : sd * sd);
        }
    }

    /**
     * Solves for a Newton step, with {@code added} on the diagonal of the information.
     *
     * @param fixed the coordinates that must not move
     */
    Solution solve(double[] added, BitSet fixed) {
        return new Solution(added, fixed);
    }

    /** The linear system, from which each place's own parameters are eliminated in turn. */
    final class Solution {
        private final int shared = blocks.shared.length;
        private final double[] step = new double[point.length];

        /** For each place, the inverse of its own information, and how its parameters follow the shared ones. */
        private final @Nullable RealMatrix[] inverses = new RealMatrix[blocks.local.length];

        private final @Nullable RealMatrix[] regressions = new RealMatrix[blocks.local.length];
        private @Nullable RealMatrix sharedCovariance;

        private Solution(double[] added, BitSet fixed) {
            double[][] reduced = new double[shared][shared];
            double[] right = IntStream.of(blocks.shared)
                    .mapToDouble(i -> fixed.get(i) ? 0 : gradient[i])
                    .toArray();
            for (int k = 0; k < shared; k++) {
                reduced[k][k] = added[blocks.shared[k]] + ofPriors[blocks.shared[k]];
            }
            for (int block = 0; block < blocks.count(); block++) {
                eliminate(block, added, fixed, reduced, right);
            }
            double[] sharedStep = {};
            if (shared > 0) {
                sharedCovariance = PositiveDefinite.inverse(new Array2DRowRealMatrix(reduced));
                sharedStep = sharedCovariance.operate(right);
                addTo(step, blocks.shared, sharedStep);
            }
            for (int block = 0; block < regressions.length; block++) {
                RealMatrix regression = regressions[block];
                if (regression != null) {
                    addTo(step, blocks.local[block], regression.operate(sharedStep));
                }
            }
        }

        private void eliminate(int block, double[] added, BitSet fixed, double[][] reduced, double[] right) {
            int[] positions = blocks.withShared(block);
            int last = positions.length - 1;
            double[][] free = new double[positions.length][positions.length];
            for (int j = 0; j <= last; j++) {
                for (int k = 0; k <= last; k++) {
                    free[j][k] = fixed.get(positions[j]) || fixed.get(positions[k]) ? 0 : information[block][j][k];
                }
                free[j][j] += j < shared ? 0 : added[positions[j]] + ofPriors[positions[j]];
            }
            double[][] explained = new double[shared][shared];
            if (last >= shared) {
                RealMatrix all = new Array2DRowRealMatrix(free);
                RealMatrix inverse = PositiveDefinite.inverse(all.getSubMatrix(shared, last, shared, last));
                double[] own = IntStream.of(blocks.local[block])
                        .mapToDouble(i -> fixed.get(i) ? 0 : gradient[i])
                        .toArray();
                inverses[block] = inverse;
                addTo(step, blocks.local[block], inverse.operate(own));
                if (shared > 0) {
                    RealMatrix cross = all.getSubMatrix(shared, last, 0, shared - 1);
                    RealMatrix regression = inverse.multiply(cross).scalarMultiply(-1);
                    regressions[block] = regression;
                    explained = cross.transpose().multiply(regression).getData();
                    addTo(right, IntStream.range(0, shared).toArray(), regression.preMultiply(own));
                }
            }
            for (int j = 0; j < shared; j++) {
                for (int k = 0; k < shared; k++) {
                    reduced[j][k] += free[j][k] + explained[j][k];
                }
            }
        }

        private static void addTo(double[] sums, int[] positions, double[] terms) {
            for (int k = 0; k < positions.length; k++) {
                sums[positions[k]] += terms[k];
            }
        }

        /** The point after the step, within the bounds. */
        double[] next() {
            double[] next = new double[point.length];
            Arrays.setAll(
                    next,
                    i -> Double.isNaN(step[i]) ? point[i] : blocks.priors.get(i).clamp(point[i] + step[i]));
            return next;
        }

        private RealMatrix covariance(int block) {
            int size = blocks.withShared(block).length;
            RealMatrix covariance = new Array2DRowRealMatrix(size, size);
            RealMatrix own = block < inverses.length ? inverses[block] : null;
            if (sharedCovariance != null) {
                covariance.setSubMatrix(sharedCovariance.getData(), 0, 0);
            }
            if (own != null && sharedCovariance != null) {
                RealMatrix regression = requireNonNull(regressions[block]);
                RealMatrix cross = regression.multiply(sharedCovariance);
                covariance.setSubMatrix(cross.getData(), shared, 0);
                covariance.setSubMatrix(cross.transpose().getData(), 0, shared);
                own = own.add(cross.multiply(regression.transpose()));
            }
            if (own != null) {
                covariance.setSubMatrix(own.getData(), shared, shared);
            }
            return covariance;
        }
    }

    /** The Laplace approximation of the posterior around a point. No parameter is wider in it than its bounds allow. */
    public static BlockGaussian laplace(PointEvaluator evaluator, double[] point) {
        PointEvaluator.Evaluation centre = evaluator.evaluate(point);
        ScoreAndInformation first = new ScoreAndInformation(evaluator, point, centre, null);
        double[] added = evaluator.blocks.priors.stream()
                .mapToDouble(prior -> Math.max(
                        prior.isLogarithmic() ? 0.25 : 0,
                        12 / ((prior.high() - prior.low()) * (prior.high() - prior.low()))))
                .toArray();
        Solution solution = new ScoreAndInformation(evaluator, point, centre, first).solve(added, new BitSet());
        return BlockGaussian.of(evaluator.blocks, point, solution::covariance);
    }
}
