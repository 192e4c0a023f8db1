package dev.horde.simulation.engine.ode;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * RODAS, the L-stable Rosenbrock pair of order 4(3) with dense output. Hairer and Wanner (1996), section IV.7. This
 * implementation is for large models: it steps one member at a time.
 */
final class Rodas4Stepper {
    /**
     * The matrix contains 1 / dt, which overflows for the shortest intervals between breakpoints. The state cannot
     * change in an interval shorter than this.
     */
    static final double MIN_STEP = Double.MIN_NORMAL * 0x1p200;

    static final double GAMMA = 0.25;
    static final double[] TIMES = {0, 0.386, 0.21, 0.63, 1, 1};
    static final double[] BY_TIME = {0.25, -0.1043, 0.1035, -0.0362, 0, 0};
    static final double[][] A = {
        {},
        {1.544},
        {0.9466785280815826, 0.2557011698983284},
        {3.314825187068521, 2.896124015972201, 0.9986419139977817},
        {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895},
        {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895, 1}
    };
    static final double[][] C = {
        {},
        {-5.6688},
        {-2.430093356833875, -0.2063599157091915},
        {-0.1073529058151375, -9.594562251023355, -20.47028614809616},
        {7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616},
        {8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054}
    };
    static final double[] QUADRATIC = {
        10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662
    };
    static final double[] CUBIC = {
        -0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872
    };

    /**
     * The fraction of a step at which the interpolant is checked. Its leading error term is near its maximum here, and
     * is 0 at the midpoint.
     */
    static final double PROBE = 0.25;

    /**
     * The weights of the stages in the interpolant's deviation from a straight line at that point and, below, in the
     * derivative of that deviation.
     */
    static final double[] DEVIATION_AT_PROBE = denseOutputWeights(PROBE * (1 - PROBE), PROBE * PROBE * (1 - PROBE));

    static final double[] DERIVATIVE_AT_PROBE = denseOutputWeights(1 - 2 * PROBE, PROBE * (2 - 3 * PROBE));

    private final OdeSettings settings;
    private final OdeStepView stepView;
    private final OdeFunction function;
    private final IterationMatrix matrix;
    private final double[] y;
    private final double[] point;
    private final double[] byTime;
    private final double[] inside;
    private final double[] defect;
    private final double[][] k;
    private final double[] atol;
    private final double[] tolerances;

    Rodas4Stepper(OdeSettings settings, OdeStepView stepView, OdeFunction function, IterationMatrix matrix) {
        int size = stepView.state.length;
        this.settings = settings;
        this.stepView = stepView;
        this.function = function;
        this.matrix = matrix;
        tolerances = new double[size];
        y = new double[size];
        point = new double[size];
        byTime = new double[size];
        inside = new double[size];
        defect = new double[size];
        atol = new double[size];
        k = new double[TIMES.length][size];
    }

    private static double[] denseOutputWeights(double quadratic, double cubic) {
        return IntStream.range(0, CUBIC.length)
                .mapToDouble(j -> quadratic * QUADRATIC[j] + cubic * CUBIC[j])
                .toArray();
    }

    /**
     * Attempts a step and chooses the size of the next one. Returns whether the step was accepted. The derivative
     * registers are not updated.
     */
    boolean attempt(int lane) {
        double[] v = stepView.v;
        double t = v[stepView.time + lane];
        double proposedStep = v[stepView.step + lane];
        boolean reachesBreakpoint = v[stepView.breakpoint + lane] <= t + proposedStep * OdeRegisters.MAX_STRETCH;
        double end = reachesBreakpoint ? v[stepView.breakpoint + lane] : t + proposedStep;
        loadMember(lane);
        double error = end - t < MIN_STEP && reachesBreakpoint
                ? keepState()
                : Math.max(computeStages(t, end), denseOutputError(t, end));
        boolean accepted = error <= 1;
        double growth = Double.isNaN(error) ? 0.2 : Math.max(0.2, Math.min(6, 0.9 / Math.sqrt(Math.sqrt(error))));
        v[stepView.step + lane] =
                accepted && reachesBreakpoint ? proposedStep : Math.min(settings.step(), (end - t) * growth);
        if (accepted) {
            stepView.advanceTime(lane, end);
            for (int i = 0; i < y.length; i++) {
                stepView.advanceState(lane, i, point[i], combine(QUADRATIC, i), combine(CUBIC, i));
            }
        }
        return accepted;
    }

