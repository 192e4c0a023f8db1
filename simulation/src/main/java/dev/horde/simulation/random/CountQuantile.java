package dev.horde.simulation.random;

/**
 * The quantile functions of the binomial and Poisson distributions, which turn one uniform variate into an exact draw.
 * An asymptotic expansion around the normal quantile (Giles 2016; Giles and Beentjes 2023) gives the count wherever its
 * error cannot change the whole part. Elsewhere the probabilities are summed. A Poisson is the limit of a binomial with
 * p = 0.
 */
public final class CountQuantile {
    /** The expansion is used from this variance on. */
    public static final double MIN_VARIANCE = 2;

    /**
     * The error of the expansion is below this times (1 + w^2)^2.5 / sd^3 at the normal quantile w. Where |w| is below
     * 3.35, it is also below this times (1 + w^2)^2 / sd^3. The largest factor found on a grid of n, p and counts is
     * 0.0084.
     */
    public static final double ERROR_FACTOR = 0.012;

    /** Probabilities below this share of the largest are too small for any uniform variate to select. */
    private static final double NEGLIGIBLE = 1e-20;

    /** Above this variance, the expansion's error is below the round-off of the mean. */
    private static final double MAX_SUMMED_VARIANCE = 1e10;

    private CountQuantile() {}

    /** Returns NaN unless p is a probability. With no trials the count is 0, whatever p is. */
    public static double binomial(double n, double p, double u) {
        if (n == 0) {
            return 0;
        }
        if (!(p >= 0 && p <= 1 && n > 0 && n < Double.POSITIVE_INFINITY)) {
            return Double.NaN;
        }
        return p > 0.5 ? n - binomial(n, 1 - p, 1 - u) : Math.min(n, quantile(n * p, p, u));
    }

    /** Returns NaN unless the mean is finite and at least 0. */
    public static double poisson(double mean, double u) {
        return mean >= 0 && mean < Double.POSITIVE_INFINITY ? quantile(mean, 0, u) : Double.NaN;
    }

    private static double quantile(double mean, double p, double u) {
        if (u <= 1 - mean) {
            return 0;
        }
        double q = 1 - p;
        double variance = mean * q;
        if (variance >= MIN_VARIANCE) {
            double w = NormalQuantile.of(u);
            double square = w * w;
            double sd = Math.sqrt(variance);
            double x = mean
                    + (sd * w
                            + (2 + 2 * p + (q - p) * square) / 6
                            + w * (14 * p * q - 2 - (1 + 2 * p * q) * square) / (72 * sd)
                            + (p - q) * (2 + p * q) * (16 - square * (7 + 3 * square)) / (1620 * variance));
            double error = ERROR_FACTOR * (1 + square) * (1 + square) * Math.sqrt(1 + square) / (sd * variance);
            if (Math.floor(x + error) <= x - error || variance > MAX_SUMMED_VARIANCE) {
                return Math.max(0, Math.floor(x));
            }
        }
        return bySummation(mean, p, u);
    }

    /** Sums the probabilities relative to that of a count near the mode, so it needs no factorial. */
    private static double bySummation(double mean, double p, double u) {
        double count = Math.floor(mean);
        double weight = 1;
        while (count > 0 && weight > NEGLIGIBLE) {
            weight /= ratio(mean, p, --count);
        }
        double total = 0;
        double last = count;
        for (double term = weight; term > NEGLIGIBLE || last <= mean; term *= ratio(mean, p, last++)) {
            total += term;
        }
        for (double remaining = u * total - weight; remaining > 0 && count < last - 1; remaining -= weight) {
            weight *= ratio(mean, p, count++);
        }
        return count;
    }

    /** The probability of one more than the count, relative to that of the count. */
    private static double ratio(double mean, double p, double count) {
        return (mean - count * p) / ((1 - p) * (count + 1));
    }
}
