package dev.horde.simulation.math;

import java.util.stream.IntStream;

/**
 * Polynomial interpolation of a low degree at the Chebyshev points of the second kind, which go from -1 to 1.
 * Immutable.
 */
public final class ChebyshevInterpolation {
    private final double[] nodes;

    public ChebyshevInterpolation(int degree) {
        nodes = IntStream.rangeClosed(0, degree)
                .mapToDouble(i -> StrictMath.sin(Math.PI * (2 * i - degree) / (2 * degree)))
                .toArray();
    }

    /** The number of nodes, which is that of the coefficients. */
    public int size() {
        return nodes.length;
    }

    public double node(int index) {
        return nodes[index];
    }

    /** The point of an interval that corresponds to a node. The ends are exact. */
    public double node(int index, double from, double to) {
        return index == nodes.length - 1 ? to : from + (to - from) * (nodes[index] + 1) / 2;
    }

    /**
     * Replaces the values at the nodes, from {@code first} on, with the coefficients of the powers. This is the
     * algorithm of Björck and Pereyra (1970), by which equal values give exactly a constant.
     */
    public void toCoefficients(double[] values, int first) {
        int last = nodes.length - 1;
        for (int k = 0; k < last; k++) {
            for (int i = last; i > k; i--) {
                values[first + i] = (values[first + i] - values[first + i - 1]) / (nodes[i] - nodes[i - k - 1]);
            }
        }
        for (int k = last - 1; k >= 0; k--) {
            for (int i = k; i < last; i++) {
                values[first + i] -= nodes[k] * values[first + i + 1];
            }
        }
    }

    public static double evaluate(double[] coefficients, int first, int count, double x) {
        double sum = coefficients[first + count - 1];
        for (int power = count - 2; power >= 0; power--) {
            sum = sum * x + coefficients[first + power];
        }
        return sum;
    }
}
