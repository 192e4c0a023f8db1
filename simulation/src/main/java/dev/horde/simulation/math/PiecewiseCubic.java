package dev.horde.simulation.math;

import java.util.Arrays;

/**
 * A function of time that interpolates points by steps, lines or a natural cubic spline. It is continuous from the
 * right. Immutable.
 */
public final class PiecewiseCubic {
    /** The form of the function between two points. */
    public enum Interpolation {
        STEP,
        LINEAR,
        SPLINE;

        public int degree() {
            return this == SPLINE ? 3 : ordinal();
        }
    }

    /**
     * The form of the function before its first point and after its last. A last step holds for ever, unless it
     * repeats.
     */
    public enum Extrapolation {
        HOLD,
        ZERO,
        REPEAT
    }

    /**
     * The polynomial that holds at some time, in powers of the time since its origin. It is reused, to save allocation.
     */
    public static final class Piece {
        public final double[] coefficients = new double[4];
        public double origin;

        /** Where the next polynomial takes over. */
        public double end;

        /** The next jump or corner. The knots within a spline are neither. */
        public double nextCorner;

        /** The position at which the next search starts. */
        public int index;
    }

    /**
     * A function that drops to 0 does so this long after its last point, relative to its times, so that the point
     * shows.
     */
    private static final double DROP_DELAY = 1e-10;

    private final Interpolation interpolation;
    private final double period;

    /** Piece i goes from {@code starts[i]} to {@code starts[i + 1]}. */
    private final double[] starts;

    /** The coefficient of each power in each piece. */
    private final double[][] coefficients;

    private int pieces;

    /**
     * The times must ascend. The period matters only for {@link Extrapolation#REPEAT}, and must then reach from the
     * first time to the last. A line or a spline that repeats returns to its first value at the end of the period.
     */
    public PiecewiseCubic(
            double[] times, double[] values, Interpolation interpolation, Extrapolation outside, double period) {
        this.interpolation = interpolation;
        boolean repeats = outside == Extrapolation.REPEAT;
        this.period = repeats ? period : Double.POSITIVE_INFINITY;
        boolean closes = repeats && times[times.length - 1] < times[0] + period;
        double[] x = closes ? appended(times, times[0] + period) : times;
        double[] y = closes ? appended(values, values[0]) : values;
        int last = x.length - 1;
        starts = new double[x.length + 3];
        coefficients = new double[interpolation.degree() + 1][starts.length];
        double[] curvature = interpolation == Interpolation.SPLINE ? secondDerivatives(x, y) : new double[x.length];
        if (!repeats) {
            addConstant(Double.NEGATIVE_INFINITY, outside == Extrapolation.ZERO ? 0 : y[0]);
        }
        for (int i = 0; i < last; i++) {
            if (interpolation == Interpolation.STEP || (interpolation == Interpolation.LINEAR && y[i] == y[i + 1])) {
                addConstant(x[i], y[i]);
            } else {
                double h = x[i + 1] - x[i];
                double slope = (y[i + 1] - y[i]) / h - h * (2 * curvature[i] + curvature[i + 1]) / 6;
                add(x[i], y[i], slope, curvature[i] / 2, (curvature[i + 1] - curvature[i]) / (6 * h));
            }
        }
        if (!repeats) {
            addConstant(x[last], y[last]);
        }
        if (outside == Extrapolation.ZERO && interpolation != Interpolation.STEP) {
            addConstant(x[last] + DROP_DELAY * (Math.abs(x[last]) + x[last] - x[0]), 0);
        }
        starts[pieces] = repeats ? times[0] + period : Double.POSITIVE_INFINITY;
    }

    private static double[] appended(double[] numbers, double last) {
        double[] longer = Arrays.copyOf(numbers, numbers.length + 1);
        longer[numbers.length] = last;
        return longer;
    }

