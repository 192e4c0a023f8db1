package dev.horde.simulation.statistics;

/**
 * The analysis of variance of equally long Markov chains (Gelman and Rubin 1992).
 *
 * @param within the mean of the chains' own variances
 * @param ofMeans the variance of the chains' means
 */
record ChainVariances(int length, double within, double ofMeans) {
    static ChainVariances of(double[][] chains) {
        double[] means = new double[chains.length];
        double within = 0;
        for (int c = 0; c < chains.length; c++) {
            means[c] = mean(chains[c]);
            within += variance(chains[c], means[c]);
        }
        return new ChainVariances(chains[0].length, within / chains.length, variance(means, mean(means)));
    }

    /** The estimate of the variance of the stationary distribution. */
    double total() {
        return within * (length - 1) / length + ofMeans;
    }

    double rHat() {
        return Math.sqrt(total() / within);
    }

    /** Sums the differences from the first value, so that the mean of equal values is exact. */
    static double mean(double[] values) {
        double sum = 0;
        for (double value : values) {
            sum += value - values[0];
        }
        return values[0] + sum / values.length;
    }

    private static double variance(double[] values, double mean) {
        double squares = 0;
        for (double value : values) {
            squares += (value - mean) * (value - mean);
        }
        return squares / (values.length - 1);
    }
}
