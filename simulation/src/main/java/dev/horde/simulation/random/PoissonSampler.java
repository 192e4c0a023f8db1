package dev.horde.simulation.random;

/**
 * Samples the Poisson distribution, by inversion for small means and by Hörmann's transformed rejection (1993) for
 * larger ones.
 */
public final class PoissonSampler {
    private static final double MIN_REJECTION_MEAN = 10;
    private static final int TABLE_SIZE = 32;
    private static final double[] LOG_FACTORIAL = new double[TABLE_SIZE];

    static {
        for (int k = 2; k < TABLE_SIZE; k++) {
            LOG_FACTORIAL[k] = LOG_FACTORIAL[k - 1] + StrictMath.log(k);
        }
    }

    private PoissonSampler() {}

    /** The mean must be finite. Returns 0 if the mean is 0 or negative. */
    public static double draw(double mean, RandomStream random) {
        if (mean <= 0) {
            return 0;
        }
        return mean < MIN_REJECTION_MEAN ? byInversion(mean, random.uniform()) : byRejection(mean, random);
    }

    private static double byInversion(double mean, double uniform) {
        double mass = StrictMath.exp(-mean);
        double remaining = uniform - mass;
        int k = 0;
        while (remaining > 0 && mass > 1e-18) {
            mass *= mean / ++k;
            remaining -= mass;
        }
        return k;
    }

    private static double byRejection(double mean, RandomStream random) {
        double b = 0.931 + 2.53 * Math.sqrt(mean);
        double a = -0.059 + 0.02483 * b;
        double squeeze = 0.9277 - 3.6224 / (b - 2);
        while (true) {
            double u = random.uniform() - 0.5;
            double v = random.uniform();
            double edge = 0.5 - Math.abs(u);
            double k = Math.floor((2 * a / edge + b) * u + mean + 0.43);
            if (edge >= 0.07 && v <= squeeze) {
                return k;
            }
            if (k >= 0
                    && (edge >= 0.013 || v <= edge)
                    && StrictMath.log(v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b))
                            <= logMass(k, mean)) {
                return k;
            }
        }
    }

    /**
     * The logarithm of the probability of k. For large k it uses Stirling's series, arranged so that large terms do not
     * cancel when the mean is huge.
     */
    private static double logMass(double k, double mean) {
        if (k < TABLE_SIZE) {
            return k * StrictMath.log(mean) - mean - LOG_FACTORIAL[(int) k];
        }
        double correction = (1.0 / 12 - (1.0 / 360 - 1 / (1260 * k * k)) / (k * k)) / k;
        return (k - mean)
                - k * StrictMath.log1p((k - mean) / mean)
                - 0.5 * StrictMath.log(2 * Math.PI * k)
                - correction;
    }
}
