package dev.horde.simulation.analysis.fit.worker;

import dev.horde.simulation.io.Node;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Gamma;

/**
 * How far a member's outputs are from the observations. Some methods have a noise level, which is fitted too.
 *
 * @param weighted whether the observations' sd are known, and not only alike
 */
public record ObservationModel(Method method, List<Datum> data, boolean weighted) {
    /** An expected count of 0 would make one case impossible, and leave a search no slope to follow. */
    private static final double MIN_COUNT = 1e-9;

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

    /** One observation: of a cell, less an earlier cell unless {@code since} is -1. */
    public record Datum(int cell, int since, double value, double sd) {
        public double predicted(double[] cells, int first) {
            return cells[first + cell] - (since < 0 ? 0 : cells[first + since]);
        }
    }

    /** That of the errors' sd, or of the negative binomial's size, where the variance is mean + mean² / size. */
    public Optional<TransformedPrior> noise() {
        double largest = data.stream()
                .mapToDouble(datum -> Math.abs(datum.value))
                .filter(value -> value > 0)
                .max()
                .orElse(1);
        return method == Method.NEGATIVE_BINOMIAL
                ? Optional.of(TransformedPrior.anyMagnitude(0.01, 1e5))
                : method == Method.LEAST_SQUARES && !weighted
                        ? Optional.of(TransformedPrior.anyMagnitude(1e-7 * largest, 100 * largest))
                        : Optional.empty();
    }

    double[] predicted(double[] cells, int first) {
        double[] predicted = new double[data.size()];
        Arrays.setAll(predicted, i -> data.get(i).predicted(cells, first));
        return predicted;
    }

    /** Deviance residuals: half the sum of their squares is the score, but for terms without the model's parameters. */
    double residual(int index, double predicted, double noise) {
        Datum datum = data.get(index);
        double y = datum.value;
        if (!method.needsCounts()) {
            return (predicted - y) / (datum.sd * noise);
        }
        double mean = Math.max(MIN_COUNT, predicted);
        double own = y == 0 ? 0 : y * StrictMath.log1p((y - mean) / mean);
        double rest = method == Method.POISSON ? y - mean : (y + noise) * StrictMath.log1p((y - mean) / (mean + noise));
        return Math.signum(mean - y) * Math.sqrt(Math.max(0, 2 * (own - rest)));
    }

    /** Lower is better: minus the log-likelihood but for a constant, or for ABC the distance. Infinite for a failed run. */
    double objective(double[] predicted, double noise) {
        double squares = 0;
        double rest = method == Method.LEAST_SQUARES ? data.size() * StrictMath.log(noise) : 0;
        for (int i = 0; i < predicted.length; i++) {
            double residual = residual(i, predicted[i], noise);
            squares += residual * residual;
            rest -= method == Method.NEGATIVE_BINOMIAL ? saturated(data.get(i).value, noise) : 0;
        }
        double objective = method == Method.ABC ? Math.sqrt(squares / data.size()) : squares / 2 + rest;
        return Double.isNaN(objective) ? Double.POSITIVE_INFINITY : objective;
    }

    /** The part of a count's log-likelihood, at a mean equal to it, that depends on the size. */
    private static double saturated(double count, double size) {
        return Gamma.logGamma(count + size)
                - Gamma.logGamma(size)
                - size * StrictMath.log1p(count / size)
                - count * StrictMath.log(count + size);
    }
}
