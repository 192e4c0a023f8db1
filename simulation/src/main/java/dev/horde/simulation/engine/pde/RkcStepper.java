package dev.horde.simulation.engine.pde;

import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.trough.ChainResolution;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;

/**
 * The second-order Runge-Kutta-Chebyshev (RKC) method with error control (Sommeijer, Shampine and Verwer 1997). With s
 * stages it is stable while the spectral radius times the step size is at most 0.65 s^2, so the cost of a fine grid or
 * a stiff reaction grows only with the square root of the stiffness. It is explicit, and conserves every total that the
 * equations conserve. It is unsuited to fast oscillations with little damping.
 */
final class RkcStepper implements PdeStepper {
    private static final int MAX_STAGES = 1000;
    private static final double DAMPING = 2.0 / 13;
    /** The safety factor on the spectral radius, which may grow within a step. */
    private static final double SAFETY_FACTOR = 1.2;
    /**
     * The relative tolerance still applies to a compartment that has fallen to this fraction of its initial value. For
     * a compartment that started empty, the fraction is of the largest compartment.
     */
    private static final double MIN_RESOLVED_FRACTION = 1e-6;
    /** An undershoot below zero by more than this many tolerances is caused by the model, not by numerical error. */
    private static final double MAX_UNDERSHOOT = 100;

    private final PdeState state;
    private final PdeKernels kernels;
    private final PdeSettings settings;
    /** The compartments that have not gone below zero by more than numerical error. */
    private final boolean[] nonNegative;

    private final double[] totals;
    private final double[] initialScales;
    private final double[] minAbsoluteTolerances;
    private final double[] scales;
    private final TroughTolerances troughTolerances;
    private final TroughStepLimit troughStepLimit;
    private double[] derivative;
    /** The derivative at the start of the last step. The densities at that time are in the state's spare array. */
    private double[] previousDerivative;

    private double[] work;
    private double stepSize;
    private double lastStepSize;
    private long steps;

    RkcStepper(PdeState state) {
        this.state = state;
        kernels = state.kernels;
        settings = kernels.settings;
        nonNegative = new boolean[kernels.compartments];
        totals = new double[kernels.compartments];
        initialScales = new double[kernels.compartments];
        minAbsoluteTolerances = new double[kernels.compartments];
        scales = new double[kernels.compartments];
        troughTolerances = new TroughTolerances(kernels.troughs.scaling.groups(), kernels.compartments);
        troughStepLimit = new TroughStepLimit(state);
        derivative = state.allocate();
        previousDerivative = state.allocate();
        work = state.allocate();
    }

    @Override
    public void reset() {
        steps = 0;
        lastStepSize = 0;
        stepSize = settings.step() / 100;
        Arrays.fill(nonNegative, true);
        troughTolerances.reset();
    }

    @Override
    public void restart(double time) {
        troughStepLimit.reset();
        computeDerivative(time);
    }

    private void computeDerivative(double time) {
        state.setStepStart(state.current, state.current);
        state.run(kernels.derivative, time, state.current, derivative);
    }

    @Override
    public double advance(double time, double limit, boolean singleStep) {
        measureScales();
        setTolerances();
        if (clearVanishingCompartments()) {
            computeDerivative(time);
        }
        double spectralRadius = SAFETY_FACTOR * state.maxOverCells(kernels.spectralRadiusBound, time);
        stepSize = troughStepLimit.apply(Math.min(stepSize, settings.step()), time, troughTolerances.groupSizes());
        state.setStepStart(state.current, derivative);
        while (true) {
            steps++;
            double proposedStep = Math.min(stepSize, (MAX_STAGES * MAX_STAGES - 1) / (1.54 * spectralRadius));
            boolean reachesLimit = limit <= time + 1.05 * proposedStep;
            double end = reachesLimit ? limit : time + proposedStep;
            // When the step size is near the round-off error of the time, a reduced step could round back to the step
            // that was rejected.
            if (!(reachesLimit ? proposedStep > 0 : time + proposedStep / 16 > time)) {
                return Double.NaN;
            }
            lastStepSize = end - time;
            computeStages(time, 2 + (int) Math.max(0, Math.sqrt(1 + 1.54 * lastStepSize * spectralRadius) - 1));
            state.set(kernels.step, lastStepSize);
            state.run(kernels.derivative, end, state.spare, previousDerivative);
            double error = Math.sqrt(state.reducer.mean(state.scratch, 0) / kernels.compartments);
            double growth = Double.isNaN(error) ? 0.1 : Math.max(0.1, Math.min(5, 0.8 / StrictMath.cbrt(error)));
            stepSize = error <= 1 && reachesLimit ? Math.max(stepSize, lastStepSize * growth) : lastStepSize * growth;
            if (error <= 1) {
                accept(end);
                return end;
            }
            if (stepSize < ChainResolution.minStep(kernels.stateLayout)) {
                troughTolerances.suspend();
                setTolerances();
            }
        }
    }

