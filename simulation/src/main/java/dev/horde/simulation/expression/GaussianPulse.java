package dev.horde.simulation.expression;

/** A Gaussian bump in time of height 1. With a period it comes again at each centre + k period, for k = 1, 2, ... */
public final class GaussianPulse {
    /** Standard deviations from the centre at which a bump, at 1e-14, no longer counts. */
    private static final double REACH = 8;
    /** Neighbours added on each side where the width is not known yet: enough for an sd of half the period. */
    private static final int DEFAULT_NEIGHBOURS = 4;

    private static final int MAX_NEIGHBOURS = 50;

    private GaussianPulse() {}

    /** The pulse in ordinary operations. Bumps that overlap add up. */
    static Expr expand(Expr pulse) {
        Expr sd = pulse.arg(2);
        Expr period = pulse.arg(3);
        Expr nearest = nearest(pulse);
        Expr sum = bump(pulse, nearest);
        int neighbours = period.is(Double.POSITIVE_INFINITY) ? 0 : DEFAULT_NEIGHBOURS;
        if (sd.isConstant() && period.isConstant()) {
            neighbours = (int) Math.min(MAX_NEIGHBOURS, Math.ceil(REACH * sd.value() / period.value() - 0.5));
        }
        for (int j = 1; j <= neighbours; j++) {
            sum = sum.plus(bump(pulse, nearest.plus(j)))
                    .plus(Expr.of(j).atMost(nearest).choose(bump(pulse, nearest.minus(j)), Expr.ZERO));
        }
        return sum;
    }

    /** A staircase with a step at each standard deviation of the bump. A solver that stops at each cannot miss it. */
    public static Expr breakpoints(Expr pulse) {
        return deviations(pulse, nearest(pulse))
                .max(Expr.of(-REACH - 1))
                .min(Expr.of(REACH))
                .floor();
    }

    private static Expr nearest(Expr pulse) {
        Expr period = pulse.arg(3);
        return period.is(Double.POSITIVE_INFINITY)
                ? Expr.ZERO
                : pulse.arg(0)
                        .minus(pulse.arg(1))
                        .over(period)
                        .plus(0.5)
                        .max(Expr.ZERO)
                        .floor();
    }

    private static Expr deviations(Expr pulse, Expr repeat) {
        Expr centre = pulse.arg(1).plus(repeat.choose(repeat.times(pulse.arg(3)), Expr.ZERO));
        return pulse.arg(0).minus(centre).over(pulse.arg(2));
    }

    private static Expr bump(Expr pulse, Expr repeat) {
        return Expr.apply(Op.EXP, deviations(pulse, repeat).squared().times(-0.5));
    }
}
