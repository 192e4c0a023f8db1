package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.RegisterFile;
import java.util.HashMap;
import java.util.Map;

/** Finds the next time at which the engine must stop in each lane. It is for one thread. */
final class Breakpoints {
    private static final int MAX_CACHED_BREAKPOINTS = 100_000;

    private final DriverKernels driverKernels;
    private final RegisterFile registers;
    private final InputLoader inputs;
    private final OutputRecorder recorder;
    private final double[] v;
    private final int time;
    private final int breakpoint;
    private final double end;
    private final Map<Double, Double> breakpointCache = new HashMap<>();
    private boolean stopsOnlyAtCorners;

    Breakpoints(DriverKernels driverKernels, RegisterFile registers, InputLoader inputs, OutputRecorder recorder) {
        this.driverKernels = driverKernels;
        this.registers = registers;
        this.inputs = inputs;
        this.recorder = recorder;
        v = registers.reals;
        StateLayout stateLayout = driverKernels.stateLayout;
        time = stateLayout.layout().offsetOf(stateLayout.time());
        breakpoint = stateLayout.layout().offsetOf(stateLayout.breakpoint());
        end = stateLayout.experiment().times().end();
    }

    void stopOnlyAtCorners() {
        stopsOnlyAtCorners = true;
    }

    /** The cached times hold only for the parameters of one scenario. */
    void clearCache() {
        breakpointCache.clear();
    }

    /** Brings the breakpoint that the events have left forward to the first other one, or to the limit. */
    void findNext(int lane, double limit, DetailedState detailedState) {
        v[breakpoint + lane] = Math.min(v[breakpoint + lane], limit);
        if (detailedState != DetailedState.NONE) {
            stopAt(lane, detailedState.nextBreakpoint());
        }
        double knot = inputs.nextKnot(lane);
        if (!inputs.isEmpty()) {
            stopAt(lane, stopsOnlyAtCorners ? inputs.nextCorner(lane) : knot);
        }
        if (!driverKernels.discontinuityFinder.isEmpty()) {
            double change = nextDiscontinuity(lane, Math.min(v[breakpoint + lane], knot));
            v[breakpoint + lane] = change == knot ? v[breakpoint + lane] : Math.min(v[breakpoint + lane], change);
        }
    }

    /**
     * Brings the lane's breakpoint forward to a time. If only round-off puts that after an output time, the output time
     * is taken, so that the output shows what happens then.
     */
    void stopAt(int lane, double wanted) {
        v[breakpoint + lane] = recorder.snapped(Math.min(v[breakpoint + lane], wanted), v[time + lane]);
    }

    private double nextDiscontinuity(int lane, double limit) {
        double now = v[time + lane];
        if (driverKernels.discontinuityFinder.isSameForAllMembers()
                && breakpointCache.size() < MAX_CACHED_BREAKPOINTS) {
            return breakpointCache.computeIfAbsent(
                    now, from -> driverKernels.discontinuityFinder.nextChange(registers, lane, from, end));
        }
        return driverKernels.discontinuityFinder.nextChange(registers, lane, now, limit);
    }
}
