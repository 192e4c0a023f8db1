package dev.horde.simulation.engine.jump;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.engine.runtime.MemberDriver;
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
final class GillespieDirectRunner implements MemberRunner {
    final MemberDriver driver;
    final double[] v;
    final int time;
    final int stop;
    final int next;
    final int[] state;
    final int[] pending;
    final int[] rates;

    private final JumpKernels system;
    private final RegisterFile registers;
    private final Experiment experiment;
    private final int steps;
    private final int triggerChanged;
    private final int needsScalarHandling;
    private final int window;
    private final RandomStream stream = new RandomStream();

    GillespieDirectRunner(JumpKernels system) {
        this.system = system;
        JumpRegisters rows = system.rows;
        RegisterLayout layout = rows.stateLayout().layout();
        experiment = rows.stateLayout().experiment();
        driver = new MemberDriver(system.driverKernels);
        registers = driver.registers();
        v = registers.reals;
        time = layout.at(rows.stateLayout().time());
        stop = layout.at(rows.stateLayout().stop());
        next = layout.at(rows.next());
        state = layout.at(rows.compartments());
        pending = layout.at(rows.pending());
        rates = layout.at(system.rateRows);
        steps = layout.at(rows.steps());
        triggerChanged = layout.at(rows.triggerChanged());
        needsScalarHandling = layout.at(system.needsScalarHandling);
        window = layout.at(system.nextEvent.window);
    }

    @Override
    public void run(double[] parameters, int firstMember, int count, MemberSink sink) {
        driver.open(parameters, firstMember, count, sink);
        while (true) {
            for (int lane = driver.startNext(); lane >= 0; lane = driver.startNext()) {
                begin(lane);
                system.draw.runLane(registers, lane);
                reachNextEvent(lane);
            }
            if (driver.active() == 0) {
                return;
            }
            round(driver.active());
        }
    }

    private void round(long active) {
        MemberRunner.checkCancelled();
        driver.run(system.advance, active);
        for (long left = driver.flagged(needsScalarHandling, active); left != 0; left &= left - 1) {
            int lane = Long.numberOfTrailingZeros(left);
            boolean redraw = v[triggerChanged + lane] != 0;
            if (afterMove(lane)) {
                if (redraw) {
                    system.draw.runLane(registers, lane);
                }
                reachNextEvent(lane);
            }
        }
    }

    void begin(int lane) {
        system.nextEvent.random.load(
                stream.start(experiment.seed(), driver.member(lane), RandomStream.DYNAMICS), registers, lane);
        v[steps + lane] = 0;
        v[triggerChanged + lane] = 0;
        v[window + lane] = experiment.times().span() / 100;
    }

    /** Takes one jump in one lane. Returns whether the member continues. */
    boolean step(int lane) {
        system.draw.runLane(registers, lane);
        if (!reachNextEvent(lane)) {
            return false;
        }
        system.move.runLane(registers, lane);
        return afterMove(lane);
    }

    /** Executes the events that a jump has triggered. Returns whether the member continues. */
    boolean afterMove(int lane) {
        if (v[triggerChanged + lane] != 0 || v[time + lane] >= v[stop + lane]) {
            v[triggerChanged + lane] = 0;
            if (!driver.arrive(lane)) {
                return false;
            }
        }
        return v[steps + lane] < system.maxSteps
                || driver.fail(
                        lane,
                        MemberFailure.Cause.OUT_OF_STEPS,
                        NumberText.grouped(system.maxSteps) + " steps are used up; "
                                + (system.leaps == null
                                        ? "use tau-leap, or raise ssa.max_steps"
                                        : "raise tau-leap.max_steps"));
    }

    /** Handles the output times and breakpoints before the pending jump. Returns whether the member continues. */
    private boolean reachNextEvent(int lane) {
        while (!Double.isNaN(v[next + lane])) {
            double due = v[next + lane];
            double barrier = v[stop + lane];
            driver.recordBefore(lane, Math.min(due, barrier));
            if (due < barrier) {
                return true;
            }
            // Waiting times are memoryless, so the draw that fell past the breakpoint is discarded.
            holdUntil(lane, barrier);
            system.move.runLane(registers, lane);
            if (!afterMove(lane)) {
                return false;
            }
            MemberRunner.checkCancelled();
            system.draw.runLane(registers, lane);
        }
        holdUntil(
                lane,
                v[
                        (system.rows.variesWithTime()
                                        ? system.rows.stateLayout().layout().at(system.nextEvent.candidate)
                                        : time)
                                + lane]);
        system.ratesAtPending.runLane(registers, lane);
        v[time + lane] = v[next + lane];
        return failOnRates(lane);
    }

    /** Replaces the pending jump with one at {@code until} that leaves the state unchanged. */
    void holdUntil(int lane, double until) {
        v[next + lane] = until;
        for (int i = 0; i < state.length; i++) {
            v[pending[i] + lane] = v[state[i] + lane];
        }
    }

    /** Fails a member, and reports the worst of the rates in the rate registers. */
    boolean failOnRates(int lane) {
        List<Flow> flows = system.rows.stateLayout().model().flows();
        int worst = IntStream.range(0, rates.length)
                .boxed()
                .min(Comparator.comparingDouble(
                        j -> Double.isFinite(v[rates[j] + lane]) ? v[rates[j] + lane] : Double.NEGATIVE_INFINITY))
                .orElseThrow();
        double rate = v[rates[worst] + lane];
        if (Double.isFinite(rate) && rate >= 0) {
            return driver.fail(lane, MemberFailure.Cause.BAD_RATE, "the rates have no finite bound");
        }
        String fault = Double.isNaN(rate)
                ? "not a number"
                : rate > 0 ? "infinite" : NumberText.rounded(rate, 6) + "; write max(0, ...) if it should stop there";
        return driver.fail(
                lane,
                MemberFailure.Cause.BAD_RATE,
                "the rate of " + flows.get(worst).name() + " is " + fault);
    }
}
