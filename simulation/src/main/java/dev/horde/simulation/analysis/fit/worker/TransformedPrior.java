package dev.horde.simulation.analysis.fit.worker;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.experiment.UncertainParameter;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.RealDistribution;
import org.apache.commons.math3.distribution.TriangularDistribution;
import org.apache.commons.math3.distribution.UniformRealDistribution;
import org.apache.commons.math3.exception.MathIllegalArgumentException;
import org.apache.commons.math3.special.Erf;

/**
 * The prior and bounds of one fitted quantity, with the coordinate in which searches and chains move. If the quantity
 * is always positive, the coordinate is its logarithm, because rates are usually known to within a factor rather than a
 * difference.
 */
public final class TransformedPrior {
    /** The probability that is cut off each tail of a prior, so that every range is bounded. */
    private static final double TAIL_PROBABILITY = 1e-9;

    /** A range that reaches 0 is searched down to this fraction of its largest magnitude, or of 1 if that is less. */
    private static final double SMALLEST_FRACTION = 1e-16;

    /** A range is wide if its magnitudes differ by more than this factor. */
    private static final double WIDE_RATIO = 1000;

    /** A lognormal prior is cut off this many standard deviations from its median. */
    private static final double LOGNORMAL_SDS = 10;

    /** The exponential of a number beyond this would come near the limits of a double. */
    private static final double MAX_LOGARITHM = 700;

    /** Whether a distribution describes the quantity itself or its logarithm. */
    private enum Scale {
        LINEAR,
        LOG
    }

    private final RealDistribution prior;
    private final boolean flat;
    private final boolean priorOfLogarithm;
    private final boolean logarithmic;
    private final double low;
    private final double high;
    private final double logFlatDensity;

    private TransformedPrior(RealDistribution prior, Scale scale) {
        this.prior = prior;
        priorOfLogarithm = scale == Scale.LOG;
        flat = prior instanceof UniformRealDistribution;
        double lowerBound = flat ? prior.getSupportLowerBound() : prior.inverseCumulativeProbability(TAIL_PROBABILITY);
        logarithmic = priorOfLogarithm || lowerBound > 0;
        double upperBound =
                flat ? prior.getSupportUpperBound() : prior.inverseCumulativeProbability(1 - TAIL_PROBABILITY);
        logFlatDensity = -StrictMath.log(upperBound - lowerBound);
        if (priorOfLogarithm && prior instanceof NormalDistribution normal) {
            low = Math.max(-MAX_LOGARITHM, normal.getMean() - LOGNORMAL_SDS * normal.getStandardDeviation());
            high = Math.min(MAX_LOGARITHM, normal.getMean() + LOGNORMAL_SDS * normal.getStandardDeviation());
        } else {
            // The data may overrule a vague prior by many orders of magnitude, so its tail towards 0 is kept.
            boolean reachesZero = !flat && prior.getSupportLowerBound() == 0;
            low = fromPrior(
                    reachesZero ? Math.min(lowerBound, SMALLEST_FRACTION * Math.min(1, upperBound)) : lowerBound);
            high = fromPrior(upperBound);
        }
    }

