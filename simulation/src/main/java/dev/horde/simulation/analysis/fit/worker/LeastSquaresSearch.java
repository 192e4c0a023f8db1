package dev.horde.simulation.analysis.fit.worker;

import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberTask;
import dev.horde.simulation.random.RandomStream;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.apache.commons.math3.fitting.leastsquares.MultivariateJacobianFunction;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.util.Pair;

/**
 * A least-squares search by the Levenberg-Marquardt method, which alternates with optimising the noise level. Where it
 * stops, a {@link MagnitudeScan} looks for a better point to go on from. Each local coordinate is parameterised as the
 * sine of an angle, which keeps it within its bounds and lets it reach them.
 */
final class LeastSquaresSearch implements FitTask {
    static final double CONVERGENCE_TOLERANCE = 1e-6;

    private static final long PURPOSE = RandomStream.purpose("scan");
    private static final int MAX_EVALUATIONS = 200;
    private static final int MAX_ROUNDS = 8;
    private static final int MAX_SCANS = 4;

    private final ModelPredictor predictor;
    private final FitObjective objective;
    private final MagnitudeScan scan;
    private double[] best = {};
    private double bestCost;

    LeastSquaresSearch(ModelPredictor predictor) {
        this.predictor = predictor;
        objective = new FitObjective(predictor);
        scan = new MagnitudeScan(objective);
    }

    @Override
    public void run(List<FitStart> starts, int firstMember, MemberTask.Sink<FitOutcome> results) {
        for (int i = 0; i < starts.size(); i++) {
            FitOutcome start = objective.withBestNoise(starts.get(i).point());
            MemberFailure failure = predictor.failure(0);
            FitOutcome found =
                    search(start, new RandomStream().start(predictor.seed(), (long) firstMember + i, PURPOSE));
            if (Double.isInfinite(found.objective())) {
                results.failed(firstMember + i, failure);
            } else {
                results.completed(found);
            }
        }
    }

    private FitOutcome search(FitOutcome start, RandomStream random) {
        FitOutcome found = descend(start);
        for (int scans = 0; scans < MAX_SCANS; scans++) {
            FitOutcome scanned = scan.improve(found, random.uniform());
            if (scanned.objective() >= found.objective()) {
                break;
            }
            found = descend(scanned);
        }
        return found;
    }

    private FitOutcome descend(FitOutcome start) {
        FitOutcome found = start;
        for (int round = 0; round < MAX_ROUNDS && Double.isFinite(found.objective()); round++) {
            double before = found.objective();
            found = objective.withBestNoise(optimiseParameters(found.point()));
            if (Math.abs(before - found.objective()) < CONVERGENCE_TOLERANCE) {
                break;
            }
        }
        return found;
    }

    private double[] optimiseParameters(double[] from) {
        LocalCoordinates coordinates = new LocalCoordinates(objective, from);
        // Start slightly inside the bounds, because at a bound the derivative with respect to the angle is 0.
        double[] angles = DoubleStream.of(coordinates.origin())
                .map(local -> StrictMath.asin(Math.max(-0.999999, Math.min(0.999999, local))))
                .toArray();
        RealVector residuals = objective.residuals(List.of(from)).get(0);
        best = from;
        bestCost = residuals.getNorm();
        MultivariateJacobianFunction model = at -> {
            double[] local = at.map(StrictMath::sin).toArray();
            Pair<RealVector, RealMatrix> linear = coordinates.linearise(local);
            RealMatrix derivatives = linear.getSecond();
            for (int i = 0; i < local.length; i++) {
                derivatives.setColumnVector(
                        i, derivatives.getColumnVector(i).mapMultiply(StrictMath.cos(at.getEntry(i))));
            }
            if (linear.getFirst().getNorm() < bestCost) {
                bestCost = linear.getFirst().getNorm();
                best = coordinates.point(local);
            }
            return linear;
        };
        try {
            new LevenbergMarquardtOptimizer()
                    .withInitialStepBoundFactor(0.3)
                    .optimize(new LeastSquaresBuilder()
                            .start(angles)
                            .model(model)
                            .target(new double[residuals.getDimension()])
                            .maxEvaluations(MAX_EVALUATIONS)
                            .maxIterations(MAX_EVALUATIONS)
                            .build());
        } catch (MathIllegalStateException unfinished) {
            // Keep the best point found so far. The next round continues from it.
        }
        return best;
    }
}
