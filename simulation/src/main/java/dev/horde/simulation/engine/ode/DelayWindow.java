package dev.horde.simulation.engine.ode;

import dev.horde.simulation.engine.runtime.DelayLowering;
import dev.horde.simulation.math.ChebyshevInterpolation;
import dev.horde.simulation.model.TimeGrid;
import java.util.Arrays;

/**
 * The part of the {@link History} that the elements with one lag read next, as one polynomial for each. The solver stops where
 * the window ends. With adaptive steps it is as long as the polynomials stay within the tolerance. It ends at a discontinuity of
 * the past that would spoil them, and so carries that forward by the lag.
 */
final class DelayWindow {
    private static final ChebyshevInterpolation NODES = new ChebyshevInterpolation(DelayLowering.DEGREE);
    private static final int TERMS = NODES.size();

    /** Two steps of the past need not join more smoothly than this many times the tolerance. */
    private static final double NOISE = 1000;

    /** With fixed steps, discontinuities up to this order are carried forward, which keeps the order of the method. */
    private static final int MAX_FIXED_ORDER = 4;

    /** The shortest window, as a fraction of the run. With a lag below that, the latest value is held. */
    private static final double MIN_WIDTH = 1e-10;

    private final History history;
    private final OdeSettings settings;
    private final TimeGrid times;

    /** The position of each element in the history. */
    private final int[] elements;

    /** Those of each element, one after another. */
    final double[] coefficients;

    /** The end of the window at which the delayed time is now, and the end that it moves towards. */
    double near;

    double far;

    /** The order of the past at the far end. */
    int farOrder;

    private double nextWidth;

    DelayWindow(History history, OdeSettings settings, TimeGrid times, int[] elements) {
        this.history = history;
        this.settings = settings;
        this.times = times;
        this.elements = elements;
        coefficients = new double[elements.length * TERMS];
    }

    void reset() {
        near = Double.NEGATIVE_INFINITY;
        far = Double.NEGATIVE_INFINITY;
        farOrder = History.NO_BREAKPOINT;
        nextWidth = times.span();
    }

    /** Makes this a window of no width, which holds the values at a time. */
    void hold(double time) {
        near = time;
        far = time;
        Arrays.fill(coefficients, 0);
        for (int i = 0; i < elements.length; i++) {
            coefficients[i * TERMS] = history.value(history.indexAt(time), elements[i], time);
        }
    }

    /**
     * Fits the polynomials from a time in the past on. The direction is -1 if a growing lag moves that time backwards.
     * {@code fixedWidth} is the length of the next step, if steps are fixed.
     */
    void fit(double from, int direction, double fixedWidth, double roundOff) {
        double minWidth = Math.max(MIN_WIDTH * times.span(), 8 * roundOff);
        near = from;
        int first = history.indexAt(from + direction * roundOff);
        if (direction > 0 && history.end() - from < minWidth) {
            hold(from);
            far = from + minWidth;
            farOrder = History.NO_BREAKPOINT;
            return;
        }
        double tried = Math.max(minWidth, settings.method().isAdaptive() ? nextWidth : fixedWidth);
        far = history.from(first) == Double.NEGATIVE_INFINITY && direction > 0
                ? history.to(first)
                : Math.min(history.end(), from + direction * tried);
        boolean wasTooLong = false;
        while (true) {
            int last = history.indexAt(far - direction * roundOff);
            last = direction > 0 ? Math.max(first, last) : Math.min(first, last);
            int low = Math.min(first, last);
            int high = Math.max(first, last);
            interpolate(low, high);
            int roughest = roughestJoint(low, high);
            int order = roughest < 0 ? History.NO_BREAKPOINT : history.order(roughest);
            if (roughest < 0 || isGoodEnough(low, high, order)) {
                boolean endsAtJoint =
                        Math.abs(far - (direction > 0 ? history.to(last) : history.from(last))) <= roundOff;
                farOrder = endsAtJoint ? history.order(direction > 0 ? last + 1 : last) : History.NO_BREAKPOINT;
                break;
            }
            wasTooLong |= order >= History.SMOOTH;
            far = history.from(order < History.SMOOTH ? roughest : (low + high + 1) / 2);
        }
        double width = Math.abs(far - near);
        nextWidth = wasTooLong ? 1.25 * width : Math.max(nextWidth, Math.min(times.span(), 1.5 * width));
    }

    /** Returns the piece that begins with the lowest order within the window, or -1 if the window has one piece. */
    private int roughestJoint(int low, int high) {
        int roughest = -1;
        for (int piece = low + 1; piece <= high; piece++) {
            roughest = roughest < 0 || history.order(piece) < history.order(roughest) ? piece : roughest;
        }
        return roughest;
    }

    private boolean isGoodEnough(int low, int high, int order) {
        if (!settings.method().isAdaptive()) {
            return order > MAX_FIXED_ORDER;
        }
        return isWithin(high - low == 1 && order >= History.SMOOTH ? NOISE : 1, low, high);
    }

    private void interpolate(int low, int high) {
        int piece = low;
        for (int node = 0; node < TERMS; node++) {
            double time = NODES.node(node, Math.min(near, far), Math.max(near, far));
            while (piece < high && history.to(piece) < time) {
                piece++;
            }
            for (int i = 0; i < elements.length; i++) {
                coefficients[i * TERMS + node] = history.value(piece, elements[i], time);
            }
        }
        for (int i = 0; i < elements.length; i++) {
            NODES.toCoefficients(coefficients, i * TERMS);
        }
    }

    /** Compares the polynomials with the past at both ends and the middle of each piece. */
    private boolean isWithin(double tolerances, int low, int high) {
        double from = Math.min(near, far);
        double to = Math.max(near, far);
        for (int piece = low; piece <= high; piece++) {
            double start = Math.max(from, history.from(piece));
            double width = Math.min(to, history.to(piece)) - start;
            for (int point = 0; point < 3; point++) {
                double time = start + point * width / 2;
                double position = 2 * (time - from) / (to - from) - 1;
                for (int i = 0; i < elements.length; i++) {
                    double past = history.value(piece, elements[i], time);
                    double size = Math.abs(coefficients[i * TERMS]) + Math.abs(coefficients[i * TERMS + 1]);
                    if (Math.abs(ChebyshevInterpolation.evaluate(coefficients, i * TERMS, TERMS, position) - past)
                            > tolerances * (settings.rtol() * size + settings.atolOfDelays())) {
                        return false;
                    }
                }
            }
        }
        return true;
    }
}
