package dev.horde.simulation.engine.runtime;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.codegen.VectorSupport;
import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.engine.DataUse;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.engine.MemberWarning;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ParameterSampler;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Manages the life cycle of members on one thread, one member in each lane: it starts them, executes their events,
 * records their outputs and ends them. The engine advances time and state between breakpoints. Sets of lanes are bit
 * masks.
 */
public final class MemberDriver {

    final StateChecks stateChecks;
    final Breakpoints breakpoints;
    final ParameterRegisters parameterRegisters;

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
    private final int nextOutput;

    private final int[] members;

    private double[] parameters = {};
    private @Nullable ParameterSampler sampler;
    private long active;
    private DetailedState detailedState = DetailedState.NONE;
    private DataUse dataUse = DataUse.RESULTS;
    private long seed;

    /** The time at which a member ends, or a particle pauses. */
    private double horizon;

    /** It is null unless the lanes run the particles of a filter. */
    private @Nullable ParticleDriver particles;

    public MemberDriver(DriverKernels driverKernels) {
        this(driverKernels, false);
    }

    /** The driver of a random engine leaves the sweep's data to a particle filter. */
    public static MemberDriver ofRandomEngine(DriverKernels driverKernels) {
        return new MemberDriver(driverKernels, true);
    }

    private MemberDriver(DriverKernels driverKernels, boolean isRandom) {
        this.driverKernels = driverKernels;
        StateLayout stateLayout = driverKernels.stateLayout;
        RegisterLayout layout = stateLayout.layout();
        experiment = stateLayout.experiment();
        registers = layout.newRegisterFile();
        v = registers.reals;
        lanes = layout.lanes();
        reorderBuffer = new ReorderBuffer(experiment.memberValueCount(), lanes);

        time = layout.offsetOf(stateLayout.time());
        nextOutput = layout.offsetOf(stateLayout.nextOutput());
        stateChecks = new StateChecks(this, driverKernels, registers);

        parameterRegisters = new ParameterRegisters(stateLayout, registers);
        recorder = new OutputRecorder(this, driverKernels, registers, reorderBuffer.buffer(), isRandom);
        eventExecutor = new EventExecutor(this, driverKernels, registers);
        inputs = new InputLoader(driverKernels.inputs, experiment.times(), v, lanes);
        breakpoints = new Breakpoints(driverKernels, registers, inputs, recorder);
        parameterChecks = new ParameterChecks(experiment);
        members = new int[lanes];

        setLaneBits();
    }

    private void setLaneBits() {
        int laneBit = driverKernels.stateLayout.layout().offsetOf(driverKernels.stateLayout.laneBit());
        for (int lane = 0; lane < lanes; lane++) {
            v[laneBit + lane] = Double.longBitsToDouble(1L << lane);
        }
    }

    /** Copies the registers of the first lane to all others. */
    void broadcastFirstLane() {
        driverKernels.stateLayout.layout().broadcastFirstLane(registers);
        setLaneBits();
    }

    public void setDetailedState(DetailedState other) {
        detailedState = other;
    }

    /**
     * Makes breakpoints only of the jumps and corners of the inputs that drive the state. The engine must then call
     * {@link #handleBreakpoint} after a step that has passed the {@link #nextKnot}.
     */
    public void stopOnlyAtCornersOfInputs() {
        breakpoints.stopOnlyAtCorners();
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
        breakpoints.clearCache();
        reorderBuffer.startBatch(firstMember, count, sink);
        dataUse = sink.dataUse();
        particles = null;
        active = 0;
        setInterval(experiment.seed(), experiment.times().end());
    }

    /** From now on the lanes run particles, which take the place of members. */
    void startParticles(ParticleDriver particleDriver, double[] drawn) {
        parameters = drawn.clone();
        breakpoints.clearCache();
        particles = particleDriver;
        active = 0;
    }

    void setInterval(long intervalSeed, double until) {
        seed = intervalSeed;
        horizon = until;
    }

    /** The seed that, with the number of a lane's member, gives that member's random numbers. */
    public long seed() {
        return seed;
    }

    DriverKernels kernels() {
        return driverKernels;
    }

    DetailedState detailedState() {
        return detailedState;
    }

    EventQueue eventQueue() {
        return eventExecutor.queue;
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
        if (particles != null) {
            return particles.startNext();
        }
        while (Long.bitCount(active) < lanes && reorderBuffer.canStart()) {
            int lane = occupyNext();
            requireNonNull(sampler).draw(members[lane], parameters);
            if (begin(lane)) {
                return lane;
            }
        }
        return -1;
    }

    private int occupyNext() {
        int lane = Long.numberOfTrailingZeros(~active);
        occupy(lane, reorderBuffer.start());
        recorder.start(lane, members[lane], firstValueIndex(lane));
        return lane;
    }

    void occupy(int lane, int member) {
        active |= 1L << lane;
        members[lane] = member;
        eventExecutor.start(lane, member);
    }

    /** Makes the first lanes, and no others, active with consecutive members, for which no event will be executed. */
    void occupyFirstLanes(int firstMember, int count) {
        active = count == 0 ? 0 : -1L >>> (Long.SIZE - count);
        for (int lane = 0; lane < count; lane++) {
            members[lane] = firstMember + lane;
        }
    }

