package dev.horde.simulation.engine.ode;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.engine.denseoutput.EventLocator;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.model.TimeGrid;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs members of the {@code ode} engine. It steps all lanes together, and refills a lane when its member ends. A
 * member is handled alone, in scalar code, when it reaches a breakpoint, when its step size collapses, or when it
 * becomes stiff.
 */
final class OdeRunner implements MemberRunner {
    /** The smallest number of steps between checks of whether a member is stiff. */
    private static final int MIN_STIFFNESS_CHECK_INTERVAL = 150;
    /**
     * If the step size times the spectral radius exceeds this, stability rather than accuracy limits the explicit
     * method. That method's stability bound is 3.5.
     */
    private static final double STIFF_ABOVE = 1;
    /** If the same product is below this, the stiff method's steps are too short to be worth their cost. */
    private static final double NON_STIFF_BELOW = 3;
    /** A switch to the stiff method is worth its cost only if at least this many explicit steps remain. */
    private static final int MIN_STEPS_TO_SWITCH = 600;

    /** They must also outweigh this many steps of the stiff method. */
    private static final int TYPICAL_STIFF_STEPS = 100;

    private static final int MAX_FORCED_STEPS = 10_000;

    /** The longest step over a transient, as a fraction of the time span. */
    private static final double MAX_TRANSIENT_FRACTION = 1e-4;

    private final OdeKernels kernels;
    private final OdeSettings settings;
    private final MemberDriver driver;
    private final RegisterFile registers;
    private final OdeStepView stepView;
    private final double[] v;
    private final TimeGrid times;
    private final int needsScalarHandling;
    private final int nextOutput;
    private final int outputDue;
    private final @Nullable EventLocator locator;
    private final @Nullable DelayState delays;
    private final StateWatcher watcher;
    private final boolean stateMayJump;
    private final Lazy<StiffnessDetector> stiffnessDetector;
    private final Lazy<IterationMatrix> matrix;
    private final Lazy<Rodas4Stepper> rodas4;
    private final int[] plainAtol;
    /** The number of steps that each member has been allowed so far. */
    private final int[] grantedSteps;

    private final int[] forcedSteps;
    private long stiff;

    OdeRunner(OdeKernels kernels) {
        this.kernels = kernels;
        StateLayout stateLayout = kernels.odeRegisters.stateLayout();
        settings = kernels.odeRegisters.settings();
        driver = new MemberDriver(kernels.driverKernels);
        RegisterFile memberRegisters = driver.registers();
        registers = memberRegisters;
        OdeStepView view = new OdeStepView(kernels.odeRegisters, registers);
        stepView = view;
        v = registers.reals;
        times = stateLayout.experiment().times();
        needsScalarHandling = stateLayout.layout().offsetOf(kernels.odeRegisters.needsScalarHandling());
        nextOutput = stateLayout.layout().offsetOf(stateLayout.nextOutput());
        outputDue = stateLayout.layout().offsetOf(kernels.odeRegisters.outputDue());
        locator = kernels.eventDetector == null ? null : new EventLocator(kernels.eventDetector, driver, stepView);
        delays = kernels.delays == null ? null : new DelayState(kernels, kernels.delays, driver);
        if (delays != null) {
            driver.setDetailedState(delays);
        }
        watcher = new StateWatcher(kernels, driver, view);
        stateMayJump = delays != null || !stateLayout.model().events().isEmpty();
        stiffnessDetector = new Lazy<>(() -> new StiffnessDetector(view, kernels.newFunction(memberRegisters)));
        Lazy<IterationMatrix> iterationMatrix = new Lazy<>(kernels::newIterationMatrix);
        matrix = iterationMatrix;
        plainAtol = stateLayout.layout().offsetOf(kernels.plainAtol);
        rodas4 = new Lazy<>(() -> new Rodas4Stepper(
                kernels.odeRegisters.settings(), view, kernels.newFunction(memberRegisters), iterationMatrix.get()));
        grantedSteps = new int[stateLayout.layout().lanes()];
        forcedSteps = new int[stateLayout.layout().lanes()];
    }

    @Override
    public void run(double[] parameters, int firstMember, int count, MemberSink sink) {
        driver.startBatch(parameters, firstMember, count, sink);
        while (true) {
            for (int lane = driver.startNext(); lane >= 0; lane = driver.startNext()) {
                begin(lane);
            }
            if (driver.active() == 0) {
                return;
            }
            stepLanes(kernels.step, driver.active() & ~stiff);
            if ((driver.active() & stiff) != 0) {
                stepLanes(kernels.stiffStep.get(), driver.active() & stiff);
            }
        }
    }

    private void stepLanes(List<Kernel> step, long laneMask) {
        MemberRunner.checkCancelled();
        if (laneMask == 0) {
            return;
        }
        long others = driver.active() & ~laneMask;
        stepView.park(others);
        for (int i = 0; i != step.size(); i++) {
            driver.run(step.get(i), laneMask);
        }
        stepView.unpark(others);
        long truncated = locateEvents(laneMask);
        recordOutputs(driver.recordAll(driver.takeFlagged(outputDue, laneMask & ~truncated)));
        for (long remaining = driver.takeFlagged(needsScalarHandling, laneMask) | truncated;
                remaining != 0;
                remaining &= remaining - 1) {
            int lane = Long.numberOfTrailingZeros(remaining);
            recordLaneOutputs(lane);
            if (handleInterrupt(lane)) {
                runScalarIfNeeded(lane);
            }
        }
    }