    /** Solves the tridiagonal system of a natural spline by the Thomas algorithm. */
    private static double[] secondDerivatives(double[] x, double[] y) {
        double[] second = new double[x.length];
        double[] upper = new double[x.length];
        for (int i = 1; i < x.length - 1; i++) {
            double before = x[i] - x[i - 1];
            double after = x[i + 1] - x[i];
            double pivot = 2 * (before + after) - before * upper[i - 1];
            upper[i] = after / pivot;
            second[i] = (6 * ((y[i + 1] - y[i]) / after - (y[i] - y[i - 1]) / before) - before * second[i - 1]) / pivot;
        }
        for (int i = x.length - 2; i > 0; i--) {
            second[i] -= upper[i] * second[i + 1];
        }
        return second;
    }

    /**
     * A piece that repeats the constant before it is left out, so that a solver does not stop where nothing changes.
     */
    private void addConstant(double start, double value) {
        boolean continues = pieces > 0 && coefficients[0][pieces - 1] == value;
        for (int power = 1; continues && power < coefficients.length; power++) {
            continues = coefficients[power][pieces - 1] == 0;
        }
        if (!continues) {
            add(start, value, 0, 0, 0);
        }
    }

    private void add(double start, double... powers) {
        for (int power = 0; power < coefficients.length; power++) {
            coefficients[power][pieces] = powers[power];
        }
        starts[pieces++] = start;
    }

    public double valueAt(double time) {
        Piece piece = new Piece();
        find(time, time, piece);
        double[] c = piece.coefficients;
        double s = time - piece.origin;
        return c[0] + s * (c[1] + s * (c[2] + s * c[3]));
    }

    /**
     * Finds the piece that holds from {@code time} on. A knot up to {@code reached} counts as passed, which allows for
     * round-off. This takes constant time if the piece is the one that was found last, or the next.
     */
    public void find(double time, double reached, Piece into) {
        boolean repeats = period < Double.POSITIVE_INFINITY;
        double cycle = repeats ? Math.floor((reached - starts[0]) / period) : 0;
        int index = indexAt(reached - shift(cycle), into.index);
        while (starts[index + 1] + shift(cycle) <= reached) {
            index++;
            if (index == pieces) {
                index = 0;
                cycle++;
            }
        }
        double shift = shift(cycle);
        into.index = index;
        into.origin = starts[index] == Double.NEGATIVE_INFINITY ? time : Math.min(time, starts[index] + shift);
        into.end = starts[index + 1] + shift;
        for (int power = 0; power < coefficients.length; power++) {
            into.coefficients[power] = coefficients[power][index];
        }
        into.nextCorner = interpolation == Interpolation.SPLINE ? starts[nextCorner(index, repeats)] + shift : into.end;
        if (interpolation == Interpolation.LINEAR && coefficients[1][index] < 0) {
            keepSign(into);
        }
    }

    private double shift(double cycle) {
        return cycle == 0 ? 0 : cycle * period;
    }

    private int indexAt(double time, int hint) {
        for (int index = hint; index < Math.min(pieces, hint + 2); index++) {
            if (starts[index] <= time && time < starts[index + 1]) {
                return index;
            }
        }
        int found = Arrays.binarySearch(starts, 0, pieces, time);
        return found >= 0 ? found : Math.max(0, -found - 2);
    }

    /** A spline has corners only at its ends, where it meets a constant or its next repeat. */
    private int nextCorner(int index, boolean repeats) {
        if (repeats) {
            return pieces;
        }
        int afterSpline = pieces;
        while (afterSpline > Math.max(1, pieces - 2)
                && coefficients[1][afterSpline - 1] == 0
                && coefficients[3][afterSpline - 1] == 0) {
            afterSpline--;
        }
        return index == 0 || index >= afterSpline ? index + 1 : afterSpline;
    }

    /** Keeps a line that falls to 0 from passing it by round-off, since it may be a rate. */
    private static void keepSign(Piece line) {
        double[] c = line.coefficients;
        double width = line.end - line.origin;
        double last = c[0] + width * c[1];
        if (last < 0 && last > -1e-6 * c[0]) {
            c[1] = Math.nextUp(Math.nextUp(-c[0] / width));
        }
    }
}