    /**
     * Steps over a transient that decays too fast for the floating-point precision of time to resolve. Only the end of
     * that step is checked for error, so it takes the shortest step that passes. Returns whether it found one.
     */
    boolean stepOverTransient(int lane, double minStep, double maxStep) {
        double t = stepView.v[stepView.time + lane];
        loadMember(lane);
        if (!isDecaying(t)) {
            return false;
        }
        for (double dt = minStep; dt <= maxStep; dt *= 2) {
            if (computeStages(t, t + dt) <= 1) {
                stepView.advanceTime(lane, t + dt);
                for (int i = 0; i < y.length; i++) {
                    stepView.advanceState(lane, i, point[i], 0, 0);
                }
                stepView.v[stepView.step + lane] = dt;
                return true;
            }
        }
        return false;
    }

    private void loadMember(int lane) {
        stepView.read(stepView.state, lane, y);
        function.loadConstants(stepView.v, lane);
        matrix.loadConstants(stepView.v, lane);
        stepView.read(stepView.atol, lane, atol);
        for (int i = 0; i < y.length; i++) {
            tolerances[i] = atol[i] + settings.rtol() * Math.abs(y[i]);
        }
    }

    /** Whether the derivative is shrinking. This must be checked, since the method would also damp a blow-up. */
    private boolean isDecaying(double t) {
        matrix.linearise(t, y, byTime);
        function.evaluateDerivatives(t, y, defect);
        return matrix.quadraticForm(defect) < 0;
    }

    private double keepState() {
        System.arraycopy(y, 0, point, 0, y.length);
        Stream.of(k).forEach(stage -> Arrays.fill(stage, 0));
        return 0;
    }

    /** Computes the stages and leaves the new state in {@code point}. Returns the error relative to the tolerance. */
    private double computeStages(double t, double end) {
        double dt = end - t;
        double inverseDt = 1 / dt;
        matrix.linearise(t, y, byTime);
        matrix.factor(inverseDt / GAMMA);
        for (int stage = 0; stage < k.length; stage++) {
            for (int i = 0; i < y.length; i++) {
                point[i] = y[i] + combine(A[stage], i);
            }
            double[] next = k[stage];
            function.evaluateDerivatives(TIMES[stage] == 1 ? end : t + TIMES[stage] * dt, point, next);
            for (int i = 0; i < y.length; i++) {
                next[i] += inverseDt * combine(C[stage], i) + BY_TIME[stage] * dt * byTime[i];
            }
            matrix.solve(next, tolerances);
        }
        for (int i = 0; i < y.length; i++) {
            point[i] += k[k.length - 1][i];
        }
        return errorNorm(k[k.length - 1]);
    }

    /**
     * Estimates the error of the dense output. A fast compartment can be accurate at the end of a step but far off
     * inside it, where outputs and events are read. So the interpolant's defect at one point is converted to an error
     * by solving with the matrix that is already factored.
     */
    private double denseOutputError(double t, double end) {
        for (int i = 0; i < y.length; i++) {
            inside[i] = y[i] + PROBE * (point[i] - y[i]) + combine(DEVIATION_AT_PROBE, i);
        }
        function.evaluateDerivatives(t + PROBE * (end - t), inside, defect);
        for (int i = 0; i < y.length; i++) {
            defect[i] -= (point[i] - y[i] + combine(DERIVATIVE_AT_PROBE, i)) / (end - t);
        }
        matrix.solve(defect, tolerances);
        return errorNorm(defect);
    }

    private double errorNorm(double[] errors) {
        double squares = 0;
        for (int i = 0; i < y.length; i++) {
            double scaledError = errors[i] / (atol[i] + settings.rtol() * Math.max(Math.abs(y[i]), Math.abs(point[i])));
            squares += scaledError * scaledError;
        }
        return Math.sqrt(squares / y.length);
    }

    private double combine(double[] weights, int state) {
        double sum = 0;
        for (int j = 0; j < weights.length; j++) {
            sum += weights[j] * k[j][state];
        }
        return sum;
    }
}
