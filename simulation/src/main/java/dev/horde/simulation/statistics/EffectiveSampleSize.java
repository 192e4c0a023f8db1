package dev.horde.simulation.statistics;

import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;

/** Estimators of the effective sample size of the mean of equally long Markov chains. It is NaN for a constant. */
final class EffectiveSampleSize {
    private EffectiveSampleSize() {}

    /** For long chains. It sums the autocorrelations by Geyer's initial monotone sequence (1992). */
    static double fromAutocorrelations(double[][] chains) {
        ChainVariances variances = ChainVariances.of(chains);
        if (!(variances.total() > 0)) {
            return Double.NaN;
        }
        double[] correlations = meanAutocovariances(chains);
        for (int lag = 0; lag < correlations.length; lag++) {
            correlations[lag] = lag == 0 ? 1 : 1 - (variances.within() - correlations[lag]) / variances.total();
        }
        double time = -1;
        double smallestPair = Double.POSITIVE_INFINITY;
        for (int lag = 0; lag + 1 < correlations.length; lag += 2) {
            double pair = correlations[lag] + correlations[lag + 1];
            if (pair <= 0) {
                // Ending on an even lag lowers the variance of the estimate for antithetic chains.
                time += Math.max(0, correlations[lag]);
                break;
            }
            smallestPair = Math.min(smallestPair, pair);
            time += 2 * smallestPair;
        }
        double draws = (double) chains.length * variances.length();
        return draws / Math.max(time, 1 / StrictMath.log10(draws));
    }

    /**
     * For many chains of any length. The variance of their means measures the error directly, to within a factor of
     * about 1 ± sqrt(2 / chains).
     */
    static double fromChainMeans(double[][] chains) {
        ChainVariances variances = ChainVariances.of(chains);
        return chains.length * variances.total() / variances.ofMeans();
    }

    /** Returns for each lag the mean of the chains' autocovariances, from the sum of their power spectra. */
    private static double[] meanAutocovariances(double[][] chains) {
        int length = chains[0].length;
        int padded = 4 * Integer.highestOneBit(length - 1);
        double[][] power = new double[2][padded];
        // Two chains share a transform as its real and imaginary parts. Their cross terms end up imaginary.
        for (int first = 0; first < chains.length; first += 2) {
            double[][] parts = new double[2][padded];
            for (int part = 0; part < 2 && first + part < chains.length; part++) {
                double[] chain = chains[first + part];
                double mean = ChainVariances.mean(chain);
                for (int i = 0; i < length; i++) {
                    parts[part][i] = chain[i] - mean;
                }
            }
            FastFourierTransformer.transformInPlace(parts, DftNormalization.STANDARD, TransformType.FORWARD);
            for (int i = 0; i < padded; i++) {
                power[0][i] += parts[0][i] * parts[0][i] + parts[1][i] * parts[1][i];
            }
        }
        FastFourierTransformer.transformInPlace(power, DftNormalization.STANDARD, TransformType.INVERSE);
        double[] covariances = new double[length];
        for (int lag = 0; lag < length; lag++) {
            covariances[lag] = power[0][lag] / length / chains.length;
        }
        return covariances;
    }
}
