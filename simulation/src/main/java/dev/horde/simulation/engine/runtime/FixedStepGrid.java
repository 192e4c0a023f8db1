package dev.horde.simulation.engine.runtime;

/** The times start + k step, as exact decimals where the step is one over a whole number. */
public record FixedStepGrid(double start, double step) {
    /** A time within this share of a step from a grid point is that point. */
    public static final double NEAR = 1e-7;

    /** The number of the last point at or before a time. */
    public long passed(double time) {
        long k = (long) Math.floor((time - start) / step + NEAR);
        return at(k + 1) <= time ? k + 1 : k;
    }

    public double at(long k) {
        double perUnit = Math.rint(1 / step);
        return start + (1 / perUnit == step ? (double) k / perUnit : (double) k * step);
    }

    /** Where the step from a time ends: at the next point, or at the barrier if that comes first or is as good as the same. */
    public double next(double time, double barrier) {
        double point = at(passed(time) + 1);
        return barrier <= point + NEAR * step ? barrier : point;
    }

    /** The length of a step, which is exactly {@code step} for a whole one. */
    public double length(double from, double to) {
        return Math.abs(to - from - step) <= 2 * NEAR * step ? step : to - from;
    }
}
