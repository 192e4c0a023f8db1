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
 * Exact simulation. All lanes take one event together, and each is refilled as its member ends. A lane is seen to alone
 * only when its next event lies past an output time or a stop. The output times have no effect on the path.
 */
final class GillespieDirectRunner implements MemberRunner {
    final MemberDriver course;
    final double[] v;
    final int time;
    final int stop;
    final int next;
    final int[] state;
    final int[] pending;
    final int[] rates;

    private final JumpKernels system;
    private final RegisterFile frame;
    private final Experiment experiment;
    private final int steps;
    private final int stirred;
    private final int alarm;
    private final int window;
    private final RandomStream stream = new RandomStream();

    GillespieDirectRunner(JumpKernels system) {
        this.system = system;
        JumpRegisters rows = system.rows;
        RegisterLayout layout = rows.plan().layout();
        experiment = rows.plan().experiment();
        course = new MemberDriver(system.script);
        frame = course.frame();
        v = frame.reals;
        time = layout.at(rows.plan().time());
        stop = layout.at(rows.plan().stop());
        next = layout.at(rows.next());
        state = layout.at(rows.compartments());
        pending = layout.at(rows.pending());
        rates = layout.at(system.rateRows);
        steps = layout.at(rows.steps());
        stirred = layout.at(rows.stirred());
        alarm = layout.at(system.alarm);
        window = layout.at(system.nextEvent.window);
    }

    @Override
    public void run(double[] parameters, int firstMember, int count, MemberSink outcomes) {
        course.open(parameters, firstMember, count, outcomes);
        while (true) {
            for (int lane = course.startNext(); lane >= 0; lane = course.startNext()) {
                begin(lane);
                system.draw.runLane(frame, lane);
                reachNextEvent(lane);
            }
            if (course.active() == 0) {
                return;
            }
            round(course.active());
        }
    }

    private void round(long active) {
        MemberRunner.noticeCancellation();
        course.run(system.advance, active);
        for (long left = course.flagged(alarm, active); left != 0; left &= left - 1) {
            int lane = Long.numberOfTrailingZeros(left);
            boolean redraw = v[stirred + lane] != 0;
            if (afterMove(lane)) {
                if (redraw) {
                    system.draw.runLane(frame, lane);
                }
                reachNextEvent(lane);
            }
        }
    }

    void begin(int lane) {
        system.nextEvent.random.load(
                stream.start(experiment.seed(), course.member(lane), RandomStream.DYNAMICS), frame, lane);
        v[steps + lane] = 0;
        v[stirred + lane] = 0;
        v[window + lane] = experiment.times().span() / 100;
    }

    /** Takes one event in one lane. Gives whether the member goes on. */
    boolean step(int lane) {
        system.draw.runLane(frame, lane);
        if (!reachNextEvent(lane)) {
            return false;
        }
        system.move.runLane(frame, lane);
        return afterMove(lane);
    }

    /** Carries out what a change has set off. Gives whether the member goes on. */
    boolean afterMove(int lane) {
        if (v[stirred + lane] != 0 || v[time + lane] >= v[stop + lane]) {
            v[stirred + lane] = 0;
            if (!course.arrive(lane)) {
                return false;
            }
        }
        return v[steps + lane] < system.maxSteps
                || course.fail(
                        lane,
                        MemberFailure.Cause.OUT_OF_STEPS,
                        NumberText.grouped(system.maxSteps) + " steps are used up; "
                                + (system.leaps == null
                                        ? "use tau-leap, or raise ssa.max_steps"
                                        : "raise tau-leap.max_steps"));
    }

    /** Goes through the outputs and stops before the pending event. Gives whether the member goes on. */
    private boolean reachNextEvent(int lane) {
        while (!Double.isNaN(v[next + lane])) {
            double due = v[next + lane];
            double barrier = v[stop + lane];
            course.recordBefore(lane, Math.min(due, barrier));
            if (due < barrier) {
                return true;
            }
            // Waiting times have no memory, so the draw that fell past the stop is dropped.
            holdUntil(lane, barrier);
            system.move.runLane(frame, lane);
            if (!afterMove(lane)) {
                return false;
            }
            MemberRunner.noticeCancellation();
            system.draw.runLane(frame, lane);
        }
        holdUntil(
                lane,
                v[
                        (system.rows.variesWithTime()
                                        ? system.rows.plan().layout().at(system.nextEvent.candidate)
                                        : time)
                                + lane]);
        system.ratesAtPending.runLane(frame, lane);
        v[time + lane] = v[next + lane];
        return failOnRates(lane);
    }

    /** Makes the pending change one that changes nothing. */
    void holdUntil(int lane, double until) {
        v[next + lane] = until;
        for (int i = 0; i < state.length; i++) {
            v[pending[i] + lane] = v[state[i] + lane];
        }
    }

    /** Fails a member for the worst of the rates in the rate rows. */
    boolean failOnRates(int lane) {
        List<Flow> flows = system.rows.plan().model().flows();
        int worst = IntStream.range(0, rates.length)
                .boxed()
                .min(Comparator.comparingDouble(
                        j -> Double.isFinite(v[rates[j] + lane]) ? v[rates[j] + lane] : Double.NEGATIVE_INFINITY))
                .orElseThrow();
        double rate = v[rates[worst] + lane];
        if (Double.isFinite(rate) && rate >= 0) {
            return course.fail(lane, MemberFailure.Cause.BAD_RATE, "the rates have no finite bound");
        }
        String fault = Double.isNaN(rate)
                ? "not a number"
                : rate > 0 ? "infinite" : NumberText.rounded(rate, 6) + "; write max(0, ...) if it should stop there";
        return course.fail(
                lane,
                MemberFailure.Cause.BAD_RATE,
                "the rate of " + flows.get(worst).name() + " is " + fault);
    }
}
