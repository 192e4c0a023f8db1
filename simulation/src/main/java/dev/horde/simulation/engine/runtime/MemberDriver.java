package dev.horde.simulation.engine.runtime;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.codegen.VectorSupport;
import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.engine.MemberWarning;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ParameterSampler;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Manages the life cycle of members on one thread, one member in each lane: it starts them, executes their events,
 * records their outputs and ends them. The engine advances time and state between breakpoints. Sets of lanes are bit
 * masks.
 */
public final class MemberDriver {

    private static final int MAX_CACHED_BREAKPOINTS = 100_000;

    /** A starting count must be whole, but a count that an event sets is rounded. */
    private enum Counts {
        MUST_BE_WHOLE,
        ARE_ROUNDED
    }

    private final DriverKernels driverKernels;
    private final Experiment experiment;
    private final RegisterFile registers;
    private final double[] v;
    private final ReorderBuffer reorderBuffer;
    private final EventExecutor eventExecutor;
    private final OutputRecorder recorder;
    private final InputLoader inputs;
    private final ParameterChecks parameterChecks;
    private final int lanes;
    private final int time;
    private final int breakpoint;
    private final int nextOutput;
    private final int[] state;

    private final int[] parametersInUse;
    private final int[] parameterRegisters;

    private final int[] members;

    private final Map<Double, Double> breakpointCache = new HashMap<>();
    private double[] parameters = {};
    private @Nullable ParameterSampler sampler;
    private long active;
    private boolean stopsOnlyAtCorners;
    private DetailedState detailedState = DetailedState.NONE;

    public MemberDriver(DriverKernels driverKernels) {
        this.driverKernels = driverKernels;
        StateLayout stateLayout = driverKernels.stateLayout;
        RegisterLayout layout = stateLayout.layout();
        experiment = stateLayout.experiment();
        registers = layout.newRegisterFile();
        v = registers.reals;
        lanes = layout.lanes();
        reorderBuffer = new ReorderBuffer(experiment.memberValueCount(), lanes);

        time = layout.offsetOf(stateLayout.time());
        breakpoint = layout.offsetOf(stateLayout.breakpoint());
        nextOutput = layout.offsetOf(stateLayout.nextOutput());
        state = layout.offsetOf(stateLayout
                .state()
                .subList(0, stateLayout.model().compartments().size()));

        parametersInUse = stateLayout.constants().parametersInUse();
        parameterRegisters = IntStream.of(parametersInUse)
                .map(p -> layout.offsetOf(stateLayout.constants().register(p)))
                .toArray();
        recorder = new OutputRecorder(this, driverKernels, registers, reorderBuffer.buffer());
        eventExecutor = new EventExecutor(this, driverKernels, registers);
        inputs = new InputLoader(driverKernels.inputs, experiment.times(), v, lanes);
        parameterChecks = new ParameterChecks(experiment);
        members = new int[lanes];

        for (int lane = 0; lane < lanes; lane++) {
            v[layout.offsetOf(stateLayout.laneBit()) + lane] = Double.longBitsToDouble(1L << lane);
        }
    }

    public void setDetailedState(DetailedState other) {
        detailedState = other;
    }

    /**
     * Makes breakpoints only of the jumps and corners of the inputs that drive the state. The engine must then call
     * {@link #handleBreakpoint} after a step that has passed the {@link #nextKnot}.
     */
    public void stopOnlyAtCornersOfInputs() {
        stopsOnlyAtCorners = true;
    }

    /** The time up to which the lane's inputs are loaded. */
    public double nextKnot(int lane) {
        return inputs.nextKnot(lane);
    }

    /** The parameters of the member that was started last, as they were drawn. */
    public double[] parameters() {
        return parameters;
    }

    /** The buffer that holds result values. A member's values start at {@link #firstValueIndex}. */
    public double[] resultValues() {
        return reorderBuffer.buffer();
    }

    public int firstValueIndex(int lane) {
        return reorderBuffer.firstValueIndex(members[lane]);
    }

    public RegisterFile registers() {
        return registers;
    }

    public void startBatch(double[] scenario, int firstMember, int count, MemberSink sink) {
        parameters = scenario.clone();
        sampler = sink.sampler(experiment, scenario);
        breakpointCache.clear();
        reorderBuffer.startBatch(firstMember, count, sink);
        active = 0;
    }

    /** The lanes in which a member is running. */
    public long active() {
        return active;
    }

    public int member(int lane) {
        return members[lane];
    }

