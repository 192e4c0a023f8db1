package dev.horde.simulation.engine.ode;

/**
 * Dense LU decomposition with partial pivoting, in place and without allocation. Zero multipliers are skipped, so
 * sparse systems cost less.
 */
final class DenseLu {
    final double[][] matrix;

    private final int[] pivots;

    DenseLu(int size) {
        matrix = new double[size][size];
        pivots = new int[size];
    }

    /** A singular matrix produces infinities, which make the step's error estimate too large. */
    void factor() {
        int n = pivots.length;
        for (int k = 0; k < n; k++) {
            int best = k;
            for (int i = k + 1; i < n; i++) {
                best = Math.abs(matrix[i][k]) > Math.abs(matrix[best][k]) ? i : best;
            }
            double[] pivot = matrix[best];
            matrix[best] = matrix[k];
            matrix[k] = pivot;
            pivots[k] = best;
            pivot[k] = 1 / pivot[k];
            for (int i = k + 1; i < n; i++) {
                double[] row = matrix[i];
                if (row[k] != 0) {
                    double multiplier = row[k] * pivot[k];
                    row[k] = multiplier;
                    for (int j = k + 1; j < n; j++) {
                        row[j] -= multiplier * pivot[j];
                    }
                }
            }
        }
    }

    void solve(double[] x) {
        int n = pivots.length;
        for (int i = 0; i < n; i++) {
            double sum = x[pivots[i]];
            x[pivots[i]] = x[i];
            double[] row = matrix[i];
            for (int j = 0; j < i; j++) {
                sum -= row[j] * x[j];
            }
            x[i] = sum;
        }
        for (int i = n - 1; i >= 0; i--) {
            double sum = x[i];
            double[] row = matrix[i];
            for (int j = i + 1; j < n; j++) {
                sum -= row[j] * x[j];
            }
            x[i] = sum * row[i];
        }
    }
}
