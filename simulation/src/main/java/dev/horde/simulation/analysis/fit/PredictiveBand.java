package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.random.CountQuantile;
import dev.horde.simulation.random.NormalQuantile;
import dev.horde.simulation.random.ObservationDistribution;
import dev.horde.simulation.random.RandomStream;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;

/**
 * The 95% interval of a new observation, from the predictions of posterior draws and their observation noise. The noise
 * is stratified, and has the same random numbers at every time, so that the band is as smooth as the curve.
 */
final class PredictiveBand {
    /** Both ends belong to the interval. */
    record Interval(double lower, double upper) {
        boolean holds(double value) {
            return lower <= value && value <= upper;
        }
    }

    private final boolean isNormal;

    /** For each simulated observation, the error of a normal one, or the gamma factor on the mean of a count. */
    private final double[] variates;

    /**
     * @param levels the sd or size of each run, which is not used for the Poisson distribution
     * @param minObservations each run is observed as often as it takes to simulate this many observations
     */
    PredictiveBand(ObservationDistribution distribution, double[] levels, int minObservations, RandomStream random) {
        isNormal = distribution == ObservationDistribution.NORMAL;
        variates = new double[levels.length * ((minObservations + levels.length - 1) / levels.length)];
        for (int k = 0; k < variates.length; k++) {
            double level = levels[k % levels.length];
            variates[k] = switch (distribution) {
                case NORMAL -> level * NormalQuantile.of(stratum(k));
                case NEGATIVE_BINOMIAL -> random.unitGamma(level);
                case POISSON -> 1;
                default -> throw new IllegalArgumentException("a fit has no " + distribution.label() + " noise");
            };
        }
    }

    /** Takes one prediction for each run. Those that are not finite are left out. */
    Interval around(double[] predictions) {
        double[] observed = new double[variates.length];
        Arrays.setAll(observed, k -> {
            double mean = predictions[k % predictions.length];
            return isNormal ? mean + variates[k] : CountQuantile.poisson(Math.max(0, mean) * variates[k], stratum(k));
        });
        // The quantiles are values of the sample, so those of counts are whole numbers.
        Percentile quantiles = new Percentile().withEstimationType(Percentile.EstimationType.R_1);
        quantiles.setData(DoubleStream.of(observed).filter(Double::isFinite).toArray());
        return new Interval(quantiles.evaluate(2.5), quantiles.evaluate(97.5));
    }

    /** The runs are in random order, so they can take evenly spaced probabilities in turn. */
    private double stratum(int index) {
        return (index + 0.5) / variates.length;
    }
}