    private void begin(int lane) {
        grantedSteps[lane] = 0;
        forcedSteps[lane] = 0;
        grantSteps(lane);
        watcher.start(lane);
        if (plainAtol.length > 0) {
            setPlainAtol();
        }
        v[stepView.step + lane] = 0;
        kernels.restart(registers, lane);
        double scale = 0.1 * stepView.maxNorm(stepView.state, lane) / stepView.maxNorm(stepView.derivatives, lane);
        double maxStep = Math.min(settings.step(), times.span() / 100);
        v[stepView.step + lane] = !settings.method().isAdaptive()
                ? 0
                : scale > 1e-6 * maxStep ? Math.min(scale, maxStep) : 1e-3 * maxStep;
        if (watcher.hasGroups()) {
            restart(lane);
        }
        setStiff(lane, settings.method() == OdeSettings.Method.RODAS4);
        runScalarIfNeeded(lane);
    }

    private void setPlainAtol() {
        double[] values = new double[plainAtol.length];
        stepView.read(stepView.state, 0, values);
        settings.toAtol(values);
        for (int i = 0; i < values.length; i++) {
            v[plainAtol[i]] = values[i];
        }
    }

    /** Recomputes the derivatives and tolerances, and adjusts the scaling of any group in a deep trough. */
    private void restart(int lane) {
        kernels.restart(registers, lane);
        if (watcher.adjust(lane)) {
            kernels.restart(registers, lane);
        }
    }

    /** Looks within the step that has just been attempted, and returns the lanes in which an event has cut it short. */
    private long locateEvents(long laneMask) {
        long truncated = locator == null ? 0 : locator.locate(laneMask);
        if (delays != null) {
            delays.recordStep();
        }
        return truncated;
    }

    /** Records all outputs whose times these lanes have passed. Each lane must have passed at least one. */
    private void recordOutputs(long behind) {
        for (long remaining = behind; remaining != 0; remaining = driver.recordAll(remaining)) {
            driver.run(kernels.interpolateOutputs, remaining);
        }
    }

    private void recordLaneOutputs(int lane) {
        recordOutputs(v[nextOutput + lane] < v[stepView.time + lane] ? 1L << lane : 0);
    }

    /** Handles the reason why the lane was flagged for scalar handling. Returns whether the member continues. */
    private boolean handleInterrupt(int lane) {
        if (!Double.isFinite(stepView.maxNorm(stepView.state, lane))) {
            return failOnState(lane);
        }
        if (v[stepView.time + lane] < v[stepView.breakpoint + lane] && isStalled(lane) && !forceStep(lane)) {
            return false;
        }
        watcher.observe(lane);
        if (v[stepView.time + lane] >= v[stepView.breakpoint + lane]) {
            if (!driver.handleBreakpoint(lane)) {
                return false;
            }
            if (stateMayJump) {
                watcher.checkSigns(lane);
            }
            restart(lane);
        } else if (watcher.hasGroups()) {
            restart(lane);
        }
        if (v[stepView.countdown + lane] <= 0) {
            if (grantedSteps[lane] >= settings.maxSteps()) {
                return driver.fail(
                        lane,
                        MemberFailure.Cause.OUT_OF_STEPS,
                        NumberText.grouped(settings.maxSteps())
                                + " steps are used up; raise ode.max_steps, or "
                                + (delays == null
                                        ? "smooth a rate that keeps switching"
                                        : "lengthen the shortest lag or duration, which no step exceeds"));
            }
            grantSteps(lane);
            if (mayChangeMethod()) {
                chooseMethod(lane);
            }
        }
        return true;
    }

    private void grantSteps(int lane) {
        int more = Math.min(
                Math.max(
                        MIN_STIFFNESS_CHECK_INTERVAL,
                        Math.min(grantedSteps[lane] / 4, 10 * MIN_STIFFNESS_CHECK_INTERVAL)),
                settings.maxSteps() - grantedSteps[lane]);
        grantedSteps[lane] += more;
        v[stepView.countdown + lane] = more;
    }

    private boolean mayChangeMethod() {
        return settings.method() == OdeSettings.Method.AUTO;
    }

    private void chooseMethod(int lane) {
        if (isStiff(lane)) {
            setStiff(
                    lane,
                    !(stiffnessDetector.get().stepTimesSpectralRadius(lane)
                            < NON_STIFF_BELOW + matrix.get().relativeCost()));
            // The stiff method does not update the derivative registers.
            kernels.restart(registers, lane);
            return;
        }
        double stepsLeft = (times.end() - v[stepView.time + lane]) / v[stepView.step + lane];
        setStiff(
                lane,
                stepsLeft
                                > MIN_STEPS_TO_SWITCH
                                        + 10.0 * Math.min(stepView.state.length, DenseIterationMatrix.MAX_STATES)
                        && v[stepView.step + lane] < settings.step()
                        && stiffnessDetector.get().stepTimesSpectralRadius(lane) > STIFF_ABOVE
                        && stepsLeft > TYPICAL_STIFF_STEPS * matrix.get().relativeCost());
    }