    /** Gives a lane its starting values, and executes the events at the start. Returns whether the member continues. */
    boolean begin(int lane) {
        return runOrFail(lane, () -> initialise(lane))
                && stateChecks.accept(lane, StateChecks.Counts.MUST_BE_WHOLE)
                && (detailedState == DetailedState.NONE || startDetailedState(lane))
                && handleBreakpoint(lane);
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
        if (v[time + lane] >= horizon) {
            finish(lane);
            return false;
        }
        breakpoints.findNext(lane, particles == null ? Double.POSITIVE_INFINITY : horizon, detailedState);
        return true;
    }

    /** Does what {@link #handleBreakpoint} does, but executes no event. Returns whether one is due. */
    boolean previewBreakpoint(int lane) {
        driverKernels.refreshConstants.runLane(registers, lane);
        boolean isDue = !driverKernels.events.isEmpty() && eventExecutor.isAnyDue(lane);
        if (v[time + lane] < horizon) {
            breakpoints.stopAt(lane, horizon);
            breakpoints.findNext(lane, particles == null ? Double.POSITIVE_INFINITY : horizon, detailedState);
        }
        return isDue;
    }

    private void initialise(int lane) {
        parameterRegisters.load(lane, parameters);
        driverKernels.start.runLane(registers, lane);
        parameterChecks.check(parameters);
        inputs.start(lane, parameters, experiment.times().start());
    }

    /** Gives a lane a time, the parameters and the inputs. Throws if the parameters make an input invalid. */
    void loadAt(int lane, double at) {
        parameterRegisters.load(lane, parameters);
        v[time + lane] = at;
        inputs.start(lane, parameters, at);
    }

    /**
     * Starts a member with these parameters only to check that it can start, and throws an
     * {@link InvalidInputException} if it cannot.
     */
    public void validateStart(double[] drawn, Optional<String> countingEngine) {
        parameters = drawn.clone();
        initialise(0);
        stateChecks.checkInitialValues(countingEngine);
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

    /** Fails a member whose state is not finite, and rounds counts. Returns whether the member continues. */
    public boolean acceptState(int lane) {
        return stateChecks.accept(lane, StateChecks.Counts.ARE_ROUNDED);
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
        if (particles != null) {
            particles.pause(lane);
            active &= ~(1L << lane);
            return;
        }
        detailedState.end();
        recordBefore(lane, Double.POSITIVE_INFINITY);
        ExactLikelihood likelihood = recorder.likelihood;
        if (likelihood == null
                || runOrFail(
                        lane,
                        () -> v[driverKernels.logLikelihood + lane] =
                                likelihood.finish(lane, dataUse, resultValues(), firstValueIndex(lane)))) {
            report(lane, values -> {});
        }
    }

    /** Starts the one member of a batch, whose path has been run already. Returns its lane. */
    int startReported(double[] drawn) {
        int lane = occupyNext();
        parameters = drawn.clone();
        initialise(lane);
        return lane;
    }

    /** Takes the state in a lane as that of a time, and records the outputs that are due then. */
    void recordAt(int lane, double at) {
        v[time + lane] = at;
        inputs.advance(lane, at);
        driverKernels.refreshConstants.runLane(registers, lane);
        driverKernels.updateTrackers.runLane(registers, lane);
        recordBefore(lane, Math.nextUp(at));
    }

    void finishReported(int lane, double logLikelihood, Consumer<double[]> complete) {
        v[driverKernels.logLikelihood + lane] = logLikelihood;
        report(lane, complete);
    }

    /** {@code complete} may change the buffer of values before the member is passed on. */
    private void report(int lane, Consumer<double[]> complete) {
        String impossibleDraw = recorder.error(lane);
        if (impossibleDraw != null) {
            end(lane, new MemberFailure(MemberFailure.Cause.BAD_SETTING, Diagnostic.sanitize(impossibleDraw)));
            return;
        }
        driverKernels.computeMetrics.runLane(registers, lane);
        recorder.append(lane, driverKernels.metrics);
        complete.accept(resultValues());
        if (v[driverKernels.meetsCondition + lane] == 0) {
            reorderBuffer.exclude(members[lane]);
        }
        end(lane, null);
    }

    /** Adds a warning to the lane's member. It replaces an earlier one of the same kind. */
    public void warn(int lane, MemberWarning.Kind kind, Supplier<String> detail) {
        warn(lane, new MemberWarning(kind, detail));
    }

    void warn(int lane, MemberWarning warning) {
        if (particles == null) {
            reorderBuffer.warn(members[lane], warning);
        } else {
            particles.warn(warning);
        }
    }

    /** Ends the lane's member as failed. Always returns false, which means that the member does not continue. */
    public boolean fail(int lane, MemberFailure.Cause cause, String detail) {
        end(lane, MemberFailure.at(v[time + lane], cause, detail));
        return false;
    }

    private void end(int lane, @Nullable MemberFailure failure) {
        active &= ~(1L << lane);
        if (particles != null) {
            particles.fail(lane, requireNonNull(failure));
        } else {
            reorderBuffer.end(members[lane], failure);
        }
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
