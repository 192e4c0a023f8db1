package dev.horde.simulation.analysis.fit.worker;

import dev.horde.simulation.math.KahanSum;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;

/** What a search minimises: the negative log-likelihood, plus a penalty from each prior that is not flat. */
public final class FitObjective {
    /** The residual that is used for a run that failed. */
    static final double FAILED_RESIDUAL = 1e100;

    private final ModelPredictor predictor;
    private final ObservationModel observations;

    public FitObjective(ModelPredictor predictor) {
        this.predictor = predictor;
        observations = predictor.observationModel();
    }

    /** The priors of the fitted parameters, without that of the noise level. */
    public List<TransformedPrior> priors() {
        return predictor.priors().subList(0, predictor.fitted());
    }

    ObservationModel observations() {
        return observations;
    }

    public List<double[]> predict(List<double[]> points) {
        return predictor.predict(points, 0);
    }

    /** Returns the negative log-likelihood of each point, at the point's own noise level. */
    public double[] negativeLogLikelihoods(List<double[]> points) {
        List<double[]> predicted = predict(points);
        return IntStream.range(0, points.size())
                .mapToDouble(i -> observations.objective(predicted.get(i), predictor.noise(points.get(i))))
                .toArray();
    }

    /** Returns the point with the noise level that suits it best, and the objective there. */
    FitOutcome withBestNoise(double[] parameters) {
        double[] point = parameters.clone();
        double[] predicted = predict(List.of(point)).get(0);
        observations.bestNoiseCoordinate(predicted).ifPresent(level -> point[predictor.fitted()] = level);
        double priorPenalty = KahanSum.of(IntStream.range(0, predictor.fitted())
                .mapToDouble(i -> predictor.priors().get(i).residual(point[i]))
                .map(r -> r * r / 2));
        return new FitOutcome(point, observations.objective(predicted, predictor.noise(point)) + priorPenalty, 0);
    }

    /** Returns for each point the residuals of the priors, followed by those of the observations. */
    List<RealVector> residuals(List<double[]> points) {
        int fitted = predictor.fitted();
        List<RealVector> all = new ArrayList<>();
        for (double[] predicted : predict(points)) {
            double[] point = points.get(all.size());
            double noise = predictor.noise(point);
            double[] residuals = new double[fitted + predicted.length];
            Arrays.setAll(
                    residuals,
                    i -> i < fitted
                            ? predictor.priors().get(i).residual(point[i])
                            : observations.residual(i - fitted, predicted[i - fitted], noise));
            all.add(new ArrayRealVector(residuals, false)
                    .map(residual -> Math.abs(residual) < FAILED_RESIDUAL ? residual : FAILED_RESIDUAL));
        }
        return all;
    }

    /** Returns a copy of a point with one coordinate replaced. */
    public static double[] with(double[] point, int index, double coordinate) {
        double[] moved = point.clone();
        moved[index] = coordinate;
        return moved;
    }
}
