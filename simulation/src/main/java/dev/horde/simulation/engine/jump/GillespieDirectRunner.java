package dev.horde.simulation.engine.jump;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.engine.runtime.ParticleRunner;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.random.RandomStream;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Exact stochastic simulation by Gillespie's direct method. All lanes take one jump together, and a lane is refilled
 * when its member ends. A lane is handled alone, in scalar code, when its next jump lies past an output time or a
 * breakpoint. The output times have no effect on the trajectory.
 */
final class GillespieDirectRunner implements ParticleRunner {
    final MemberDriver driver;
    final double[] v;
    final int time;
    final int breakpoint;
    final int nextTime;
    final int[] state;
    final int[] pending;
    final int[] rates;

    private final JumpKernels kernels;
    private final RegisterFile registers;
    private final Experiment experiment;
    private final int steps;
    private final int triggerChanged;
    private final int needsScalarHandling;
    private final int window;
    private final RandomStream stream = new RandomStream();

    GillespieDirectRunner(JumpKernels kernels) {
        this.kernels = kernels;
        JumpRegisters jumpRegisters = kernels.jumpRegisters;
        RegisterLayout layout = jumpRegisters.stateLayout().layout();
        experiment = jumpRegisters.stateLayout().experiment();
        driver = MemberDriver.ofRandomEngine(kernels.driverKernels);
        registers = driver.registers();
        v = registers.reals;
        time = layout.offsetOf(jumpRegisters.stateLayout().time());
        breakpoint = layout.offsetOf(jumpRegisters.stateLayout().breakpoint());
        nextTime = layout.offsetOf(jumpRegisters.nextTime());
        state = layout.offsetOf(jumpRegisters.compartments());
        pending = layout.offsetOf(jumpRegisters.pending());
        rates = layout.offsetOf(kernels.rateRegisters);
        steps = layout.offsetOf(jumpRegisters.steps());
        triggerChanged = layout.offsetOf(jumpRegisters.triggerChanged());
        needsScalarHandling = layout.offsetOf(kernels.needsScalarHandling);
        window = layout.offsetOf(kernels.nextEventSampler.window);
    }

    @Override
    public MemberDriver driver() {
        return driver;
    }

    @Override
    public void runLanes() {
        while (true) {
            for (int lane = driver.startNext(); lane >= 0; lane = driver.startNext()) {
                begin(lane);
                kernels.draw.runLane(registers, lane);
                advanceToPendingJump(lane);
            }
            if (driver.active() == 0) {
                return;
            }
            stepLanes(driver.active());
        }
    }

    private void stepLanes(long active) {
        MemberRunner.checkCancelled();
        driver.run(kernels.advance, active);
        for (long remaining = driver.takeFlagged(needsScalarHandling, active);
                remaining != 0;
                remaining &= remaining - 1) {
            int lane = Long.numberOfTrailingZeros(remaining);
            boolean redraw = v[triggerChanged + lane] != 0;
            if (afterJump(lane)) {
                if (redraw) {
                    kernels.draw.runLane(registers, lane);
                }
                advanceToPendingJump(lane);
            }
        }
    }

    void begin(int lane) {
        kernels.nextEventSampler.random.load(
                stream.start(driver.seed(), driver.member(lane), RandomStream.DYNAMICS), registers, lane);
        v[steps + lane] = 0;
        v[triggerChanged + lane] = 0;
        v[window + lane] = experiment.times().span() / 100;
    }

    /** Takes one jump in one lane. Returns whether the member continues. */
    boolean step(int lane) {
        kernels.draw.runLane(registers, lane);
        if (!advanceToPendingJump(lane)) {
            return false;
        }
        kernels.applyJump.runLane(registers, lane);
        return afterJump(lane);
    }

    /** Executes the events that a jump has triggered. Returns whether the member continues. */
    boolean afterJump(int lane) {
        if (v[triggerChanged + lane] != 0 || v[time + lane] >= v[breakpoint + lane]) {
            v[triggerChanged + lane] = 0;
            if (!driver.handleBreakpoint(lane)) {
                return false;
            }
        }
        return v[steps + lane] < kernels.maxSteps
                || driver.fail(
                        lane,
                        MemberFailure.Cause.OUT_OF_STEPS,
                        JumpFailures.outOfSteps(kernels.maxSteps, kernels.tauLeapKernels != null));
    }

    /** Handles the output times and breakpoints before the pending jump. Returns whether the member continues. */
    private boolean advanceToPendingJump(int lane) {
        while (!Double.isNaN(v[nextTime + lane])) {
            double jumpTime = v[nextTime + lane];
            double breakpointTime = v[breakpoint + lane];
            driver.recordBefore(lane, Math.min(jumpTime, breakpointTime));
            if (jumpTime < breakpointTime) {
                return true;
            }
            // Waiting times are memoryless, so the draw that fell past the breakpoint is discarded.
            holdUntil(lane, breakpointTime);
            kernels.applyJump.runLane(registers, lane);
            if (!afterJump(lane)) {
                return false;
            }
            MemberRunner.checkCancelled();
            kernels.draw.runLane(registers, lane);
        }
        holdUntil(
                lane,
                v[
                        (kernels.jumpRegisters.variesWithTime()
                                        ? kernels.jumpRegisters
                                                .stateLayout()
                                                .layout()
                                                .offsetOf(kernels.nextEventSampler.candidate)
                                        : time)
                                + lane]);
        kernels.ratesAtPending.runLane(registers, lane);
        v[time + lane] = v[nextTime + lane];
        return failOnRates(lane);
    }

    /** Replaces the pending jump with one at {@code until} that leaves the state unchanged. */
    void holdUntil(int lane, double until) {
        v[nextTime + lane] = until;
        for (int i = 0; i < state.length; i++) {
            v[pending[i] + lane] = v[state[i] + lane];
        }
    }

    /** Fails a member, and reports the worst of the rates in the rate registers. */
    boolean failOnRates(int lane) {
        List<Flow> flows = kernels.jumpRegisters.stateLayout().model().flows();
        int worst = IntStream.range(0, rates.length)
                .boxed()
                .min(Comparator.comparingDouble(
                        j -> Double.isFinite(v[rates[j] + lane]) ? v[rates[j] + lane] : Double.NEGATIVE_INFINITY))
                .orElseThrow();
        double rate = v[rates[worst] + lane];
        if (Double.isFinite(rate) && rate >= 0) {
            return driver.fail(lane, MemberFailure.Cause.BAD_RATE, "the rates have no finite bound");
        }
        return driver.fail(
                lane,
                MemberFailure.Cause.BAD_RATE,
                MemberFailure.badRate(flows.get(worst).name(), rate));
    }
}
