package dev.horde.simulation.statistics;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.math3.distribution.TDistribution;

/** A 95% confidence interval. Its ends are NaN if it is undefined. */
public record ConfidenceInterval(double lower, double upper) {
    private static final int AS_GOOD_AS_NORMAL = 10_000;
    private static final Map<Integer, Double> WIDTHS = new ConcurrentHashMap<>();

    /**
     * Returns the interval from Student's t distribution, for an estimate that is based on the given number of members.
     */
    public static ConfidenceInterval around(double estimate, double standardError, int members) {
        double half = standardError == 0
                ? 0
                : members < 2
                        ? Double.NaN
                        : standardError
                                * WIDTHS.computeIfAbsent(
                                        Math.min(members - 1, AS_GOOD_AS_NORMAL),
                                        freedom ->
                                                new TDistribution(null, freedom).inverseCumulativeProbability(0.975));
        return new ConfidenceInterval(estimate - half, estimate + half);
    }

    public static ConfidenceInterval of(ScenarioStatistics statistics, int cell) {
        return around(
                statistics.get(cell, ScenarioStatistics.Measure.MEAN),
                statistics.get(cell, ScenarioStatistics.Measure.SE),
                statistics.count(cell));
    }
}