    private void measureScales() {
        for (int i = 0; i < kernels.compartments; i++) {
            totals[i] = state.reducer.mean(state.current, i);
            scales[i] = Math.abs(totals[i]) + (nonNegative[i] ? 0 : Math.abs(state.reducer.min(state.current, i)));
            initialScales[i] = steps == 0 ? scales[i] : initialScales[i];
        }
        troughTolerances.measure(scales);
    }

    /** The smallest tolerance of a compartment that can grow back follows it down into a trough. */
    private void setTolerances() {
        double largest = DoubleStream.of(scales).max().orElse(0);
        for (int i = 0; i < kernels.compartments; i++) {
            double typical = initialScales[i] > 0 ? initialScales[i] : largest > 0 ? largest : 1;
            minAbsoluteTolerances[i] =
                    settings.rtol() * MIN_RESOLVED_FRACTION * (largest > 0 ? Math.min(typical, largest) : typical);
            if (troughTolerances.size(i) > 0) {
                double bound = settings.rtol() * MIN_RESOLVED_FRACTION * troughTolerances.size(i);
                minAbsoluteTolerances[i] = Math.min(minAbsoluteTolerances[i], Math.max(Double.MIN_NORMAL, bound));
            }
            state.set(kernels.absoluteTolerances.get(i), settings.rtol() * scales[i] + minAbsoluteTolerances[i]);
        }
    }

    /**
     * Empties each compartment that is within the tolerance of 0 and about to reach it, if its derivative contains a
     * root of it. Such a compartment dies out in finite time, and the method would otherwise keep resolving its last
     * trace for ever. Returns whether any compartment was emptied.
     */
    private boolean clearVanishingCompartments() {
        boolean cleared = false;
        for (int i = 0; i < kernels.compartments; i++) {
            if (kernels.compartmentsUnderRoots.get(i)
                    && nonNegative[i]
                    && totals[i] > 0
                    && totals[i] < minAbsoluteTolerances[i] * Math.min(MAX_UNDERSHOOT, 1e-4 / settings.rtol())
                    && totals[i] + lastStepSize * state.reducer.mean(derivative, i) < 0) {
                state.gridLayout.transform(state.current, i, value -> 0);
                state.fillGhosts(state.current, 0, state.gridLayout.rows);
                cleared = true;
            }
        }
        return cleared;
    }