    /**
     * Starts the next member and executes the events at its start time. Returns its lane, or -1 if no member can start
     * now.
     */
    public int startNext() {
        while (Long.bitCount(active) < lanes && reorderBuffer.canStart()) {
            int lane = Long.numberOfTrailingZeros(~active);
            active |= 1L << lane;
            members[lane] = reorderBuffer.start();
            recorder.start(lane, members[lane], reorderBuffer.firstValueIndex(members[lane]));
            eventExecutor.start(lane, members[lane]);

            requireNonNull(sampler).draw(members[lane], parameters);
            if (runOrFail(lane, () -> initialise(lane))
                    && acceptState(lane, Counts.MUST_BE_WHOLE)
                    && (detailedState == DetailedState.NONE || startDetailedState(lane))
                    && handleBreakpoint(lane)) {
                return lane;
            }
        }
        return -1;
    }

    /**
     * Executes the events that are due at the lane's time, and finds its next breakpoint. At the end time it finishes
     * the member. Returns whether the member continues.
     */
    public boolean handleBreakpoint(int lane) {
        if (!inputs.isEmpty()) {
            inputs.advance(lane, v[time + lane]);
        }
        if (detailedState != DetailedState.NONE && !runOrFail(lane, detailedState::reachBreakpoint)) {
            return false;
        }
        driverKernels.refreshConstants.runLane(registers, lane);
        if (!driverKernels.events.isEmpty() && !eventExecutor.executeDue(lane)) {
            return false;
        }
        driverKernels.updateTrackers.runLane(registers, lane);
        if (v[time + lane] >= experiment.times().end()) {
            finish(lane);
            return false;
        }
        if (detailedState != DetailedState.NONE) {
            stopAt(lane, detailedState.nextBreakpoint());
        }
        double knot = nextKnot(lane);
        if (!inputs.isEmpty()) {
            stopAt(lane, stopsOnlyAtCorners ? inputs.nextCorner(lane) : knot);
        }
        if (!driverKernels.discontinuityFinder.isEmpty()) {
            double change = nextDiscontinuity(lane, Math.min(v[breakpoint + lane], knot));
            v[breakpoint + lane] = change == knot ? v[breakpoint + lane] : Math.min(v[breakpoint + lane], change);
        }
        return true;
    }

    /**
     * Brings the lane's breakpoint forward to a time. If only round-off puts that after an output time, the output time
     * is taken, so that the output shows what happens then.
     */
    void stopAt(int lane, double wanted) {
        v[breakpoint + lane] = recorder.snapped(Math.min(v[breakpoint + lane], wanted), v[time + lane]);
    }

    private void initialise(int lane) {
        for (int i = 0; i < parameterRegisters.length; i++) {
            // An engine's own parameters follow the model's, and start at 0.
            v[parameterRegisters[i] + lane] =
                    parametersInUse[i] < parameters.length ? parameters[parametersInUse[i]] : 0;
        }
        driverKernels.start.runLane(registers, lane);
        parameterChecks.check(parameters);
        inputs.start(lane, parameters);
    }

    /**
     * Starts a member with these parameters only to check that it can start, and throws an
     * {@link InvalidInputException} if it cannot.
     */
    public void validateStart(double[] drawn, Optional<String> countingEngine) {
        parameters = drawn.clone();
        initialise(0);
        IntegerStateChecks.checkInitialValues(
                driverKernels.stateLayout.model(),
                IntStream.of(state).mapToDouble(register -> v[register]).toArray(),
                countingEngine);
        driverKernels.refreshConstants.runLane(registers, 0);
        detailedState.start();
    }

    private boolean startDetailedState(int lane) {
        driverKernels.refreshConstants.runLane(registers, lane);
        return runOrFail(lane, detailedState::start);
    }

    /**
     * Runs an action, and fails the member if the action throws an
     * {@link InvalidInputException}. Returns whether the member continues.
     */
    public boolean runOrFail(int lane, Runnable action) {
        try {
            action.run();
            return true;
        } catch (InvalidInputException invalidInput) {
            return fail(
                    lane,
                    MemberFailure.Cause.BAD_SETTING,
                    invalidInput.diagnostics().get(0).cause());
        }
    }

    /** Executes one event on the totals and on the detailed state. Returns whether the member continues. */
    boolean executeEvent(int lane, int event) {
        Kernel onTotals = driverKernels.events.get(event).execute();
        return runOrFail(lane, () -> detailedState.executeEvent(event, () -> onTotals.runLane(registers, lane)))
                && acceptState(lane);
    }

    private double nextDiscontinuity(int lane, double limit) {
        double now = v[time + lane];
        if (driverKernels.discontinuityFinder.isSameForAllMembers()
                && breakpointCache.size() < MAX_CACHED_BREAKPOINTS) {
            return breakpointCache.computeIfAbsent(
                    now,
                    from -> driverKernels.discontinuityFinder.nextChange(
                            registers, lane, from, experiment.times().end()));
        }
        return driverKernels.discontinuityFinder.nextChange(registers, lane, now, limit);
    }

