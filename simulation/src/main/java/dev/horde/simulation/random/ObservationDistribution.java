package dev.horde.simulation.random;

import dev.horde.simulation.diagnostics.NumberText;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** The distributions by which a reported quantity can arise from the state of a model. */
public enum ObservationDistribution {
    POISSON("mean", "a mean of at least 0"),
    NEGATIVE_BINOMIAL("mean, size", "a mean of at least 0 and a size above 0"),
    BINOMIAL("n, p", "an n of at least 0 and a p from 0 to 1"),
    /** Its variance is that of the binomial times 1 + (n - 1) rho. */
    BETA_BINOMIAL("n, p, rho", "an n of at least 0, and a p and a rho from 0 to 1"),
    NORMAL("mean, sd", "an sd of at least 0"),
    LOGNORMAL("meanlog, sdlog", "an sdlog of at least 0"),
    /** A normal variate, rounded to a whole number, with 0 taking all that is below. */
    ROUNDED_NORMAL("mean, sd", "an sd of at least 0");

    /** A probability may be this far outside its range by round-off. */
    public static final double ROUND_OFF = 1e-9;

    private final String arguments;
    private final String constraint;

    ObservationDistribution(String arguments, String constraint) {
        this.arguments = arguments;
        this.constraint = constraint;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    public String usage() {
        return label() + "(" + arguments + ")";
    }

    public int argumentCount() {
        return this == POISSON ? 1 : this == BETA_BINOMIAL ? 3 : 2;
    }

    /** Whether its values are whole numbers from 0. */
    public boolean isCount() {
        return this != NORMAL && this != LOGNORMAL;
    }

    /** The mean for these arguments. For a rounded normal it is that of the normal. */
    public double mean(double first, double second) {
        return hasTrials() ? first * second : this == LOGNORMAL ? StrictMath.exp(first + second * second / 2) : first;
    }

    /** The variance for these arguments. For a rounded normal it is that of the normal. */
    public double variance(double first, double second, double third) {
        return switch (this) {
            case POISSON -> first;
            case NEGATIVE_BINOMIAL -> first + first * first / second;
            case BINOMIAL -> first * second * (1 - second);
            case BETA_BINOMIAL -> first * second * (1 - second) * (1 + (first - 1) * third);
            case NORMAL, ROUNDED_NORMAL -> second * second;
            case LOGNORMAL -> StrictMath.expm1(second * second) * StrictMath.exp(2 * first + second * second);
        };
    }

    /** Describes arguments that the distribution cannot take, as in "poisson(-1), which needs a mean of at least 0". */
    public String describeInvalid(double[] values) {
        return DoubleStream.of(values)
                        .limit(argumentCount())
                        .mapToObj(a -> Double.isNaN(a) ? "not a number" : NumberText.rounded(a, 6))
                        .collect(Collectors.joining(", ", label() + "(", ")"))
                + ", which needs " + constraint;
    }

    /** Whether the first argument is a number of trials, which must be whole. */
    public boolean hasTrials() {
        return this == BINOMIAL || this == BETA_BINOMIAL;
    }

    /** Whether the first argument is a count or the mean of one. */
    public boolean countsFirstArgument() {
        return hasTrials() || this == POISSON || this == NEGATIVE_BINOMIAL;
    }

    /** The first argument as it is used: a count or its mean is at least 0, and a number of trials is whole. */
    public double asCount(double first) {
        return Math.max(0, hasTrials() ? Math.rint(first) : first);
    }

    /** Returns a draw, or NaN if the distribution cannot take these arguments. */
    public double draw(double[] a, RandomStream random) {
        return switch (this) {
            case POISSON -> CountQuantile.poisson(a[0], random.uniform());
            case NEGATIVE_BINOMIAL -> CountQuantile.poisson(a[0] * random.unitGamma(a[1]), random.uniform());
            case BINOMIAL -> CountQuantile.binomial(a[0], probability(a[1]), random.uniform());
            case BETA_BINOMIAL ->
                CountQuantile.binomial(a[0], beta(probability(a[1]), probability(a[2]), random), random.uniform());
            case NORMAL -> Double.isFinite(a[0]) ? normal(a, random) : Double.NaN;
            case LOGNORMAL -> a[0] < Double.POSITIVE_INFINITY ? StrictMath.exp(normal(a, random)) : Double.NaN;
            case ROUNDED_NORMAL -> Math.max(0, Math.floor(NORMAL.draw(a, random) + 0.5));
        };
    }

    private static double normal(double[] a, RandomStream random) {
        return a[1] >= 0 && a[1] < Double.POSITIVE_INFINITY
                ? a[0] + a[1] * NormalQuantile.of(random.uniform())
                : Double.NaN;
    }

    private static double probability(double p) {
        return p >= -ROUND_OFF && p <= 1 + ROUND_OFF ? Math.max(0, Math.min(1, p)) : Double.NaN;
    }

    private static double beta(double mean, double correlation, RandomStream random) {
        if (Double.isNaN(mean + correlation)) {
            return Double.NaN;
        }
        if (correlation == 1) {
            return random.uniform() < mean ? 1 : 0;
        }
        double size = 1 / correlation - 1;
        return mean == 0 || mean == 1 || size == Double.POSITIVE_INFINITY
                ? mean
                : Distribution.BETA.draw(new double[] {mean * size, (1 - mean) * size}, random);
    }
}
