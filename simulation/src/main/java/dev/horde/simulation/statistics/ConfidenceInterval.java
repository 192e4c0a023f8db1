package dev.horde.simulation.statistics;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.math3.distribution.TDistribution;

/** A 95% confidence interval. Its ends are NaN if it is undefined. */
public record ConfidenceInterval(double lower, double upper) {
    private static final int MAX_DEGREES_OF_FREEDOM = 10_000;
    private static final Map<Integer, Double> CRITICAL_VALUES = new ConcurrentHashMap<>();

    /**
     * Returns the interval from Student's t distribution, for an estimate that is based on the given number of members.
     */
    public static ConfidenceInterval around(double estimate, double standardError, int members) {
        double halfWidth = standardError == 0
                ? 0
                : members < 2
                        ? Double.NaN
                        : standardError
                                * CRITICAL_VALUES.computeIfAbsent(
                                        Math.min(members - 1, MAX_DEGREES_OF_FREEDOM),
                                        degreesOfFreedom -> new TDistribution(null, degreesOfFreedom)
                                                .inverseCumulativeProbability(0.975));
        return new ConfidenceInterval(estimate - halfWidth, estimate + halfWidth);
    }

    public static ConfidenceInterval of(ScenarioStatistics statistics, int index) {
        return around(
                statistics.get(index, ScenarioStatistics.Measure.MEAN),
                statistics.get(index, ScenarioStatistics.Measure.SE),
                statistics.count(index));
    }
}
