package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Reproducible exp, log and floor, built only from basic arithmetic and bit operations. They can be vectorised, and
 * produce the same bits on every processor, which the JDK's vector versions do not guarantee. exp and log are accurate
 * to about two units in the last place.
 */
public final class ReproducibleMath {
    /** Adding this to a small number leaves its nearest integer in the low bits of the sum. */
    private static final double ROUNDER = 0x1.8p52;

    /** ln 2 is split into two parts. The first has so few bits that its product with an exponent is exact. */
    private static final double LN2_HIGH = 0x1.62e42feep-1;

    private static final double LN2_LOW = 0x1.a39ef35793c76p-33;
    private static final long ONE_BITS = Double.doubleToLongBits(1);
    private static final long SQRT_HALF_BITS = Double.doubleToLongBits(Math.sqrt(0.5));
    private static final long FRACTION_MASK = (1L << 52) - 1;
    private static final int EXP_DEGREE = 13;
    private static final int LOG_TERMS = 9;

    private ReproducibleMath() {}

    static Expr floor(Expr x) {
        Expr shift = x.lessThan(Expr.ZERO).select(Expr.of(-0x1p52), Expr.of(0x1p52));
        Expr nearest = x.plus(shift).minus(shift);
        return x.abs().lessThan(Expr.of(0x1p52)).select(nearest.minus(x.lessThan(nearest)), x);
    }

    /** Reduces the argument to x = k ln 2 + r with |r| at most ln 2 / 2, and uses the Taylor series of exp(r). */
    static Expr exp(Expr argument) {
        Expr clampedBelow = argument.lessThan(Expr.of(-746)).select(Expr.of(-746), argument);
        Expr x = Expr.of(710).lessThan(clampedBelow).select(Expr.of(710), clampedBelow);
        Expr k = x.multiplyAdd(Expr.of(1 / StrictMath.log(2)), Expr.of(ROUNDER)).minus(ROUNDER);
        Expr r = k.multiplyAdd(Expr.of(-LN2_LOW), k.multiplyAdd(Expr.of(-LN2_HIGH), x));
        Expr nearOne = expm1NearZero(r).plus(1);
        // 2^k is applied as two factors, because it may be out of range when the result is not.
        Expr half = k.multiplyAdd(Expr.of(0.5), Expr.of(ROUNDER)).minus(ROUNDER);
        return nearOne.times(powerOfTwo(half)).times(powerOfTwo(k.minus(half)));
    }

    private static Expr expm1NearZero(Expr x) {
        double[] series = new double[EXP_DEGREE - 1];
        double factorial = 1;
        for (int i = 2; i <= EXP_DEGREE; i++) {
            factorial *= i;
            series[i - 2] = 1 / factorial;
        }
        return polynomial(x, series).multiplyAdd(x.squared(), x);
    }

    static Expr expm1(Expr x) {
        return x.abs().lessThan(Expr.of(StrictMath.log(2) / 2)).select(expm1NearZero(x), exp(x).minus(1));
    }

    /** Adds to log(1 + x) the first-order effect of what the sum lost to rounding. */
    static Expr log1p(Expr x) {
        Expr sum = x.plus(1);
        return log(sum).plus(
                        x.abs().lessThan(Expr.ONE).select(x.minus(sum.minus(1)).dividedBy(sum), Expr.ZERO));
    }

    static Expr log(Expr x) {
        Expr subnormal = x.lessThan(Expr.of(Double.MIN_NORMAL));
        Expr ordinary = logOfNormal(subnormal.select(x.times(0x1p54), x), subnormal.select(Expr.of(54), Expr.ZERO));
        Expr special = Expr.apply(Op.EQ, x, Expr.ZERO)
                .select(Expr.INFINITY.negated(), x.lessThan(Expr.ZERO).select(Expr.of(Double.NaN), x));
        return Expr.ZERO.lessThan(x).and(x.lessThan(Expr.INFINITY)).select(ordinary, special);
    }

    /** The result is accurate to about |y log x| units in the last place. */
    static Expr pow(Expr x, Expr y) {
        Expr half = y.times(0.5);
        Expr powerOfMinusOne = floor(half)
                .lessThan(half)
                .select(floor(y).lessThan(y).select(Expr.of(Double.NaN), Expr.of(-1)), Expr.ONE);
        return y.select(
                exp(y.times(log(x.abs()))).times(x.lessThan(Expr.ZERO).select(powerOfMinusOne, Expr.ONE)), Expr.ONE);
    }

    /** The logarithm of an argument that is known to be positive, finite and not subnormal. */
    public static Expr logOfNormal(Expr x) {
        return logOfNormal(x, Expr.ZERO);
    }

    /**
     * Reduces the argument to x = 2^k m with m within a factor of sqrt(2) of 1, and uses log m = 2 atanh((m - 1) / (m +
     * 1)).
     */
    private static Expr logOfNormal(Expr x, Expr scaledBy) {
        Expr bits = Expr.apply(Op.LONG_ADD, Expr.apply(Op.TO_BITS, x), Expr.ofLong(ONE_BITS - SQRT_HALF_BITS));
        Expr exponent = Expr.apply(
                Op.LONG_OR,
                Expr.apply(Op.SHIFT_RIGHT, bits, Expr.ofLong(52)),
                Expr.ofLong(Double.doubleToLongBits(0x1p52)));
        Expr k = Expr.apply(Op.FROM_BITS, exponent).minus(0x1p52 + 1023).minus(scaledBy);
        Expr m = Expr.apply(
                Op.FROM_BITS,
                Expr.apply(
                        Op.LONG_ADD,
                        Expr.apply(Op.LONG_AND, bits, Expr.ofLong(FRACTION_MASK)),
                        Expr.ofLong(SQRT_HALF_BITS)));
        Expr f = m.minus(1);
        Expr s = f.dividedBy(m.plus(1));
        double[] series = IntStream.rangeClosed(1, LOG_TERMS)
                .mapToDouble(i -> 2.0 / (2 * i + 1))
                .toArray();
        // 2s = f - sf, which keeps the leading term exact.
        Expr logM =
                s.multiplyAdd(polynomial(s.squared(), series).times(s.squared()).minus(f), f);
        return k.multiplyAdd(Expr.of(StrictMath.log(2)), logM);
    }

    private static Expr powerOfTwo(Expr exponent) {
        return Expr.apply(
                Op.FROM_BITS,
                Expr.apply(Op.SHIFT_LEFT, Expr.apply(Op.TO_BITS, exponent.plus(ROUNDER + 1023)), Expr.ofLong(52)));
    }

    /**
     * Evaluates a polynomial by Estrin's scheme, which has short chains of dependent operations. The coefficients start
     * with the constant term.
     */
    public static Expr polynomial(Expr x, double[] coefficients) {
        List<Expr> terms = DoubleStream.of(coefficients).mapToObj(Expr::of).toList();
        for (Expr power = x; terms.size() > 1; power = power.squared()) {
            List<Expr> paired = new ArrayList<>();
            for (int i = 0; i < terms.size(); i += 2) {
                paired.add(i + 1 < terms.size() ? terms.get(i + 1).multiplyAdd(power, terms.get(i)) : terms.get(i));
            }
            terms = paired;
        }
        return terms.get(0);
    }
}
