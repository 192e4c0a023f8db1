package dev.horde.simulation.engine.ode;

import dev.horde.simulation.engine.runtime.DelayLowering;
import dev.horde.simulation.math.ChebyshevInterpolation;
import dev.horde.simulation.model.TimeGrid;
import java.util.Arrays;

/**
 * The part of the {@link History} that the elements with one lag read next, as one polynomial for each. The solver
 * stops where the window ends. With adaptive steps, a window takes in as many steps of the past as its polynomials can
 * follow within the tolerance. So it ends at any jump or corner that matters, which is thus carried forward by the lag.
 * With fixed steps it is one step long, or ends at a discontinuity that the history has recorded.
 */
final class DelayWindow {
    private static final ChebyshevInterpolation NODES = new ChebyshevInterpolation(DelayLowering.DEGREE);
    private static final int TERMS = NODES.size();

    /**
     * An error that lasts for a small part of the lag has little effect, so a short window may have up to this many
     * times the tolerance. That also covers the solver's own error, by which its steps do not join smoothly.
     */
    private static final double MAX_ALLOWANCE = 100;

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

    /** With fixed steps, the order of the past at the far end. */
    int farOrder;

    /** The pieces of the history at those ends. */
    private int first;

    private int last;

    /** It is -1 if a growing lag moves the delayed time backwards, and otherwise 1. */
    private int direction;

    private double nextWidth;

    DelayWindow(History history, OdeSettings settings, TimeGrid times, int[] elements) {
        this.history = history;
        this.settings = settings;
        this.times = times;
        this.elements = elements;
        coefficients = new double[elements.length * TERMS];
    }

    /** Begins a member, with the starting values. */
    void start() {
        nextWidth = times.span();
        hold(times.start());
    }

    /** Makes this a window of no width, which holds the values at a time. */
    void hold(double time) {
        near = time;
        far = time;
        farOrder = History.SMOOTH;
        Arrays.fill(coefficients, 0);
        for (int i = 0; i < elements.length; i++) {
            coefficients[i * TERMS] = history.value(history.indexAt(time), elements[i], time);
        }
    }

    /** Fits the longest window from a time in the past that is within the tolerance. */
    void fit(double from, boolean backwards, double roundOff) {
        if (!open(from, backwards, nextWidth, roundOff)) {
            return;
        }
        if (!isWithinTolerance()) {
            // One piece is a polynomial already.
            int good = first;
            for (int bad = last; Math.abs(bad - good) > 1; ) {
                endWith((good + bad) / 2);
                good = isWithinTolerance() ? last : good;
                bad = good == last ? bad : last;
            }
            if (last != good) {
                endWith(good);
            }
        }
        nextWidth = Math.min(times.span(), Math.max(nextWidth / 2, 1.5 * Math.abs(far - near)));
    }

    /** Fits a window for one fixed step. It ends early at a discontinuity of at most this order. */
    void fitStep(double from, boolean backwards, double step, int maxOrder, double roundOff) {
        if (!open(from, backwards, step, roundOff)) {
            return;
        }
        for (int piece = first; piece != last; piece += direction) {
            if (orderAfter(piece) <= maxOrder) {
                endWith(piece);
                break;
            }
        }
        farOrder = Math.abs(far - endOf(last)) <= roundOff ? orderAfter(last) : History.SMOOTH;
    }

    /**
     * Fits a window of at most this width. Returns false if there is too little past, so that a value is held instead.
     */
    private boolean open(double from, boolean backwards, double width, double roundOff) {
        double minWidth = Math.max(MIN_WIDTH * times.span(), 8 * roundOff);
        if (!backwards && history.end() - from < minWidth) {
            hold(from);
            far = from + minWidth;
            return false;
        }
        near = from;
        direction = backwards ? -1 : 1;
        first = history.indexAt(from + direction * roundOff);
        boolean isBeforeStart = history.from(first) == Double.NEGATIVE_INFINITY && !backwards;
        far = isBeforeStart ? history.to(first) : Math.min(history.end(), from + direction * Math.max(minWidth, width));
        int atFar = history.indexAt(far - direction * roundOff);
        last = backwards ? Math.min(first, atFar) : Math.max(first, atFar);
        interpolate();
        return true;
    }

    private void endWith(int piece) {
        last = piece;
        far = endOf(piece);
        interpolate();
    }

    private double endOf(int piece) {
        return direction > 0 ? history.to(piece) : history.from(piece);
    }

    private int orderAfter(int piece) {
        return history.order(direction > 0 ? piece + 1 : piece);
    }

    private void interpolate() {
        int piece = Math.min(first, last);
        for (int node = 0; node < TERMS; node++) {
            double time = NODES.node(node, Math.min(near, far), Math.max(near, far));
            while (piece < Math.max(first, last) && history.to(piece) < time) {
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
    private boolean isWithinTolerance() {
        double from = Math.min(near, far);
        double to = Math.max(near, far);
        double allowance = Math.max(1, Math.min(MAX_ALLOWANCE, (history.end() - from) / (to - from)));
        for (int piece = Math.min(first, last); piece <= Math.max(first, last) && first != last; piece++) {
            double start = Math.max(from, history.from(piece));
            double width = Math.min(to, history.to(piece)) - start;
            for (int point = 0; point < 3; point++) {
                double time = start + point * width / 2;
                double position = 2 * (time - from) / (to - from) - 1;
                for (int i = 0; i < elements.length; i++) {
                    double error = ChebyshevInterpolation.evaluate(coefficients, i * TERMS, TERMS, position)
                            - history.value(piece, elements[i], time);
                    double size = Math.abs(coefficients[i * TERMS]) + Math.abs(coefficients[i * TERMS + 1]);
                    if (Math.abs(error) > allowance * (settings.rtol() * size + settings.atolOfDelays())) {
                        return false;
                    }
                }
            }
        }
        return true;
    }
}
