package dev.horde.simulation.engine.runtime;

/**
 * The time grid start + k * step of a fixed-step method. Where the step is 1 / n for a whole number n, it computes k /
 * n instead, so that the times are exact decimals.
 */
public record FixedStepGrid(double start, double step) {
    /** A time within this fraction of a step from a grid point counts as that point. */
    public static final double TOLERANCE = 1e-7;

    /** Returns the index of the last grid point at or before a time. */
    public long lastIndexAt(double time) {
        long k = (long) Math.floor((time - start) / step + TOLERANCE);
        return at(k + 1) <= time ? k + 1 : k;
    }

    public double at(long k) {
        double perUnit = Math.rint(1 / step);
        return start + (1 / perUnit == step ? (double) k / perUnit : (double) k * step);
    }

    /**
     * Returns the end of the step that starts at {@code time}. That is the next grid point, or {@code limit} if it
     * comes first or is within the tolerance of that point.
     */
    public double next(double time, double limit) {
        double point = at(lastIndexAt(time) + 1);
        return limit <= point + TOLERANCE * step ? limit : point;
    }

    /** Returns the length of a step, which is exactly {@code step} for a full step. */
    public double length(double from, double to) {
        return Math.abs(to - from - step) <= 2 * TOLERANCE * step ? step : to - from;
    }
}
