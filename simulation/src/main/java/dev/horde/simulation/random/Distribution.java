package dev.horde.simulation.random;

import java.util.Locale;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.special.Gamma;

/** The probability distributions from which an uncertain parameter or a duration can be drawn. */
public enum Distribution {
    UNIFORM("low, high", "low at most high"),
    LOGUNIFORM("low, high", "low above 0 and at most high"),
    NORMAL("mean, sd", "an sd of at least 0"),
    LOGNORMAL("meanlog, sdlog", "an sdlog of at least 0"),
    GAMMA("shape, scale", "both above 0"),
    BETA("a, b", "both above 0"),
    TRIANGULAR("low, mode, high", "low <= mode <= high"),
    POISSON("mean", "a mean of at least 0"),
    CHOICE("a, b, ...", "numbers");

    private final String arguments;
    private final String constraint;

    Distribution(String arguments, String constraint) {
        this.arguments = arguments;
        this.constraint = constraint;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    public String usage() {
        return label() + "(" + arguments + ")";
    }

    public String constraint() {
        return constraint;
    }

    public int minArguments() {
        return this == CHOICE || this == POISSON ? 1 : this == TRIANGULAR ? 3 : 2;
    }

    public int maxArguments() {
        return this == CHOICE ? Integer.MAX_VALUE : minArguments();
    }

    public boolean accepts(double[] a) {
        return DoubleStream.of(a).allMatch(x -> this == CHOICE ? !Double.isNaN(x) : Double.isFinite(x))
                && switch (this) {
                    case UNIFORM -> a[0] <= a[1];
                    case LOGUNIFORM -> a[0] > 0 && a[0] <= a[1];
                    case NORMAL, LOGNORMAL -> a[1] >= 0;
                    case GAMMA, BETA -> a[0] > 0 && a[1] > 0;
                    case TRIANGULAR -> a[0] <= a[1] && a[1] <= a[2];
                    case POISSON -> a[0] >= 0;
                    case CHOICE -> true;
                };
    }

    public double draw(double[] a, RandomStream random) {
        return switch (this) {
            case UNIFORM -> a[0] + (a[1] - a[0]) * random.uniform();
            case LOGUNIFORM -> logUniform(a[0], a[1], random.uniform());
            case NORMAL -> a[0] + a[1] * random.normal();
            case LOGNORMAL -> StrictMath.exp(a[0] + a[1] * random.normal());
            case GAMMA -> a[1] * StrictMath.exp(random.logGamma(a[0]));
            case BETA -> 1 / (1 + StrictMath.exp(-random.logGamma(a[0]) + random.logGamma(a[1])));
            case TRIANGULAR -> triangular(a[0], a[1], a[2], random.uniform());
            case POISSON -> PoissonSampler.draw(a[0], random);
            case CHOICE -> a[random.uniformInt(a.length)];
        };
    }

    private static double triangular(double low, double mode, double high, double u) {
        double width = high - low;
        return u * width < mode - low
                ? low + Math.sqrt(u * width * (mode - low))
                : high - Math.sqrt((1 - u) * width * (high - mode));
    }

    private static double logUniform(double low, double high, double fraction) {
        return Double.isFinite(high / low)
                ? low * StrictMath.pow(high / low, fraction)
                : StrictMath.pow(low, 1 - fraction) * StrictMath.pow(high, fraction);
    }

    /** The probability of a value above x. */
    public double survival(double[] a, double x) {
        return switch (this) {
            case UNIFORM -> x >= a[1] ? 0 : x <= a[0] ? 1 : (a[1] - x) / (a[1] - a[0]);
            case LOGUNIFORM -> x >= a[1] ? 0 : x <= a[0] ? 1 : StrictMath.log(a[1] / x) / StrictMath.log(a[1] / a[0]);
            case NORMAL -> a[1] == 0 ? (x < a[0] ? 1 : 0) : Erf.erfc((x - a[0]) / (a[1] * Math.sqrt(2))) / 2;
            case LOGNORMAL -> x <= 0 ? 1 : NORMAL.survival(a, StrictMath.log(x));
            case GAMMA -> x <= 0 ? 1 : Gamma.regularizedGammaQ(a[0], x / a[1]);
            case BETA -> x <= 0 ? 1 : x >= 1 ? 0 : Beta.regularizedBeta(1 - x, a[1], a[0]);
            case TRIANGULAR ->
                x >= a[2]
                        ? 0
                        : x <= a[0]
                                ? 1
                                : x < a[1]
                                        ? 1 - (x - a[0]) * (x - a[0]) / ((a[2] - a[0]) * (a[1] - a[0]))
                                        : (a[2] - x) * (a[2] - x) / ((a[2] - a[0]) * (a[2] - a[1]));
            case POISSON -> x < 0 ? 1 : Gamma.regularizedGammaP(Math.floor(x) + 1, a[0]);
            case CHOICE ->
                (double) DoubleStream.of(a).filter(value -> value > x).count() / a.length;
        };
    }
}
