package dev.horde.simulation.math;

import java.util.Arrays;
import java.util.function.BiConsumer;

/** The restarted generalised minimal residual method of Saad and Schultz (1986), for one thread. */
public final class Gmres {
    private static final int RESTART = 30;
    private static final int MAX_RESTARTS = 8;

    private final double[][] basis = new double[RESTART + 1][0];
    private final double[][] hessenberg = new double[RESTART][RESTART + 1];
    private final double[] cosines = new double[RESTART];
    private final double[] sines = new double[RESTART];
    private final double[] residuals = new double[RESTART + 1];

    /**
     * Solves A x = b in place, until the residual's Euclidean norm is below a tolerance. {@code operator} writes A times
     * its first argument to its second. Returns whether it converged.
     */
    public boolean solve(BiConsumer<double[], double[]> operator, double[] x, double tolerance) {
        double[] b = x.clone();
        for (int restart = 0; restart < MAX_RESTARTS; restart++) {
            double[] residual = vector(0, x.length);
            operator.accept(x, residual);
            Arrays.setAll(residual, i -> b[i] - residual[i]);
            residuals[0] = normalise(residual);
            int size = 0;
            while (size < RESTART && Math.abs(residuals[size]) > tolerance) {
                extend(operator, size++);
            }
            boolean converged = Math.abs(residuals[size]) <= tolerance;
            for (int k = size - 1; k >= 0; k--) {
                double coefficient = residuals[k] / hessenberg[k][k];
                addMultiple(x, coefficient, basis[k]);
                for (int j = 0; j < k; j++) {
                    residuals[j] -= coefficient * hessenberg[k][j];
                }
            }
            if (converged || size == 0) {
                return converged;
            }
        }
        return false;
    }

    /** Adds a vector to the basis by modified Gram-Schmidt, and keeps the matrix triangular by Givens rotations. */
    private void extend(BiConsumer<double[], double[]> operator, int k) {
        double[] next = vector(k + 1, basis[k].length);
        double[] column = hessenberg[k];
        operator.accept(basis[k], next);
        for (int j = 0; j <= k; j++) {
            column[j] = dot(next, basis[j]);
            addMultiple(next, -column[j], basis[j]);
        }
        double length = normalise(next);
        for (int j = 0; j < k; j++) {
            double rotated = cosines[j] * column[j] + sines[j] * column[j + 1];
            column[j + 1] = cosines[j] * column[j + 1] - sines[j] * column[j];
            column[j] = rotated;
        }
        double diagonal = Math.sqrt(column[k] * column[k] + length * length);
        cosines[k] = column[k] / diagonal;
        sines[k] = length / diagonal;
        column[k] = diagonal;
        residuals[k + 1] = -sines[k] * residuals[k];
        residuals[k] *= cosines[k];
    }

    private double[] vector(int k, int length) {
        if (basis[k].length != length) {
            basis[k] = new double[length];
        }
        return basis[k];
    }

    private static double normalise(double[] x) {
        double norm = Math.sqrt(dot(x, x));
        double factor = norm == 0 ? 0 : 1 / norm;
        for (int i = 0; i < x.length; i++) {
            x[i] *= factor;
        }
        return norm;
    }

    private static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }

    private static void addMultiple(double[] x, double factor, double[] other) {
        for (int i = 0; i < x.length; i++) {
            x[i] += factor * other[i];
        }
    }
}
