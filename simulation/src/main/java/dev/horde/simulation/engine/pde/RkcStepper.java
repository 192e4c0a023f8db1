package dev.horde.simulation.engine.pde;

import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.expression.Expr;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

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
    private static final double MARGIN = 1.2;
    /**
     * The relative tolerance still applies to a compartment that has fallen to this fraction of its initial value. For
     * a compartment that started empty, the fraction is of the largest compartment.
     */
    private static final double SMALLEST_SHARE = 1e-6;
    /** An undershoot below zero by more than this many tolerances is caused by the model, not by numerical error. */
    private static final double UNDERSHOOT = 100;

    private final PdeState field;
    private final PdeKernels system;
    private final PdeSettings settings;
    /** The compartments that have not gone below zero by more than numerical error. */
    private final boolean[] keptPositive;

    private final double[] totals;
    private final double[] starts;
    private final double[] leastFloors;
    private double[] slope;
    /** The derivative at the start of the last step. The densities at that time are in the state's spare array. */
    private double[] slopeBefore;

    private double[] work;
    private double size;
    private double lastSize;
    private long steps;

    RkcStepper(PdeState field) {
        this.field = field;
        system = field.system;
        settings = system.settings;
        keptPositive = new boolean[system.compartments];
        totals = new double[system.compartments];
        starts = new double[system.compartments];
        leastFloors = new double[system.compartments];
        slope = field.allocate();
        slopeBefore = field.allocate();
        work = field.allocate();
    }

    @Override
    public void begin() {
        steps = 0;
        lastSize = 0;
        size = settings.step() / 100;
        Arrays.fill(keptPositive, true);
    }

    @Override
    public void restart(double time) {
        field.stepFrom(field.now, field.now);
        field.run(system.slope, time, field.now, slope);
    }

    @Override
    public double advance(double time, double barrier, boolean singly) {
        setTolerances();
        if (clearRemnants()) {
            restart(time);
        }
        double rate = MARGIN * field.fastest(system.spectrum, time);
        field.stepFrom(field.now, slope);
        while (true) {
            steps++;
            double wanted = Math.min(Math.min(size, settings.step()), (MAX_STAGES * MAX_STAGES - 1) / (1.54 * rate));
            boolean reaches = barrier <= time + 1.05 * wanted;
            double end = reaches ? barrier : time + wanted;
            // When the step size is near the round-off error of the time, a reduced step could round back to the step
            // that was rejected.
            if (!(reaches ? wanted > 0 : time + wanted / 16 > time)) {
                return Double.NaN;
            }
            lastSize = end - time;
            stages(time, 2 + (int) Math.max(0, Math.sqrt(1 + 1.54 * lastSize * rate) - 1));
            field.set(system.step, lastSize);
            field.run(system.slope, end, field.spare, slopeBefore);
            double error = Math.sqrt(field.gridLayout.mean(field.scratch, 0) / system.compartments);
            double growth = Double.isNaN(error) ? 0.1 : Math.max(0.1, Math.min(5, 0.8 / StrictMath.cbrt(error)));
            size = error <= 1 && reaches ? Math.max(size, lastSize * growth) : lastSize * growth;
            if (error <= 1) {
                accept(end);
                return end;
            }
        }
    }

    private void setTolerances() {
        double largest = 0;
        for (int i = 0; i < system.compartments; i++) {
            totals[i] = field.gridLayout.mean(field.now, i);
            double scale = Math.abs(totals[i]) + (keptPositive[i] ? 0 : Math.abs(field.gridLayout.least(field.now, i)));
            field.set(system.floors.get(i), scale);
            starts[i] = steps == 0 ? scale : starts[i];
            largest = Math.max(largest, scale);
        }
        for (int i = 0; i < system.compartments; i++) {
            Expr floor = system.floors.get(i);
            double typical = starts[i] > 0 ? starts[i] : largest > 0 ? largest : 1;
            leastFloors[i] = settings.rtol() * SMALLEST_SHARE * (largest > 0 ? Math.min(typical, largest) : typical);
            field.set(floor, settings.rtol() * field.uniforms[floor.index()] + leastFloors[i]);
        }
    }

    /**
     * Empties each compartment that is within the tolerance of 0 and about to reach it, if its derivative contains a
     * root of it. Such a compartment dies out in finite time, and the method would otherwise keep resolving its last
     * trace for ever. Returns whether any compartment was emptied.
     */
    private boolean clearRemnants() {
        boolean cleared = false;
        for (int i = 0; i < system.compartments; i++) {
            if (system.underRoots.get(i)
                    && keptPositive[i]
                    && totals[i] > 0
                    && totals[i] < leastFloors[i] * Math.min(UNDERSHOOT, 1e-4 / settings.rtol())
                    && totals[i] + lastSize * field.gridLayout.mean(slope, i) < 0) {
                field.gridLayout.change(field.now, i, value -> 0);
                field.fillGhosts(field.now, 0, field.gridLayout.rows);
                cleared = true;
            }
        }
        return cleared;
    }

    /**
     * Computes the stages of a step, and leaves the result in the state's spare array. {@code t[j]} holds the Chebyshev
     * polynomial of degree j at w0, and its first two derivatives.
     */
    private void stages(double time, int count) {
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
        double[] older = field.spare;
        double reached = b.applyAsDouble(1) * w1;
        for (int i = 0; i < latest.length; i++) {
            latest[i] = field.now[i] + reached * lastSize * slope[i];
        }
        field.fillGhosts(latest, 0, field.gridLayout.rows);
        System.arraycopy(field.now, 0, older, 0, older.length);
        for (int j = 2; j <= count; j++) {
            MemberRunner.checkCancelled();
            double ratio = 2 * b.applyAsDouble(j) / b.applyAsDouble(j - 1);
            field.set(system.coefficients.get(0), ratio * w0);
            field.set(system.coefficients.get(1), -b.applyAsDouble(j) / b.applyAsDouble(j - 2));
            field.set(system.coefficients.get(2), ratio * w1 * lastSize);
            field.set(system.coefficients.get(3), -(1 - b.applyAsDouble(j - 1) * t[j - 1][0]) * ratio * w1 * lastSize);
            field.run(system.stage, time + reached * lastSize, latest, older);
            double[] written = older;
            older = latest;
            latest = written;
            reached = w1 * t[j][2] / t[j][1];
        }
        field.spare = latest;
        work = older;
    }

    private void accept(double time) {
        double[] before = field.now;
        field.now = field.spare;
        field.spare = before;
        before = slope;
        slope = slopeBefore;
        slopeBefore = before;
        if (liftUndershoots()) {
            restart(time);
        }
    }

    /**
     * Clips to zero the densities that numerical error made negative, and scales down the other cells to conserve the
     * total. Returns whether any density was clipped.
     */
    private boolean liftUndershoots() {
        boolean lifted = false;
        GridLayout gridLayout = field.gridLayout;
        for (int i = 0; i < system.compartments; i++) {
            double least = keptPositive[i] ? gridLayout.least(field.now, i) : 0;
            if (least < 0) {
                keptPositive[i] = least
                        > -UNDERSHOOT
                                * field.uniforms[system.floors.get(i).index()]
                                * Math.sqrt(gridLayout.columns * gridLayout.rows);
                if (keptPositive[i]) {
                    double total = Math.max(0, gridLayout.mean(field.now, i));
                    gridLayout.change(field.now, i, value -> Math.max(0, value));
                    double scale = total > 0 ? total / gridLayout.mean(field.now, i) : 0;
                    gridLayout.change(field.now, i, value -> value * scale);
                    lifted = true;
                }
            }
        }
        field.fillGhosts(field.now, 0, gridLayout.rows);
        return lifted;
    }

    @Override
    public boolean slopes(double[] atStart, double[] atEnd) {
        field.measure(slopeBefore, atStart);
        field.measure(slope, atEnd);
        return true;
    }

    @Override
    public void retreat(double share) {
        for (int i = 0; i < work.length; i++) {
            double rise = field.now[i] - field.spare[i];
            double bend = lastSize * slopeBefore[i] - rise;
            field.now[i] = field.spare[i]
                    + share * (rise + (1 - share) * (bend + share * (rise - lastSize * slope[i] - bend)));
        }
        liftUndershoots();
    }

    @Override
    public long steps() {
        return steps;
    }
}