    /**
     * Computes the stages of a step, and leaves the result in the state's spare array. {@code t[j]} holds the Chebyshev
     * polynomial of degree j at w0, and its first two derivatives.
     */
    private void computeStages(double time, int count) {
        double w0 = 1 + DAMPING / (count * count);
        double[][] t = new double[count + 1][];
        t[0] = new double[] {1, 0, 0};
        t[1] = new double[] {w0, 1, 0};
        for (int j = 2; j <= count; j++) {
            t[j] = new double[] {
                2 * w0 * t[j - 1][0] - t[j - 2][0],
                2 * w0 * t[j - 1][1] - t[j - 2][1] + 2 * t[j - 1][0],
                2 * w0 * t[j - 1][2] - t[j - 2][2] + 4 * t[j - 1][1]
            };
        }
        double w1 = t[count][1] / t[count][2];
        IntToDoubleFunction b = j -> t[Math.max(2, j)][2] / (t[Math.max(2, j)][1] * t[Math.max(2, j)][1]);
        double[] latest = work;
        double[] older = state.spare;
        double stageFraction = b.applyAsDouble(1) * w1;
        for (int i = 0; i < latest.length; i++) {
            latest[i] = state.current[i] + stageFraction * lastStepSize * derivative[i];
        }
        state.fillGhosts(latest, 0, state.gridLayout.rows);
        System.arraycopy(state.current, 0, older, 0, older.length);
        for (int j = 2; j <= count; j++) {
            MemberRunner.checkCancelled();
            double ratio = 2 * b.applyAsDouble(j) / b.applyAsDouble(j - 1);
            state.set(kernels.stageCoefficients.get(0), ratio * w0);
            state.set(kernels.stageCoefficients.get(1), -b.applyAsDouble(j) / b.applyAsDouble(j - 2));
            state.set(kernels.stageCoefficients.get(2), ratio * w1 * lastStepSize);
            state.set(
                    kernels.stageCoefficients.get(3),
                    -(1 - b.applyAsDouble(j - 1) * t[j - 1][0]) * ratio * w1 * lastStepSize);
            state.run(kernels.stage, time + stageFraction * lastStepSize, latest, older);
            double[] written = older;
            older = latest;
            latest = written;
            stageFraction = w1 * t[j][2] / t[j][1];
        }
        state.spare = latest;
        work = older;
    }

    private void accept(double time) {
        double[] before = state.current;
        state.current = state.spare;
        state.spare = before;
        before = derivative;
        derivative = previousDerivative;
        previousDerivative = before;
        if (clipUndershoots()) {
            computeDerivative(time);
        }
    }

    /**
     * Clips to zero the densities that numerical error made negative, and scales down the other cells to conserve the
     * total. A compartment that was already falling while it was empty is left below zero. Returns whether any density was
     * clipped.
     */
    private boolean clipUndershoots() {
        boolean clipped = false;
        GridLayout gridLayout = state.gridLayout;
        for (int i = 0; i < kernels.compartments; i++) {
            double min = nonNegative[i] ? state.reducer.min(state.current, i) : 0;
            if (min < 0) {
                boolean overdrawn = totals[i] == 0 && state.reducer.mean(previousDerivative, i) < 0;
                nonNegative[i] = !overdrawn
                        && min
                                > -MAX_UNDERSHOOT
                                        * state.uniforms[
                                                kernels.absoluteTolerances
                                                        .get(i)
                                                        .index()]
                                        * Math.sqrt(gridLayout.columns * gridLayout.rows);
                if (nonNegative[i]) {
                    double total = Math.max(0, state.reducer.mean(state.current, i));
                    gridLayout.transform(state.current, i, value -> Math.max(0, value));
                    double scale = total > 0 ? total / state.reducer.mean(state.current, i) : 0;
                    gridLayout.transform(state.current, i, value -> value * scale);
                    clipped = true;
                }
            }
        }
        state.fillGhosts(state.current, 0, gridLayout.rows);
        return clipped;
    }

    @Override
    public boolean endpointDerivatives(double[] atStart, double[] atEnd) {
        state.computeMeasures(previousDerivative, atStart);
        state.computeMeasures(derivative, atEnd);
        return true;
    }

    @Override
    public void rewindTo(double fraction) {
        for (int i = 0; i < work.length; i++) {
            double increment = state.current[i] - state.spare[i];
            double startCorrection = lastStepSize * previousDerivative[i] - increment;
            state.current[i] = state.spare[i]
                    + fraction
                            * (increment
                                    + (1 - fraction)
                                            * (startCorrection
                                                    + fraction
                                                            * (increment
                                                                    - lastStepSize * derivative[i]
                                                                    - startCorrection)));
        }
        clipUndershoots();
    }

    @Override
    public long steps() {
        return steps;
    }
}
