package dev.horde.simulation.math;

import java.util.stream.DoubleStream;

/**
 * Compensated summation from the first term to the last (Kahan 1965). It replaces {@link DoubleStream#sum}, whose order
 * of additions is not specified and so may differ between versions of Java.
 */
public final class KahanSum {
    private KahanSum() {}

    public static double of(DoubleStream terms) {
        return of(terms.toArray());
    }

    public static double of(double[] terms) {
        double sum = 0;
        double error = 0;
        double plainSum = 0;
        for (double term : terms) {
            double corrected = term - error;
            double next = sum + corrected;
            error = (next - sum) - corrected;
            sum = next;
            plainSum += term;
        }
        // The error of an infinite sum is NaN, which must not hide the infinity.
        return Double.isNaN(sum - error) ? plainSum : sum - error;
    }
}
