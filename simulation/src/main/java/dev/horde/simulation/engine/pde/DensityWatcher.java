package dev.horde.simulation.engine.pde;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.engine.denseoutput.StepView;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.engine.runtime.NegativeCompartmentCheck;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.engine.trough.GroupState;
import dev.horde.simulation.engine.trough.RegrowingGroup;
import dev.horde.simulation.engine.trough.TroughTracker;
import dev.horde.simulation.math.KahanSum;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Tracks the troughs of a member of the {@code pde} engine, and its densities below zero. */
final class DensityWatcher {
    /** A check passes over the whole grid, so it is made only after this many steps, and at breakpoints. */
    private static final int STEPS_BETWEEN_CHECKS = 16;

    private static final int LANE = 0;

    private final PdeState state;
    private final PdeStepper stepper;
    private final StepView stepView;
    private final TroughKernels kernels;
    private final NegativeCompartmentCheck negatives;
    private final List<TroughTracker> trackers = new ArrayList<>();
    private final Map<Integer, TroughTracker> trackersByCompartment = new HashMap<>();
    /** Each compartment's mean and lowest density, or NaN if it has not been needed since the densities changed. */
    private final double[] means;

    private final double[] minima;
    private long checkedAtStep;

    DensityWatcher(PdeState state, PdeStepper stepper, MemberDriver driver, StepView stepView) {
        this.state = state;
        this.stepper = stepper;
        this.stepView = stepView;
        kernels = state.kernels.troughs;
        means = new double[state.kernels.compartments];
        minima = new double[means.length];
        StateLayout stateLayout = state.kernels.stateLayout;
        negatives = new NegativeCompartmentCheck(driver, stateLayout, state.kernels.settings.rtol(), 0);
        for (RegrowingGroup group : kernels.scaling.groups()) {
            int index = trackers.size();
            TroughTracker tracker = new TroughTracker(
                    kernels.scaling,
                    index,
                    new DensityGroup(group.compartments(), kernels.inflows.get(index)),
                    driver,
                    stateLayout,
                    LANE);
            trackers.add(tracker);
            group.compartments().forEach(i -> trackersByCompartment.put(i, tracker));
        }
    }

    /** Begins a member, whose totals are in the registers. */
    void start() {
        checkedAtStep = 0;
        invalidate();
        negatives.start(LANE);
        double total = KahanSum.of(IntStream.range(0, state.kernels.compartments)
                .mapToDouble(i -> Math.abs(stepView.v[stepView.state[i]])));
        trackers.forEach(tracker -> tracker.start(total));
    }

    /** A scaled group must be checked after each step if an inflow may begin. */
    boolean isDue() {
        return stepper.steps() - checkedAtStep >= STEPS_BETWEEN_CHECKS
                || (!kernels.inflows.isEmpty() && trackers.stream().anyMatch(tracker -> tracker.scale() != 1));
    }

    /** Checks the signs of the totals that are in the registers, which needs no pass over the grid. */
    void checkTotals() {
        negatives.check(LANE);
    }

    /** Looks at the state after a step, and before any event at its end. */
    void observe() {
        checkedAtStep = stepper.steps();
        invalidate();
        negatives.checkDensities(LANE, this::min);
        trackers.forEach(TroughTracker::observe);
    }

    /** Takes note that the densities may have changed since {@link #observe}. */
    void invalidate() {
        Arrays.fill(means, Double.NaN);
        Arrays.fill(minima, Double.NaN);
    }

    /** Adjusts the scaling of the groups. Returns whether the densities or the constants have changed. */
    boolean adjust() {
        boolean changed = false;
        for (TroughTracker tracker : trackers) {
            changed |= tracker.adjust();
        }
        return changed;
    }

    /** A compartment's true densities over its stored ones. */
    double scale(int compartment) {
        TroughTracker tracker = trackersByCompartment.get(compartment);
        return tracker == null ? 1 : tracker.scale();
    }

    private double mean(int compartment) {
        if (Double.isNaN(means[compartment])) {
            means[compartment] = state.reducer.mean(state.current, compartment);
        }
        return means[compartment];
    }

    private double min(int compartment) {
        if (Double.isNaN(minima[compartment])) {
            minima[compartment] = state.reducer.min(state.current, compartment);
        }
        return minima[compartment];
    }

    private final class DensityGroup implements GroupState {
        private final List<Integer> compartments;
        private final @Nullable Kernel inflow;

        DensityGroup(List<Integer> compartments, @Nullable Kernel inflow) {
            this.compartments = compartments;
            this.inflow = inflow;
        }

        /** The lowest density is counted if it is negative, so that densities of both signs cannot cancel. */
        @Override
        public double size() {
            return KahanSum.of(compartments.stream().mapToDouble(i -> Math.abs(mean(i)) - Math.min(0, min(i))));
        }

        @Override
        public double rateOfChange() {
            double[] endDerivatives = new double[stepView.state.length];
            stepper.endpointDerivatives(new double[endDerivatives.length], endDerivatives);
            return KahanSum.of(compartments.stream().mapToDouble(i -> endDerivatives[i]));
        }

        @Override
        public double inflow() {
            if (inflow == null) {
                return 0;
            }
            state.run(inflow, stepView.v[stepView.time], state.current, state.current);
            return state.reducer.mean(state.scratch, 0);
        }

        @Override
        public void multiply(double factor) {
            compartments.forEach(i -> state.gridLayout.transform(state.current, i, value -> value * factor));
            state.fillGhosts(state.current, 0, state.gridLayout.rows);
            invalidate();
        }
    }
}
