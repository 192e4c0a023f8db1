package dev.horde.simulation.engine.ode;

import dev.horde.simulation.random.RandomStream;
import java.util.Arrays;

/**
 * Stiffness detection: estimates the spectral radius of a member's Jacobian by power iteration with finite differences,
 * as RKC does (Sommeijer, Shampine and Verwer 1997).
 */
final class StiffnessDetector {
    private static final int ITERATIONS = 8;

    private final OdeStepView stepView;
    private final OdeFunction function;
    private final double[] y;
    private final double[] derivatives;
    private final double[] direction;
    private final double[] perturbed;

    StiffnessDetector(OdeStepView stepView, OdeFunction function) {
        this.stepView = stepView;
        this.function = function;
        y = new double[stepView.state.length];
        derivatives = new double[y.length];
        direction = new double[y.length];
        perturbed = new double[y.length];
    }

    /** Returns the member's next step size times the spectral radius of its Jacobian, or NaN if it is unknown. */
    double stepTimesSpectralRadius(int lane) {
        double t = stepView.v[stepView.time + lane];
        function.loadConstants(stepView.v, lane);
        stepView.read(stepView.state, lane, y);
        double perturbation = 1e-9 * Math.max(norm(y), 1e-6);
        // The first direction is irregular, so that it is unlikely to lack the fastest mode.
        Arrays.setAll(direction, i -> 1 + (RandomStream.mix(i + 1L) >>> 11) * 0x1p-52);
        double radius = 0;
        double previousRadius = 0;
        for (int iteration = 0; iteration < ITERATIONS && norm(direction) > 0; iteration++) {
            double scale = perturbation / norm(direction);
            // States are only perturbed upwards, since rates may be undefined below 0. So the negative and the positive
            // components of the direction are applied separately.
            for (int i = 0; i < y.length; i++) {
                perturbed[i] = y[i] + Math.max(0, -scale * direction[i]);
            }
            function.evaluateDerivatives(t, perturbed, derivatives);
            for (int i = 0; i < y.length; i++) {
                perturbed[i] = y[i] + Math.max(0, scale * direction[i]);
            }
            function.evaluateDerivatives(t, perturbed, direction);
            for (int i = 0; i < y.length; i++) {
                direction[i] -= derivatives[i];
            }
            previousRadius = radius;
            radius = norm(direction) / perturbation;
        }
        // The geometric mean of two iterations, since a complex pair of eigenvalues makes single estimates oscillate.
        return stepView.v[stepView.step + lane] * Math.sqrt(radius * previousRadius);
    }

    private static double norm(double[] vector) {
        double squares = 0;
        for (double value : vector) {
            squares += value * value;
        }
        return Math.sqrt(squares);
    }
}
