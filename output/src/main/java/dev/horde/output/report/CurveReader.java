package dev.horde.output.report;

import dev.horde.output.report.ChartData.Curve;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.statistics.ConfidenceInterval;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.statistics.ScenarioStatistics.Measure;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/** Reads curves from a scenario's statistics, rounded to seven significant digits. */
final class CurveReader {
    static final int DIGITS = 7;

    private final List<Double> quantiles;
    private final int lowestQuantile;
    private final int highestQuantile;

    CurveReader(List<Double> quantiles) {
        this.quantiles = quantiles;
        lowestQuantile = quantiles.isEmpty() ? -1 : quantiles.indexOf(Collections.min(quantiles));
        highestQuantile = quantiles.isEmpty() ? -1 : quantiles.indexOf(Collections.max(quantiles));
    }

    /** Says what the band of {@link #spread} is. */
    String describeSpread() {
        return lowestQuantile == highestQuantile
                ? "one standard deviation to each side"
                : "the quantiles " + NumberText.exact(quantiles.get(lowestQuantile)) + " to "
                        + NumberText.exact(quantiles.get(highestQuantile));
    }

    /**
     * Returns the mean with a band. The band lies between the outer quantiles if there are at least two. Otherwise it
     * is one standard deviation to each side, clipped to the members' range.
     */
    Curve spread(ScenarioStatistics s, int[] indices) {
        return lowestQuantile != highestQuantile
                ? curve(
                        s,
                        indices,
                        index -> s.quantile(index, lowestQuantile),
                        index -> s.quantile(index, highestQuantile))
                : curve(
                        s,
                        indices,
                        index -> Math.max(
                                s.get(index, Measure.MIN), s.get(index, Measure.MEAN) - s.get(index, Measure.SD)),
                        index -> Math.min(
                                s.get(index, Measure.MAX), s.get(index, Measure.MEAN) + s.get(index, Measure.SD)));
    }

    /** Returns the mean with its confidence interval. */
    static Curve interval(ScenarioStatistics s, int[] indices) {
        return curve(
                s,
                indices,
                index -> ConfidenceInterval.of(s, index).lower(),
                index -> ConfidenceInterval.of(s, index).upper());
    }

    private static Curve curve(
            ScenarioStatistics s, int[] indices, IntToDoubleFunction lower, IntToDoubleFunction upper) {
        boolean hasSpread = false;
        int[] samples = new int[indices.length];
        for (int i = 0; i < indices.length; i++) {
            hasSpread |= s.get(indices[i], Measure.SE) > 0;
            // The only member of a scenario in which nothing is random has the sd 0, and is no sample.
            samples[i] = s.members() == 1 && s.get(indices[i], Measure.SD) == 0 ? 0 : s.count(indices[i]);
        }
        int[] banded = hasSpread ? indices : new int[0];
        return new Curve(
                numbers(indices, index -> s.get(index, Measure.MEAN)),
                numbers(banded, lower),
                numbers(banded, upper),
                samples);
    }

    static double[] numbers(int[] indices, IntToDoubleFunction value) {
        double[] numbers = new double[indices.length];
        Arrays.setAll(numbers, i -> Downsampling.rounded(value.applyAsDouble(indices[i]), DIGITS));
        return numbers;
    }
}
