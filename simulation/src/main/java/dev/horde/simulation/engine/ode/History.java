package dev.horde.simulation.engine.ode;

import dev.horde.simulation.math.ChebyshevInterpolation;
import java.util.ArrayList;
import java.util.List;

/**
 * The past of the values that a member delays, as one polynomial for each step that it has taken. Before the start
 * there is one more piece, which is constant. Each piece begins at a point of some order, which says how smooth the
 * past is there.
 */
final class History {
    /**
     * The order of a point at which the past is as smooth as any method needs. A jump has the order 0, and a corner 1.
     */
    static final int SMOOTH = 5;

    /** A value has jumped if it differs across a point by more than this fraction. */
    private static final double MIN_JUMP = 1e-6;

    /** A step is sampled at these nodes. */
    static final ChebyshevInterpolation STEP = new ChebyshevInterpolation(5);

    private static final int TERMS = STEP.size();

    /** The coefficients of all elements over one step, in powers of a position from -1 to 1. */
    private static final class Piece {
        final double from;
        final double to;
        final int order;
        final double[] coefficients;

        Piece(double from, double to, int order, double[] coefficients) {
            this.from = from;
            this.to = to;
            this.order = order;
            this.coefficients = coefficients;
        }
    }

    private final List<Piece> pieces = new ArrayList<>();
    private int nextOrder;

    /** Begins again, with these values at all times before the start. */
    void start(double time, double[] values) {
        double[] coefficients = new double[values.length * TERMS];
        for (int element = 0; element < values.length; element++) {
            coefficients[element * TERMS] = values[element];
        }
        pieces.clear();
        pieces.add(new Piece(Double.NEGATIVE_INFINITY, time, SMOOTH, coefficients));
        nextOrder = 0;
    }

    /** The time up to which the past is known. */
    double end() {
        return pieces.get(pieces.size() - 1).to;
    }

    /** Says that the past has at most this order at its present end. */
    void mark(int order) {
        nextOrder = Math.min(nextOrder, order);
    }

    /**
     * Adds a step. {@code samples} has the values of each element at the nodes of {@link #STEP}, and is overwritten.
     */
    void add(double to, double[] samples) {
        for (int first = 0; first < samples.length; first += TERMS) {
            double before = value(pieces.size() - 1, first / TERMS, end());
            if (Math.abs(samples[first] - before)
                    > MIN_JUMP * (Math.abs(before) + Math.abs(samples[first + TERMS - 1]))) {
                mark(0);
            }
            STEP.toCoefficients(samples, first);
        }
        pieces.add(new Piece(end(), to, nextOrder, samples));
        nextOrder = SMOOTH;
    }

    /** Forgets the pieces that end before a time, once they are the greater part. */
    void forgetBefore(double time) {
        int first = indexAt(time);
        if (2 * first > pieces.size()) {
            pieces.subList(0, first).clear();
        }
    }

    /** The piece that holds just after a time. Past the end it is the last. */
    int indexAt(double time) {
        int low = 0;
        for (int high = pieces.size() - 1; low < high; ) {
            int middle = (low + high + 1) >>> 1;
            if (pieces.get(middle).from <= time) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return low;
    }

    double from(int piece) {
        return pieces.get(piece).from;
    }

    double to(int piece) {
        return pieces.get(piece).to;
    }

    /** The order at a piece's beginning. One past the last is the present. */
    int order(int piece) {
        return piece == pieces.size() ? nextOrder : pieces.get(piece).order;
    }

    /** An element's value by the polynomial of a piece, which keeps its end values outside it. */
    double value(int index, int element, double time) {
        Piece piece = pieces.get(index);
        double position = Math.max(-1, 1 - 2 * Math.max(0, piece.to - time) / (piece.to - piece.from));
        return ChebyshevInterpolation.evaluate(piece.coefficients, element * TERMS, TERMS, position);
    }
}
