package dev.horde.simulation.analysis.fit.worker;

import dev.horde.simulation.io.Node;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.apache.commons.math3.special.Gamma;

/**
 * The observation model of a fit: the likelihood, or for ABC the distance, that compares a member's outputs with the
 * observations. Some methods have a noise level, which is fitted too.
 *
 * @param weighted whether the standard deviations of the observations are known, and not just assumed to be equal
 */
public record ObservationModel(Method method, List<Datum> data, boolean weighted) {
    /**
     * The floor for an expected count. At 0, a single observed case would be impossible, and a search would have no
     * gradient to follow.
     */
    private static final double MIN_EXPECTED_COUNT = 1e-9;

    public enum Method {
        LEAST_SQUARES,
        POISSON,
        NEGATIVE_BINOMIAL,
        ABC;

        public String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }

        public static Method read(Node node) {
            List<String> labels = Stream.of(values()).map(Method::label).toList();
            return values()[labels.indexOf(node.scalar("a method").oneOf("a method", labels))];
        }

        public boolean needsCounts() {
            return this == POISSON || this == NEGATIVE_BINOMIAL;
        }
    }

    /**
     * One observation. Its prediction is the result value at {@code index}, minus the earlier value at
     * {@code earlierIndex} unless that is -1.
     */
    public record Datum(int index, int earlierIndex, double value, double sd) {
        public double predicted(double[] values, int first) {
            return values[first + index] - (earlierIndex < 0 ? 0 : values[first + earlierIndex]);
        }
    }

    /**
     * Returns the prior of the noise level, if the method has one. The noise level is the standard deviation of the
     * errors, or the size of the negative binomial, whose variance is mean + mean² / size.
     */
    public Optional<TransformedPrior> noisePrior() {
        double largest = data.stream()
                .mapToDouble(datum -> Math.abs(datum.value))
                .filter(value -> value > 0)
                .max()
                .orElse(1);
        return method == Method.NEGATIVE_BINOMIAL
                ? Optional.of(TransformedPrior.logUniform(0.01, 1e5))
                : method == Method.LEAST_SQUARES && !weighted
                        ? Optional.of(TransformedPrior.logUniform(1e-7 * largest, 100 * largest))
                        : Optional.empty();
    }

    /** Returns the coordinate of the noise level that suits these predictions best, if the method has a noise level. */
    OptionalDouble bestNoiseCoordinate(double[] predicted) {
        return noisePrior().stream()
                .mapToDouble(prior -> new BrentOptimizer(1e-9, 1e-9)
                        .optimize(
                                MaxEval.unlimited(),
                                GoalType.MINIMIZE,
                                new SearchInterval(prior.low(), prior.high()),
                                new UnivariateObjectiveFunction(level -> Math.min(
                                        FitObjective.FAILED_RESIDUAL, objective(predicted, prior.value(level)))))
                        .getPoint())
                .findFirst();
    }

    /** Returns the {@link #objective} at the noise level that suits these predictions best. */
    public double profiledObjective(double[] predicted) {
        OptionalDouble level = bestNoiseCoordinate(predicted);
        return objective(
                predicted, level.isPresent() ? noisePrior().orElseThrow().value(level.getAsDouble()) : 1);
    }

    double[] predicted(double[] values, int first) {
        double[] predicted = new double[data.size()];
        Arrays.setAll(predicted, i -> data.get(i).predicted(values, first));
        return predicted;
    }

    /**
     * Returns the deviance residual. Half the sum of the squared residuals is the negative log-likelihood, except for
     * terms that do not depend on the model's parameters.
     */
    double residual(int index, double predicted, double noise) {
        Datum datum = data.get(index);
        double y = datum.value;
        if (!method.needsCounts()) {
            return (predicted - y) / (datum.sd * noise);
        }
        double mean = Math.max(MIN_EXPECTED_COUNT, predicted);
        double own = y == 0 ? 0 : y * StrictMath.log1p((y - mean) / mean);
        double rest = method == Method.POISSON ? y - mean : (y + noise) * StrictMath.log1p((y - mean) / (mean + noise));
        return Math.signum(mean - y) * Math.sqrt(Math.max(0, 2 * (own - rest)));
    }

    /**
     * Returns the negative log-likelihood up to a constant, or for ABC the distance. Lower is better, and a failed run
     * has infinity.
     */
    double objective(double[] predicted, double noise) {
        double squares = 0;
        double rest = method == Method.LEAST_SQUARES ? data.size() * StrictMath.log(noise) : 0;
        for (int i = 0; i < predicted.length; i++) {
            double residual = residual(i, predicted[i], noise);
            squares += residual * residual;
            rest -= method == Method.NEGATIVE_BINOMIAL ? saturatedLogLikelihood(data.get(i).value, noise) : 0;
        }
        double objective = method == Method.ABC ? Math.sqrt(squares / data.size()) : squares / 2 + rest;
        return Double.isNaN(objective) ? Double.POSITIVE_INFINITY : objective;
    }

    /**
     * The terms of a count's saturated log-likelihood (that is, with the mean equal to the count) that depend on the
     * size.
     */
    private static double saturatedLogLikelihood(double count, double size) {
        return Gamma.logGamma(count + size)
                - Gamma.logGamma(size)
                - size * StrictMath.log1p(count / size)
                - count * StrictMath.log(count + size);
    }
}
