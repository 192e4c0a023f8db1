package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.diagnostics.NumberText;
import java.util.Optional;
import org.apache.commons.math3.distribution.BinomialDistribution;

/** How many observations lie within their 95% posterior predictive intervals, in sentences. */
public record PredictiveCoverage(int inside, int observations) {
    private static final double NOMINAL = 0.95;

    /** A coverage of at least this is good enough, even if there are so many data that chance cannot explain it. */
    private static final double ADEQUATE = 0.9;

    private static final double SIGNIFICANCE = 0.01;

    public PredictiveCoverage {
        if (inside < 0 || inside > observations || observations == 0) {
            throw new IllegalArgumentException(
                    "a band must hold from none to all of some observations, not " + inside + " of " + observations);
        }
    }

    public PredictiveCoverage plus(PredictiveCoverage other) {
        return new PredictiveCoverage(inside + other.inside, observations + other.observations);
    }

    public String summary() {
        return "The 95% predictive band holds " + counts() + ".";
    }

    /** Whether the band holds less than 90%, and a true 95% band would hold so few less than once in 100 times. */
    public boolean isTooLow() {
        return inside < ADEQUATE * observations
                && new BinomialDistribution(null, observations, NOMINAL).cumulativeProbability(inside) < SIGNIFICANCE;
    }

    /**
     * Returns a warning if the coverage is clearly too low.
     *
     * @param subject what was observed, such as {@code 'cases'} or {@code the data}
     * @param advice whole sentences that say what to do
     */
    public Optional<String> warning(String subject, String advice) {
        return isTooLow()
                ? Optional.of("The 95% predictive band of " + subject + " holds only " + counts()
                        + ". The model misses their shape or understates their scatter, so its intervals and forecasts"
                        + " are too narrow. " + advice)
                : Optional.empty();
    }

    private String counts() {
        // Only a band that holds every observation is said to hold 100%.
        long percent = Math.min(inside < observations ? 99 : 100, Math.round(100.0 * inside / observations));
        return NumberText.grouped(inside) + " of " + NumberText.counted(observations, "observation") + " (" + percent
                + "%)";
    }
}