    /** Returns the prior of a fitted parameter. Rejects a distribution that has no density. */
    public static TransformedPrior of(UncertainParameter uncertain, double[] parameters) {
        double[] a = uncertain.argumentsAt(parameters);
        try {
            return switch (uncertain.distribution()) {
                case UNIFORM -> new TransformedPrior(new UniformRealDistribution(null, a[0], a[1]), Scale.LINEAR);
                case LOGUNIFORM -> logUniform(a[0], a[1]);
                case NORMAL -> new TransformedPrior(new NormalDistribution(null, a[0], a[1]), Scale.LINEAR);
                case LOGNORMAL -> new TransformedPrior(new NormalDistribution(null, a[0], a[1]), Scale.LOG);
                case GAMMA -> new TransformedPrior(new GammaDistribution(null, a[0], a[1], 1e-14 * a[1]), Scale.LINEAR);
                case BETA -> new TransformedPrior(new BetaDistribution(null, a[0], a[1], 1e-14), Scale.LINEAR);
                case TRIANGULAR ->
                    new TransformedPrior(new TriangularDistribution(null, a[0], a[1], a[2]), Scale.LINEAR);
                case POISSON, CHOICE ->
                    throw new InvalidInputException(
                            ErrorCode.BAD_VALUE,
                            uncertain.span(),
                            "a fitted parameter needs a continuous distribution",
                            "give bounds, and write round(" + uncertain.name()
                                    + ") where the model needs a whole number");
            };
        } catch (MathIllegalArgumentException e) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    uncertain.span(),
                    "this leaves '" + uncertain.name() + "' no room to be fitted",
                    "widen it, or put the value under 'set'");
        }
    }

    static TransformedPrior logUniform(double low, double high) {
        return new TransformedPrior(
                new UniformRealDistribution(null, StrictMath.log(low), StrictMath.log(high)), Scale.LOG);
    }

    public double low() {
        return low;
    }

    public double high() {
        return high;
    }

    public double value(double coordinate) {
        return logarithmic ? StrictMath.exp(coordinate) : coordinate;
    }

    /** Returns the coordinate of a value, or that of the nearest bound if the value is outside them. */
    public double coordinate(double value) {
        return clamp(logarithmic ? StrictMath.log(Math.max(0, value)) : value);
    }

    public double clamp(double coordinate) {
        return Math.max(low, Math.min(high, coordinate));
    }

    public boolean allows(double value) {
        return value >= value(low) && value <= value(high);
    }

    /** Whether the prior is uniform in the quantity or in its logarithm, as it is for bounds. */
    public boolean isFlat() {
        return flat;
    }

    public boolean isLogarithmic() {
        return logarithmic;
    }

    /** Whether the range spans so many orders of magnitude that a search has to try each of them. */
    public boolean isWide() {
        return largestMagnitude() > WIDE_RATIO * smallestMagnitude();
    }

    public double largestMagnitude() {
        return Math.max(Math.abs(value(low)), Math.abs(value(high)));
    }

    /** Returns the smallest absolute value that searches try, other than 0. */
    public double smallestMagnitude() {
        return allows(0)
                ? SMALLEST_FRACTION * Math.min(1, largestMagnitude())
                : Math.min(Math.abs(value(low)), Math.abs(value(high)));
    }

    /** Returns the coordinate below which the prior has this probability. */
    public double quantile(double probability) {
        return clamp(fromPrior(prior.inverseCumulativeProbability(probability)));
    }

    /**
     * Like {@link #quantile}, but uniform in the coordinate if the prior is flat, so that searches start at every order
     * of magnitude.
     */
    public double startCoordinate(double probability) {
        return flat ? low + probability * (high - low) : quantile(probability);
    }

    /** Returns the prior probability below a coordinate. */
    public double cumulativeProbability(double coordinate) {
        return prior.cumulativeProbability(toPrior(coordinate));
    }

    /**
     * Returns the residual that the prior adds to a search: the normal score of the coordinate, or 0 if the prior is
     * flat.
     */
    public double residual(double coordinate) {
        if (prior instanceof NormalDistribution normal) {
            return (toPrior(coordinate) - normal.getMean()) / normal.getStandardDeviation();
        }
        return flat
                ? 0
                : Math.sqrt(2)
                        * Erf.erfInv(2
                                        * Math.max(
                                                TAIL_PROBABILITY / 2,
                                                Math.min(1 - TAIL_PROBABILITY / 2, cumulativeProbability(coordinate)))
                                - 1);
    }

    /** Returns the log density of the coordinate, including the Jacobian of the transformation. */
    public double logDensity(double coordinate) {
        if (!(coordinate >= low && coordinate <= high)) {
            return Double.NEGATIVE_INFINITY;
        }
        double logJacobian = logarithmic && !priorOfLogarithm ? coordinate : 0;
        return logJacobian + (flat ? logFlatDensity : StrictMath.log(prior.density(toPrior(coordinate))));
    }

    private double toPrior(double coordinate) {
        return priorOfLogarithm ? coordinate : value(coordinate);
    }

    private double fromPrior(double value) {
        return logarithmic && !priorOfLogarithm ? StrictMath.log(value) : value;
    }
}