    /** Fails a member whose state is not finite, and rounds counts. Returns whether the member continues. */
    public boolean acceptState(int lane) {
        return acceptState(lane, Counts.ARE_ROUNDED);
    }

    private boolean acceptState(int lane, Counts counts) {
        for (int i = 0; i < state.length; i++) {
            double value = v[state[i] + lane];
            if (!Double.isFinite(value)) {
                return fail(
                        lane,
                        Double.isNaN(value) ? MemberFailure.Cause.UNDEFINED : MemberFailure.Cause.BLEW_UP,
                        name(i) + (Double.isNaN(value) ? " is not a number" : " is infinite"));
            }
            if (driverKernels.counts[i]) {
                if (!IntegerStateChecks.isWhole(counts == Counts.MUST_BE_WHOLE ? value : Math.rint(value))) {
                    return fail(
                            lane,
                            MemberFailure.Cause.BAD_COUNT,
                            name(i) + " is " + NumberText.rounded(value, 12) + ", which is not a count");
                }
                v[state[i] + lane] = Math.rint(value) + 0.0;
            }
        }
        return true;
    }

    private String name(int compartment) {
        return driverKernels.stateLayout.nameOfElement(compartment);
    }

    /** Records the outputs before {@code until}. The state must be constant up to that time. */
    public void recordBefore(int lane, double until) {
        while (v[nextOutput + lane] < until) {
            driverKernels.computeOutputs.runLane(registers, lane);
            recorder.record(lane);
        }
    }

    /**
     * Records the outputs that {@link StateLayout#computeOutputs} has computed in these lanes. Returns the lanes that
     * have also passed their next output time.
     */
    public long recordAll(long laneMask) {
        long behind = 0;
        for (long remaining = laneMask; remaining != 0; remaining &= remaining - 1) {
            int lane = Long.numberOfTrailingZeros(remaining);
            double next = recorder.record(lane);
            // Uses the sign bit, since a branch here would often be mispredicted.
            behind |= (Double.doubleToRawLongBits(next - v[time + lane]) >>> 63) << lane;
        }
        return behind;
    }

    private void finish(int lane) {
        if (!acceptState(lane)) {
            return;
        }
        detailedState.end();
        recordBefore(lane, Double.POSITIVE_INFINITY);
        String impossibleDraw = recorder.error(lane);
        if (impossibleDraw != null) {
            end(lane, new MemberFailure(MemberFailure.Cause.BAD_SETTING, Diagnostic.sanitize(impossibleDraw)));
            return;
        }
        driverKernels.computeMetrics.runLane(registers, lane);
        recorder.append(lane, driverKernels.metrics);
        if (v[driverKernels.meetsCondition + lane] == 0) {
            reorderBuffer.exclude(members[lane]);
        }
        end(lane, null);
    }

    /** Adds a warning to the lane's member. It replaces an earlier one of the same kind. */
    public void warn(int lane, MemberWarning.Kind kind, Supplier<String> detail) {
        reorderBuffer.warn(members[lane], new MemberWarning(kind, detail));
    }

    /** Ends the lane's member as failed. Always returns false, which means that the member does not continue. */
    public boolean fail(int lane, MemberFailure.Cause cause, String detail) {
        end(lane, MemberFailure.at(v[time + lane], cause, detail));
        return false;
    }

    private void end(int lane, @Nullable MemberFailure failure) {
        active &= ~(1L << lane);
        reorderBuffer.end(members[lane], failure);
    }

    /** Runs a kernel for these lanes. It may also run it for other lanes, if that is faster. */
    public void run(Kernel kernel, long laneMask) {
        int lanesToRun = lanesToRun(laneMask);
        if (Long.bitCount(laneMask) * 4 > lanesToRun) {
            kernel.runLanes(registers, lanesToRun);
            return;
        }
        for (long remaining = laneMask; remaining != 0; remaining &= remaining - 1) {
            kernel.runLane(registers, Long.numberOfTrailingZeros(remaining));
        }
    }

    /**
     * Returns the lanes of {@code among} in which a kernel has raised a {@link StateLayout#flag} since the last call,
     * and clears the flags.
     */
    public long takeFlagged(int register, long among) {
        return registers.takeFlags(register, lanes) & among;
    }

    private int lanesToRun(long laneMask) {
        return Math.min(
                lanes,
                (Long.SIZE - Long.numberOfLeadingZeros(laneMask) + VectorSupport.MAX_WIDTH - 1)
                        & -VectorSupport.MAX_WIDTH);
    }
}
