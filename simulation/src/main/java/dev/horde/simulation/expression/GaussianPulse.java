package dev.horde.simulation.expression;

/** A Gaussian pulse in time, of height 1. If it has a period, it repeats at centre + k * period, for k = 1, 2, ... */
public final class GaussianPulse {
    /**
     * The distance from the centre, in standard deviations, at which a pulse has fallen to about 1e-14 and is ignored.
     */
    private static final double CUTOFF_SDS = 8;
    /**
     * The number of neighbouring repeats that are added on each side if the width is not known yet. It is enough for an
     * sd of half the period.
     */
    private static final int DEFAULT_NEIGHBOURS = 4;

    private static final int MAX_NEIGHBOURS = 50;

    private GaussianPulse() {}

    /** Expands the pulse into ordinary operations. Overlapping repeats are added together. */
    static Expr expand(Expr pulse) {
        Expr sd = pulse.arg(2);
        Expr period = pulse.arg(3);
        Expr nearest = nearestRepeat(pulse);
        Expr sum = gaussian(pulse, nearest);
        int neighbours = period.is(Double.POSITIVE_INFINITY) ? 0 : DEFAULT_NEIGHBOURS;
        if (sd.isConstant() && period.isConstant()) {
            neighbours = (int) Math.min(MAX_NEIGHBOURS, Math.ceil(CUTOFF_SDS * sd.value() / period.value() - 0.5));
        }
        for (int j = 1; j <= neighbours; j++) {
            sum = sum.plus(gaussian(pulse, nearest.plus(j)))
                    .plus(Expr.of(j).atMost(nearest).select(gaussian(pulse, nearest.minus(j)), Expr.ZERO));
        }
        return sum;
    }

    /**
     * Returns a step function that changes at each standard deviation from the pulse's centre. A solver that treats
     * each change as a breakpoint cannot miss the pulse.
     */
    public static Expr breakpoints(Expr pulse) {
        return zScore(pulse, nearestRepeat(pulse))
                .max(Expr.of(-CUTOFF_SDS - 1))
                .min(Expr.of(CUTOFF_SDS))
                .floor();
    }

    private static Expr nearestRepeat(Expr pulse) {
        Expr period = pulse.arg(3);
        return period.is(Double.POSITIVE_INFINITY)
                ? Expr.ZERO
                : pulse.arg(0)
                        .minus(pulse.arg(1))
                        .dividedBy(period)
                        .plus(0.5)
                        .max(Expr.ZERO)
                        .floor();
    }

    private static Expr zScore(Expr pulse, Expr repeat) {
        Expr centre = pulse.arg(1).plus(repeat.select(repeat.times(pulse.arg(3)), Expr.ZERO));
        return pulse.arg(0).minus(centre).dividedBy(pulse.arg(2));
    }

    private static Expr gaussian(Expr pulse, Expr repeat) {
        return Expr.apply(Op.EXP, zScore(pulse, repeat).squared().times(-0.5));
    }
}
