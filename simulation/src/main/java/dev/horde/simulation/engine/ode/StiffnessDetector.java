package dev.horde.simulation.engine.ode;

import dev.horde.simulation.random.RandomStream;
import java.util.Arrays;

/**
 * Stiffness detection: estimates the spectral radius of a member's Jacobian by power iteration with finite differences,
 * as RKC does (Sommeijer, Shampine and Verwer 1997).
 */
final class StiffnessDetector {
    private static final int ITERATIONS = 8;

    private final OdeStepView rows;
    private final JacobianKernels.Workspace bench;
    private final double[] y;
    private final double[] slope;
    private final double[] direction;
    private final double[] nearby;

    StiffnessDetector(OdeStepView rows, JacobianKernels.Workspace bench) {
        this.rows = rows;
        this.bench = bench;
        y = new double[rows.state.length];
        slope = new double[y.length];
        direction = new double[y.length];
        nearby = new double[y.length];
    }

    /** Returns the member's next step size times the spectral radius of its Jacobian, or NaN if it is unknown. */
    double stepTimesRate(int lane) {
        double t = rows.v[rows.time + lane];
        bench.adopt(rows.v, lane);
        rows.read(rows.state, lane, y);
        double nudge = 1e-9 * Math.max(length(y), 1e-6);
        // The first direction is irregular, so that it is unlikely to lack the fastest mode.
        Arrays.setAll(direction, i -> 1 + (RandomStream.mix(i + 1L) >>> 11) * 0x1p-52);
        double rate = 0;
        double before = 0;
        for (int round = 0; round < ITERATIONS && length(direction) > 0; round++) {
            double scale = nudge / length(direction);
            // States are only perturbed upwards, since rates may be undefined below 0. So the negative and the positive
            // components of the direction are applied separately.
            for (int i = 0; i < y.length; i++) {
                nearby[i] = y[i] + Math.max(0, -scale * direction[i]);
            }
            bench.slope(t, nearby, slope);
            for (int i = 0; i < y.length; i++) {
                nearby[i] = y[i] + Math.max(0, scale * direction[i]);
            }
            bench.slope(t, nearby, direction);
            for (int i = 0; i < y.length; i++) {
                direction[i] -= slope[i];
            }
            before = rate;
            rate = length(direction) / nudge;
        }
        // The geometric mean of two iterations, since a complex pair of eigenvalues makes single estimates oscillate.
        return rows.v[rows.step + lane] * Math.sqrt(rate * before);
    }

    private static double length(double[] vector) {
        double squares = 0;
        for (double value : vector) {
            squares += value * value;
        }
        return Math.sqrt(squares);
    }
}
