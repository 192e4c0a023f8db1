package dev.horde.simulation.engine.sampling;

import dev.horde.simulation.codegen.ReproducibleMath;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.random.ObservationDistribution;
import java.util.List;

/**
 * The logarithm of the probability or density of each {@link ObservationDistribution}, as an expression without a
 * branch. It keeps its precision far out in the tails, is minus infinity for a value that cannot occur, and is NaN for
 * arguments that the distribution cannot take.
 */
final class LogDensities {
    private static final Expr IMPOSSIBLE = Expr.INFINITY.negated();
    private static final double LOG_ROOT_TWO_PI = 0.5 * StrictMath.log(2 * Math.PI);

    /** A negative binomial of this size is a Poisson distribution to the last bit, and likewise for a beta-binomial. */
    private static final double MAX_SIZE = 1e30;

    private static final double MIN_SIZE = 1e-100;

    /** Stirling's series is exact to 1e-14 from here on. */
    private static final int STIRLING_SHIFT = 8;

    private static final double[] STIRLING_SERIES = {
        1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188, -691.0 / 360360
    };

    /**
     * With t = 4 / (z + 4), the normal tail beyond z is exp(-z² / 2) t P(2 t - 1). This P interpolates at 21 Chebyshev
     * points, and has a relative error below 1e-14 for all z from 0.
     */
    private static final double[] NORMAL_TAIL = {
        0.18882128260393788,
        0.15197416049296703,
        0.09678435018556342,
        0.04663046449035396,
        0.015099143722014924,
        0.001885047232257905,
        -0.0008699230762275521,
        -0.00040770452231682147,
        3.333592198386409e-05,
        5.77732436115956e-05,
        -4.7620355745122374e-07,
        -8.784626365297799e-06,
        1.762984075135851e-07,
        1.4770767245398216e-06,
        -1.5140174321995062e-07,
        -2.5201459892088956e-07,
        5.990972959951133e-08,
        3.6795092385515435e-08,
        -1.4710413015100455e-08,
        -3.2179057628601948e-09,
        1.8004835124415918e-09
    };

    private LogDensities() {}

    /** {@code logFactorial} is that of {@code y}, for a count. A count's first argument must not be negative. */
    static Expr of(ObservationDistribution distribution, Expr y, Expr logFactorial, List<Expr> arguments) {
        Expr first = arguments.get(0);
        Expr second = arguments.get(1);
        Expr third = arguments.get(2);
        Expr isSd = Expr.ZERO.atMost(second).and(second.isFinite());
        return switch (distribution) {
            case POISSON ->
                onlyIf(first.isFinite(), timesLog(y, first).minus(first).minus(logFactorial));
            case NEGATIVE_BINOMIAL ->
                onlyIf(
                        first.isFinite().and(Expr.ZERO.lessThan(second)),
                        negativeBinomial(y, first, second.min(Expr.of(MAX_SIZE)).max(Expr.of(MIN_SIZE)))
                                .minus(logFactorial));
            case BINOMIAL ->
                onlyIf(
                        first.isFinite().and(isProbability(second)),
                        binomial(y, first, clamped(second), Expr.ZERO).minus(logFactorial));
            case BETA_BINOMIAL ->
                onlyIf(
                        first.isFinite().and(isProbability(second)).and(isProbability(third)),
                        betaBinomial(y, first, clamped(second), clamped(third)).minus(logFactorial));
            case NORMAL -> onlyIf(first.isFinite().and(isSd), normal(y, first, second));
            case LOGNORMAL ->
                onlyIf(
                        first.lessThan(Expr.INFINITY).and(isSd),
                        normal(log(y), first, second).minus(log(y)));
            case ROUNDED_NORMAL -> onlyIf(first.isFinite().and(isSd), roundedNormal(y, first, second));
        };
    }

    private static Expr onlyIf(Expr condition, Expr value) {
        return condition.select(value, Expr.of(Double.NaN));
    }

    private static Expr isProbability(Expr p) {
        return Expr.of(-ObservationDistribution.ROUND_OFF)
                .atMost(p)
                .and(p.atMost(Expr.of(1 + ObservationDistribution.ROUND_OFF)));
    }

    private static Expr clamped(Expr probability) {
        return probability.max(Expr.ZERO).min(Expr.ONE);
    }

    private static Expr log(Expr x) {
        return Expr.apply(Op.LOG, x);
    }

    private static Expr log1p(Expr x) {
        return Expr.apply(Op.LOG1P, x);
    }

    /** The logarithm of x to the power of n, which is 0 if both are. */
    private static Expr timesLog(Expr n, Expr x) {
        return n.select(n.times(log(x)), Expr.ZERO);
    }

    private static Expr negativeBinomial(Expr y, Expr mean, Expr size) {
        return logRisingFactorial(size, y)
                .plus(timesLog(y, mean))
                .minus(size.plus(y).times(log1p(mean.dividedBy(size))));
    }

