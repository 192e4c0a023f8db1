package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.ObservationModel;
import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.diagnostics.NumberText;
import java.util.Optional;
import java.util.stream.DoubleStream;

/** Warnings about estimates that are held by a bound, and not by the data. */
public final class BoundWarnings {
    /** A size within this distance of a limit, on the logarithmic scale, is at the limit. */
    private static final double SIZE_TOLERANCE = 0.01;

    private BoundWarnings() {}

    public static String atBound(String name, TransformedPrior prior, double bound) {
        String value = NumberText.rounded(prior.value(bound), 6);
        return "The best " + name + " is at its bound, " + value
                + (prior.isFlat()
                        ? ". Widen the bounds, if the model allows."
                        : ", where its prior ends. Widen the prior, if the model allows.");
    }

    /**
     * Warns if ABC's draws are about as dense at one bound as anywhere. Its estimate is their median, which never
     * reaches the bound itself. Distances are in prior probability, so the prior's own shape does not count.
     */
    public static Optional<String> ofDraws(String name, TransformedPrior prior, double[] draws) {
        double[] fromLow =
                DoubleStream.of(draws).map(prior::cumulativeProbability).toArray();
        boolean lower = ModelFitter.quantile(fromLow, 0.5) < 0.5;
        double[] distances =
                lower ? fromLow : DoubleStream.of(fromLow).map(p -> 1 - p).toArray();
        double median = ModelFitter.quantile(distances, 0.5);
        // An even density has 5% of the draws within a tenth of the median distance, and 17% within a third.
        boolean piled = prior.isFlat()
                && !IdentifiabilityChecks.coversPrior(prior, draws)
                && ModelFitter.quantile(distances, 0.02) < median / 10
                && ModelFitter.quantile(distances, 0.13) < median / 3;
        return piled ? Optional.of(atBound(name, prior, lower ? prior.low() : prior.high())) : Optional.empty();
    }

    /**
     * Warns if a negative binomial's size is at a limit that changes the result. The upper limit stands for Poisson
     * counts, unless the counts are so large that it adds a tenth to their variance.
     */
    static Optional<String> ofSize(ObservationModel observations, double coordinate) {
        TransformedPrior prior = observations.noisePrior().orElseThrow();
        String size = NumberText.rounded(prior.value(coordinate), 2);
        if (coordinate < prior.low() + SIZE_TOLERANCE
                && observations.data().stream().anyMatch(datum -> datum.value() > 0)) {
            return Optional.of("The negative binomial's size is at its bound, " + size
                    + ": the counts scatter more around the model than it can describe. Check the model and the data.");
        }
        if (coordinate > prior.high() - SIZE_TOLERANCE
                && observations.data().stream().anyMatch(datum -> datum.value() > prior.value(coordinate) / 10)) {
            return Optional.of("The negative binomial's size is at its bound, " + size
                    + ": the counts scatter less than that allows, so the intervals are too wide."
                    + " Use 'method: poisson'.");
        }
        return Optional.empty();
    }
}
