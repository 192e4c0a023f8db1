package dev.horde.simulation.analysis.fit.worker;

import dev.horde.simulation.math.KahanSum;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.apache.commons.math3.fitting.leastsquares.MultivariateJacobianFunction;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.apache.commons.math3.util.Pair;

/**
 * A local least-squares search by the Levenberg-Marquardt method, which alternates with optimising the noise level.
 * Each coordinate is parameterised as the sine of an angle, which keeps it within its bounds and lets it reach them.
 */
public final class LeastSquaresSearch implements FitTask {
    private static final int MAX_EVALUATIONS = 200;
    private static final int MAX_ROUNDS = 8;
    private static final double CONVERGENCE_TOLERANCE = 1e-6;

    /**
     * The finite-difference step in an angle. It is large compared with the solver's error, and small enough for
     * central differences.
     */
    private static final double DIFFERENCE_STEP = 1e-5;

    /** The residual that is used for a run that failed. */
    private static final double FAILED_RESIDUAL = 1e100;

    private final ModelPredictor predictor;
    private final int fitted;
    private double[] best = {};
    private double bestCost;

    public LeastSquaresSearch(ModelPredictor predictor) {
        this.predictor = predictor;
        fitted = predictor.fitted();
    }

    @Override
    public void run(List<FitStart> starts, int firstMember, Consumer<FitOutcome> results) {
        for (FitStart start : starts) {
            best = start.point().clone();
            double objective = optimiseNoise();
            for (int round = 0; round < MAX_ROUNDS && Double.isFinite(objective); round++) {
                double before = objective;
                optimiseParameters();
                objective = optimiseNoise();
                if (Math.abs(before - objective) < CONVERGENCE_TOLERANCE) {
                    break;
                }
            }
            results.accept(new FitOutcome(best, objective, 0));
        }
    }

    /** Optimises the noise level at the best point, and returns the objective plus the penalty from the priors. */
    private double optimiseNoise() {
        double[] predicted = predictor.predict(List.of(best), 0).get(0);
        if (predictor.priors().size() > fitted) {
            TransformedPrior prior = predictor.priors().get(fitted);
            best[fitted] = new BrentOptimizer(1e-9, 1e-9)
                    .optimize(
                            MaxEval.unlimited(),
                            GoalType.MINIMIZE,
                            new SearchInterval(prior.low(), prior.high()),
                            new UnivariateObjectiveFunction(level -> Math.min(
                                    FAILED_RESIDUAL,
                                    predictor.observationModel().objective(predicted, prior.value(level)))))
                    .getPoint();
        }
        double priorPenalty = KahanSum.of(IntStream.range(0, fitted)
                .mapToDouble(i -> predictor.priors().get(i).residual(best[i]))
                .map(r -> r * r / 2));
        return predictor.observationModel().objective(predicted, predictor.noise(best)) + priorPenalty;
    }

    private void optimiseParameters() {
        double[] from = best.clone();
        double[] angles = new double[fitted];
        // Start slightly inside the bounds, because at a bound the derivative with respect to the angle is 0.
        Arrays.setAll(
                angles,
                i -> StrictMath.asin(Math.max(-0.999999, Math.min(0.999999, (from[i] - midpoint(i)) / halfWidth(i)))));
        bestCost = residuals(List.of(from)).get(0).getNorm();
        MultivariateJacobianFunction model = at -> {
            Pair<RealVector, RealMatrix> derivatives = linearise(at.toArray(), movedAngles -> point(movedAngles, from));
            if (derivatives.getFirst().getNorm() < bestCost) {
                bestCost = derivatives.getFirst().getNorm();
                best = point(at.toArray(), from);
            }
            return derivatives;
        };
        try {
            new LevenbergMarquardtOptimizer()
                    .withInitialStepBoundFactor(0.3)
                    .optimize(new LeastSquaresBuilder()
                            .start(angles)
                            .model(model)
                            .target(
                                    new double
                                            [predictor.observationModel().data().size() + fitted])
                            .maxEvaluations(MAX_EVALUATIONS)
                            .maxIterations(MAX_EVALUATIONS)
                            .build());
        } catch (MathIllegalStateException unfinished) {
            // Keep the best point found so far. The next round continues from it.
        }
    }

    /**
     * Returns the Gauss-Newton approximation to the Hessian of the objective, in coordinates that are scaled to run
     * from -1 to 1.
     */
    public RealMatrix approximateHessian(double[] point) {
        double[] scaled = new double[fitted];
        Arrays.setAll(scaled, i -> (point[i] - midpoint(i)) / halfWidth(i));
        RealMatrix derivatives =
                linearise(scaled, moved -> unscale(moved, point)).getSecond();
        return derivatives.transpose().multiply(derivatives);
    }

    private Pair<RealVector, RealMatrix> linearise(double[] at, UnaryOperator<double[]> toPoint) {
        List<double[]> points = new ArrayList<>(List.of(toPoint.apply(at)));
        for (int i = 0; i < 2 * fitted; i++) {
            double[] moved = at.clone();
            moved[i / 2] += i % 2 == 0 ? DIFFERENCE_STEP : -DIFFERENCE_STEP;
            points.add(toPoint.apply(moved));
        }
        List<RealVector> residuals = residuals(points);
        RealMatrix derivatives = new Array2DRowRealMatrix(residuals.get(0).getDimension(), fitted);
        for (int i = 0; i < fitted; i++) {
            RealVector up = residuals.get(2 * i + 1);
            RealVector down = residuals.get(2 * i + 2);
            if (Math.max(up.getLInfNorm(), down.getLInfNorm()) < FAILED_RESIDUAL) {
                derivatives.setColumnVector(i, up.subtract(down).mapDivide(2 * DIFFERENCE_STEP));
            }
        }
        return new Pair<>(residuals.get(0), derivatives);
    }

    private List<RealVector> residuals(List<double[]> points) {
        List<RealVector> all = new ArrayList<>();
        for (double[] predicted : predictor.predict(points, 0)) {
            double[] point = points.get(all.size());
            double noise = predictor.noise(point);
            double[] residuals = new double[fitted + predicted.length];
            Arrays.setAll(
                    residuals,
                    i -> i < fitted
                            ? predictor.priors().get(i).residual(point[i])
                            : predictor.observationModel().residual(i - fitted, predicted[i - fitted], noise));
            all.add(new ArrayRealVector(residuals, false)
                    .map(residual -> Math.abs(residual) < FAILED_RESIDUAL ? residual : FAILED_RESIDUAL));
        }
        return all;
    }

    private double[] point(double[] angles, double[] withNoise) {
        return unscale(DoubleStream.of(angles).map(StrictMath::sin).toArray(), withNoise);
    }

    private double[] unscale(double[] scaled, double[] withNoise) {
        double[] point = withNoise.clone();
        for (int i = 0; i < fitted; i++) {
            TransformedPrior prior = predictor.priors().get(i);
            point[i] = Math.max(prior.low(), Math.min(prior.high(), midpoint(i) + halfWidth(i) * scaled[i]));
        }
        return point;
    }

    private double midpoint(int i) {
        return predictor.priors().get(i).low() + halfWidth(i);
    }

    private double halfWidth(int i) {
        return (predictor.priors().get(i).high() - predictor.priors().get(i).low()) / 2;
    }
}
