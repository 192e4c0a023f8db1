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
    private static final long ROOT_HALF_BITS = Double.doubleToLongBits(Math.sqrt(0.5));
    private static final long FRACTION = (1L << 52) - 1;
    private static final int EXP_DEGREE = 13;
    private static final int LOG_TERMS = 9;

    private ReproducibleMath() {}

    static Expr floor(Expr x) {
        Expr shift = x.below(Expr.ZERO).choose(Expr.of(-0x1p52), Expr.of(0x1p52));
        Expr nearest = x.plus(shift).minus(shift);
        return x.abs().below(Expr.of(0x1p52)).choose(nearest.minus(x.below(nearest)), x);
    }

    /** Reduces the argument to x = k ln 2 + r with |r| at most ln 2 / 2, and uses the Taylor series of exp(r). */
    static Expr exp(Expr argument) {
        Expr floored = argument.below(Expr.of(-746)).choose(Expr.of(-746), argument);
        Expr x = Expr.of(710).below(floored).choose(Expr.of(710), floored);
        Expr k = x.timesPlus(Expr.of(1 / StrictMath.log(2)), Expr.of(ROUNDER)).minus(ROUNDER);
        Expr r = k.timesPlus(Expr.of(-LN2_LOW), k.timesPlus(Expr.of(-LN2_HIGH), x));
        double[] series = new double[EXP_DEGREE - 1];
        double factorial = 1;
        for (int i = 2; i <= EXP_DEGREE; i++) {
            factorial *= i;
            series[i - 2] = 1 / factorial;
        }
        Expr nearOne = polynomial(r, series).timesPlus(r.squared(), r).plus(1);
        // 2^k is applied as two factors, because it may be out of range when the result is not.
        Expr half = k.timesPlus(Expr.of(0.5), Expr.of(ROUNDER)).minus(ROUNDER);
        return nearOne.times(powerOfTwo(half)).times(powerOfTwo(k.minus(half)));
    }

    static Expr log(Expr x) {
        Expr tiny = x.below(Expr.of(Double.MIN_NORMAL));
        Expr ordinary = logOfNormal(tiny.choose(x.times(0x1p54), x), tiny.choose(Expr.of(54), Expr.ZERO));
        Expr special = Expr.apply(Op.EQ, x, Expr.ZERO)
                .choose(Expr.INFINITY.negated(), x.below(Expr.ZERO).choose(Expr.of(Double.NaN), x));
        return Expr.ZERO.below(x).and(x.below(Expr.INFINITY)).choose(ordinary, special);
    }

    /** The result is accurate to about |y log x| units in the last place. */
    static Expr pow(Expr x, Expr y) {
        Expr half = y.times(0.5);
        Expr ofMinusOne =
                floor(half).below(half).choose(floor(y).below(y).choose(Expr.of(Double.NaN), Expr.of(-1)), Expr.ONE);
        return y.choose(exp(y.times(log(x.abs()))).times(x.below(Expr.ZERO).choose(ofMinusOne, Expr.ONE)), Expr.ONE);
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
        Expr bits = Expr.apply(Op.WORD_ADD, Expr.apply(Op.TO_BITS, x), Expr.word(ONE_BITS - ROOT_HALF_BITS));
        Expr exponent = Expr.apply(
                Op.WORD_OR,
                Expr.apply(Op.SHIFT_RIGHT, bits, Expr.word(52)),
                Expr.word(Double.doubleToLongBits(0x1p52)));
        Expr k = Expr.apply(Op.FROM_BITS, exponent).minus(0x1p52 + 1023).minus(scaledBy);
        Expr m = Expr.apply(
                Op.FROM_BITS,
                Expr.apply(Op.WORD_ADD, Expr.apply(Op.WORD_AND, bits, Expr.word(FRACTION)), Expr.word(ROOT_HALF_BITS)));
        Expr f = m.minus(1);
        Expr s = f.over(m.plus(1));
        double[] series = IntStream.rangeClosed(1, LOG_TERMS)
                .mapToDouble(i -> 2.0 / (2 * i + 1))
                .toArray();
        // 2s = f - sf, which keeps the leading term exact.
        Expr logM =
                s.timesPlus(polynomial(s.squared(), series).times(s.squared()).minus(f), f);
        return k.timesPlus(Expr.of(StrictMath.log(2)), logM);
    }

    private static Expr powerOfTwo(Expr whole) {
        return Expr.apply(
                Op.FROM_BITS,
                Expr.apply(Op.SHIFT_LEFT, Expr.apply(Op.TO_BITS, whole.plus(ROUNDER + 1023)), Expr.word(52)));
    }

    /**
     * Evaluates a polynomial by Estrin's scheme, which has short chains of dependent operations. The coefficients start
     * with the constant term.
     */
    private static Expr polynomial(Expr x, double[] coefficients) {
        List<Expr> terms = DoubleStream.of(coefficients).mapToObj(Expr::of).toList();
        for (Expr power = x; terms.size() > 1; power = power.squared()) {
            List<Expr> paired = new ArrayList<>();
            for (int i = 0; i < terms.size(); i += 2) {
                paired.add(i + 1 < terms.size() ? terms.get(i + 1).timesPlus(power, terms.get(i)) : terms.get(i));
            }
            terms = paired;
        }
        return terms.get(0);
    }
}