    /** Runs a stiff member of a large model until it ends or becomes non-stiff. */
    private void runScalarIfNeeded(int lane) {
        while (isStiff(lane) && !kernels.isStiffStepInLanes()) {
            MemberRunner.checkCancelled();
            if (rodas4.get().attempt(lane)) {
                kernels.monitorStep.runLane(registers, lane);
                locateEvents(1L << lane);
                recordLaneOutputs(lane);
            }
            v[stepView.countdown + lane]--;
            boolean due = driver.takeFlagged(needsScalarHandling, 1L << lane) != 0
                    || v[stepView.countdown + lane] <= 0
                    || v[stepView.time + lane] >= v[stepView.breakpoint + lane]
                    || isStalled(lane);
            if (due && !handleInterrupt(lane)) {
                return;
            }
        }
    }

    private boolean isStiff(int lane) {
        return (stiff >>> lane & 1) != 0;
    }

    private void setStiff(int lane, boolean value) {
        stiff = value ? stiff | 1L << lane : stiff & ~(1L << lane);
    }

    private boolean isStalled(int lane) {
        double t = v[stepView.time + lane];
        return settings.method().isAdaptive() && t + v[stepView.step + lane] * OdeRegisters.STALL_FRACTION <= t;
    }

    /**
     * Forces a step after a stall. With a tight tolerance, no step is short enough to pass a discontinuity in a rate.
     * The shortest step that the precision of time allows is then taken without an error check, provided that it barely
     * changes the state. Otherwise the stiff method may step over the transient that follows the discontinuity.
     */
    private boolean forceStep(int lane) {
        double t = v[stepView.time + lane];
        double dt = Math.min(Math.max(8 * Math.ulp(t), 1e-30 * times.span()), v[stepView.breakpoint + lane] - t);
        kernels.restart(registers, lane);
        if (++forcedSteps[lane] > MAX_FORCED_STEPS) {
            return failOnDerivative(lane);
        }
        if (dt * stepView.maxNorm(stepView.derivatives, lane) <= 1e-7 * (1 + stepView.maxNorm(stepView.state, lane))) {
            stepView.advanceTime(lane, Math.min(t + dt, v[stepView.breakpoint + lane]));
            for (int i = 0; i < stepView.state.length; i++) {
                stepView.advanceState(
                        lane, i, v[stepView.state[i] + lane] + dt * v[stepView.derivatives[i] + lane], 0, 0);
            }
            v[stepView.step + lane] = 8 * dt;
        } else if ((isStiff(lane) || mayChangeMethod())
                && rodas4.get()
                        .stepOverTransient(
                                lane,
                                dt,
                                Math.min(
                                        MAX_TRANSIENT_FRACTION * times.span(),
                                        (v[stepView.breakpoint + lane] - t) / 2))) {
            setStiff(lane, true);
        } else {
            return failOnDerivative(lane);
        }
        locateEvents(1L << lane);
        recordLaneOutputs(lane);
        kernels.restart(registers, lane);
        return true;
    }

    private boolean failOnState(int lane) {
        int i = stepView.indexOfLargest(stepView.state, lane);
        String hint = settings.method().isAdaptive() ? "" : "; a shorter ode.step may help";
        return Double.isNaN(v[stepView.state[i] + lane])
                ? driver.fail(lane, MemberFailure.Cause.UNDEFINED, name(i) + " is not a number" + hint)
                : driver.fail(lane, MemberFailure.Cause.BLEW_UP, name(i) + " is infinite" + hint);
    }

    private boolean failOnDerivative(int lane) {
        int i = stepView.indexOfLargest(stepView.derivatives, lane);
        double derivative = v[stepView.derivatives[i] + lane];
        double value = v[stepView.state[i] + lane];
        if (Math.abs(value) > 1e150
                || (derivative * value > 0 && Math.abs(derivative) * times.span() > 1e11 * (1 + Math.abs(value)))) {
            return driver.fail(lane, MemberFailure.Cause.BLEW_UP, name(i) + " grows without bound");
        }
        return Double.isFinite(derivative)
                ? driver.fail(
                        lane,
                        MemberFailure.Cause.STALLED,
                        "no step is short enough for " + name(i) + ", which is " + NumberText.rounded(value, 6)
                                + "; a rate may be singular or undefined just ahead")
                : driver.fail(
                        lane,
                        MemberFailure.Cause.UNDEFINED,
                        "the rate of change of " + name(i) + " is "
                                + (Double.isNaN(derivative) ? "not a number" : "infinite"));
    }

    private String name(int state) {
        return kernels.odeRegisters.stateLayout().nameOfElement(state);
    }
}