    private static Expr binomial(Expr y, Expr trials, Expr p, Expr overdispersion) {
        Expr failures = trials.minus(y);
        Expr base = failures.max(Expr.ZERO).plus(1);
        return failures.lessThan(Expr.ZERO)
                .select(
                        IMPOSSIBLE,
                        logRisingFactorial(base, y)
                                .plus(timesLog(y, base.times(p)))
                                .plus(failures.select(failures.times(log1p(p.negated())), Expr.ZERO))
                                .plus(overdispersion));
    }

    private static Expr betaBinomial(Expr y, Expr trials, Expr p, Expr correlation) {
        Expr size =
                Expr.ONE.dividedBy(correlation).minus(1).min(Expr.of(MAX_SIZE)).max(Expr.of(MIN_SIZE));
        Expr least = Expr.of(MIN_SIZE * MIN_SIZE);
        return binomial(
                y,
                trials,
                p,
                logRisingFactorial(size.times(p).max(least), y)
                        .plus(logRisingFactorial(size.times(Expr.ONE.minus(p)).max(least), trials.minus(y)))
                        .minus(logRisingFactorial(size, trials)));
    }

    /** The logarithm of x (x + 1) ... (x + n - 1) / x^n, which does not cancel when x is large. */
    private static Expr logRisingFactorial(Expr x, Expr n) {
        Expr sum = x.plus(n);
        return sum.minus(0.5)
                .times(log1p(n.dividedBy(x)))
                .minus(n)
                .plus(stirlingError(sum).minus(stirlingError(x)));
    }

    /** The logarithm of the gamma function less Stirling's approximation of it. A small x is shifted upwards. */
    private static Expr stirlingError(Expr x) {
        Expr isSmall = x.lessThan(Expr.of(STIRLING_SHIFT));
        Expr shifted = isSmall.select(x.plus(STIRLING_SHIFT), x);
        Expr inverse = Expr.ONE.dividedBy(shifted);
        Expr product = Expr.ONE;
        for (int i = 1; i < STIRLING_SHIFT; i++) {
            product = product.times(x.plus(i).times(inverse));
        }
        Expr correction = x.plus(0.5)
                .times(ReproducibleMath.logOfNormal(x.times(inverse)))
                .plus(ReproducibleMath.logOfNormal(product))
                .plus(STIRLING_SHIFT);
        return ReproducibleMath.polynomial(inverse.squared(), STIRLING_SERIES)
                .times(inverse)
                .minus(isSmall.select(correction, Expr.ZERO));
    }

    /** Without spread there is no density. A value that equals the mean is then certain, and counts as 1. */
    private static Expr normal(Expr y, Expr mean, Expr sd) {
        Expr z = y.minus(mean).dividedBy(sd);
        return sd.select(
                z.squared().times(-0.5).minus(log(sd)).minus(LOG_ROOT_TWO_PI),
                y.notEqualTo(mean).select(IMPOSSIBLE, Expr.ZERO));
    }

    /** The interval that rounds to y is mirrored so that its far end is in the upper tail. */
    private static Expr roundedNormal(Expr y, Expr mean, Expr sd) {
        Expr low = y.select(y.minus(0.5).minus(mean), IMPOSSIBLE);
        Expr high = y.plus(0.5).minus(mean);
        Expr isBelow = low.plus(high).lessThan(Expr.ZERO);
        Expr inverse = Expr.ONE.dividedBy(sd);
        Expr near = isBelow.select(high.negated(), low).times(inverse).min(Expr.of(1e150));
        Expr far = isBelow.select(low.negated(), high).times(inverse).min(Expr.of(1e151));
        Expr holdsMean = near.lessThan(Expr.ZERO);
        Expr nearExponent = near.squared().times(-0.5);
        Expr farTail = scaledTail(far)
                .times(exp(holdsMean
                        .select(far.squared(), far.minus(near).times(far.plus(near)))
                        .times(-0.5)));
        Expr nearTail = scaledTail(near.abs());
        Expr scaled = holdsMean
                .select(Expr.ONE.minus(nearTail.times(exp(nearExponent))), nearTail)
                .minus(farTail);
        return Expr.of(Double.MIN_NORMAL)
                .lessThan(sd)
                .select(
                        log(scaled.max(Expr.ZERO)).plus(holdsMean.select(Expr.ZERO, nearExponent)),
                        low.atMost(Expr.ZERO).and(Expr.ZERO.lessThan(high)).select(Expr.ZERO, IMPOSSIBLE));
    }

    private static Expr exp(Expr x) {
        return Expr.apply(Op.EXP, x);
    }

    /** The normal tail beyond z, times exp(z² / 2). */
    private static Expr scaledTail(Expr z) {
        Expr t = Expr.of(4).dividedBy(z.plus(4));
        return t.times(ReproducibleMath.polynomial(t.multiplyAdd(Expr.of(2), Expr.of(-1)), NORMAL_TAIL));
    }
}
