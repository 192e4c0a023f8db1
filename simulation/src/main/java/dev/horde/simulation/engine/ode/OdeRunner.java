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
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.TimeGrid;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs members of the {@code ode} engine. It steps all lanes together, and refills a lane when its member ends. A
 * member is handled alone, in scalar code, when it reaches a breakpoint, when its step size collapses, or when it
 * becomes stiff.
 */
final class OdeRunner implements MemberRunner {
    /** The number of steps between checks of whether a member is stiff. */
    private static final int LOOK_EVERY = 150;
    /**
     * If the step size times the spectral radius exceeds this, stability rather than accuracy limits the explicit
     * method. That method's stability bound is 3.5.
     */
    private static final double STIFF_ABOVE = 1;
    /** If the same product is below this, the stiff method's steps are too short to be worth their cost. */
    private static final double CALM_BELOW = 3;
    /** A switch to the stiff method is worth its cost only if at least this many explicit steps remain. */
    private static final int WORTH_CHANGING = 600;

    private static final int MAX_FORCED_STEPS = 10_000;

    /** The longest step over a transient, as a fraction of the time span. */
    private static final double LONGEST_LEAP = 1e-4;

    private final OdeKernels system;
    private final OdeSettings settings;
    private final MemberDriver driver;
    private final RegisterFile registers;
    private final OdeStepView rows;
    private final double[] v;
    private final TimeGrid times;
    private final int needsScalarHandling;
    private final int nextOutput;
    private final int due;
    private final @Nullable EventLocator locator;
    private final Lazy<StiffnessDetector> stiffness;
    private final Lazy<Rodas4Stepper> rosenbrock;
    /** The number of steps that each member has been allowed so far. */
    private final int[] granted;

    private final int[] forced;
    private long stiff;

    OdeRunner(OdeKernels system) {
        this.system = system;
        StateLayout stateLayout = system.rows.stateLayout();
        settings = system.rows.settings();
        driver = new MemberDriver(system.driverKernels);
        registers = driver.registers();
        OdeStepView view = new OdeStepView(system.rows, registers);
        rows = view;
        v = registers.reals;
        times = stateLayout.experiment().times();
        needsScalarHandling = stateLayout.layout().at(system.rows.needsScalarHandling());
        nextOutput = stateLayout.layout().at(stateLayout.nextOutput());
        due = stateLayout.layout().at(system.rows.due());
        locator = system.eventDetector == null ? null : new EventLocator(system.eventDetector, driver, rows);
        stiffness = new Lazy<>(() -> new StiffnessDetector(view, system.linearisation.get().new Workspace()));
        rosenbrock = new Lazy<>(
                () -> new Rodas4Stepper(system.rows.settings(), view, system.linearisation.get().new Workspace()));
        granted = new int[stateLayout.layout().lanes()];
        forced = new int[stateLayout.layout().lanes()];
    }

    @Override
    public void run(double[] parameters, int firstMember, int count, MemberSink sink) {
        driver.open(parameters, firstMember, count, sink);
        while (true) {
            for (int lane = driver.startNext(); lane >= 0; lane = driver.startNext()) {
                begin(lane);
            }
            if (driver.active() == 0) {
                return;
            }
            round(system.step, driver.active() & ~stiff);
            if ((driver.active() & stiff) != 0) {
                round(system.stiffStep.get(), driver.active() & stiff);
            }
        }
    }

    private void round(List<Kernel> step, long which) {
        MemberRunner.checkCancelled();
        if (which == 0) {
            return;
        }
        long others = driver.active() & ~which;
        rows.park(others);
        for (int i = 0; i != step.size(); i++) {
            driver.run(step.get(i), which);
        }
        rows.unpark(others);
        long cut = inspect(which);
        sample(driver.recordAll(driver.flagged(due, which & ~cut)));
        for (long left = driver.flagged(needsScalarHandling, which) | cut; left != 0; left &= left - 1) {
            int lane = Long.numberOfTrailingZeros(left);
            sampleAlone(lane);
            if (handleInterrupt(lane)) {
                runAloneIfNeeded(lane);
            }
        }
    }

    private void begin(int lane) {
        granted[lane] = 0;
        forced[lane] = 0;
        grantSteps(lane);
        system.restart.runLane(registers, lane);
        double scale = 0.1 * rows.norm(rows.state, lane) / rows.norm(rows.slope, lane);
        double longest = Math.min(settings.step(), times.span() / 100);
        v[rows.step + lane] = !settings.method().isAdaptive()
                ? 0
                : scale > 1e-6 * longest ? Math.min(scale, longest) : 1e-3 * longest;
        setStiff(lane, settings.method() == OdeSettings.Method.RODAS4);
        runAloneIfNeeded(lane);
    }

    private long inspect(long which) {
        return locator == null ? 0 : locator.inspect(which);
    }

    /** Records all outputs whose times these lanes have passed. Each lane must have passed at least one. */
    private void sample(long behind) {
        for (long left = behind; left != 0; left = driver.recordAll(left)) {
            driver.run(system.sample, left);
        }
    }

    private void sampleAlone(int lane) {
        sample(v[nextOutput + lane] < v[rows.time + lane] ? 1L << lane : 0);
    }

    /** Handles the reason why the lane was flagged for scalar handling. Returns whether the member continues. */
    private boolean handleInterrupt(int lane) {
        if (!Double.isFinite(rows.norm(rows.state, lane))) {
            return failOnState(lane);
        }
        if (v[rows.time + lane] < v[rows.stop + lane] && isStalled(lane) && !force(lane)) {
            return false;
        }
        if (v[rows.time + lane] >= v[rows.stop + lane]) {
            if (!driver.arrive(lane)) {
                return false;
            }
            system.restart.runLane(registers, lane);
        }
        if (v[rows.countdown + lane] <= 0) {
            if (granted[lane] >= settings.maxSteps()) {
                return driver.fail(
                        lane,
                        MemberFailure.Cause.OUT_OF_STEPS,
                        NumberText.grouped(settings.maxSteps())
                                + " steps are used up; raise ode.max_steps, or smooth a rate that keeps switching");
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
                Math.max(LOOK_EVERY, Math.min(granted[lane] / 4, 10 * LOOK_EVERY)),
                settings.maxSteps() - granted[lane]);
        granted[lane] += more;
        v[rows.countdown + lane] = more;
    }

    private boolean mayChangeMethod() {
        return settings.method() == OdeSettings.Method.AUTO && rows.state.length <= Rodas4Stepper.MAX_STATES;
    }

    private void chooseMethod(int lane) {
        if (isStiff(lane)) {
            setStiff(lane, !(stiffness.get().stepTimesRate(lane) < CALM_BELOW));
            // The stiff method does not update the derivative registers.
            system.restart.runLane(registers, lane);
            return;
        }
        double ahead = (times.end() - v[rows.time + lane]) / v[rows.step + lane];
        setStiff(
                lane,
                ahead > WORTH_CHANGING + 10.0 * rows.state.length
                        && v[rows.step + lane] < settings.step()
                        && stiffness.get().stepTimesRate(lane) > STIFF_ABOVE);
    }

    /** Runs a stiff member of a large model until it ends or becomes non-stiff. */
    private void runAloneIfNeeded(int lane) {
        while (isStiff(lane) && rows.state.length > VectorRodas4Stepper.MAX_STATES) {
            MemberRunner.checkCancelled();
            if (rosenbrock.get().attempt(lane)) {
                inspect(1L << lane);
                sampleAlone(lane);
            }
            v[rows.countdown + lane]--;
            if (!handleInterrupt(lane)) {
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
        double t = v[rows.time + lane];
        return settings.method().isAdaptive() && t + v[rows.step + lane] * OdeRegisters.STALL <= t;
    }

    /**
     * Forces a step after a stall. With a tight tolerance, no step is short enough to pass a discontinuity in a rate.
     * The shortest step that the precision of time allows is then taken without an error check, provided that it barely
     * changes the state. Otherwise the stiff method may step over the transient that follows the discontinuity.
     */
    private boolean force(int lane) {
        double t = v[rows.time + lane];
        double dt = Math.min(Math.max(8 * Math.ulp(t), 1e-30 * times.span()), v[rows.stop + lane] - t);
        system.restart.runLane(registers, lane);
        if (++forced[lane] > MAX_FORCED_STEPS) {
            return failOnSlope(lane);
        }
        if (dt * rows.norm(rows.slope, lane) <= 1e-7 * (1 + rows.norm(rows.state, lane))) {
            rows.moveTime(lane, Math.min(t + dt, v[rows.stop + lane]));
            for (int i = 0; i < rows.state.length; i++) {
                rows.moveState(lane, i, v[rows.state[i] + lane] + dt * v[rows.slope[i] + lane], 0, 0);
            }
            v[rows.step + lane] = 8 * dt;
        } else if ((isStiff(lane) || mayChangeMethod())
                && rosenbrock
                        .get()
                        .leap(lane, dt, Math.min(LONGEST_LEAP * times.span(), (v[rows.stop + lane] - t) / 2))) {
            setStiff(lane, true);
        } else {
            return failOnSlope(lane);
        }
        inspect(1L << lane);
        sampleAlone(lane);
        system.restart.runLane(registers, lane);
        return true;
    }

    private boolean failOnState(int lane) {
        int i = rows.largest(rows.state, lane);
        String hint = settings.method().isAdaptive() ? "" : "; a shorter ode.step may help";
        return Double.isNaN(v[rows.state[i] + lane])
                ? driver.fail(lane, MemberFailure.Cause.UNDEFINED, name(i) + " is not a number" + hint)
                : driver.fail(lane, MemberFailure.Cause.BLEW_UP, name(i) + " is infinite" + hint);
    }

    private boolean failOnSlope(int lane) {
        int i = rows.largest(rows.slope, lane);
        double slope = v[rows.slope[i] + lane];
        double value = v[rows.state[i] + lane];
        if (Math.abs(value) > 1e150
                || (slope * value > 0 && Math.abs(slope) * times.span() > 1e11 * (1 + Math.abs(value)))) {
            return driver.fail(lane, MemberFailure.Cause.BLEW_UP, name(i) + " grows without bound");
        }
        return Double.isFinite(slope)
                ? driver.fail(
                        lane,
                        MemberFailure.Cause.STALLED,
                        "no step is short enough for " + name(i) + ", which is " + NumberText.rounded(value, 6)
                                + "; a rate may be singular or undefined just ahead")
                : driver.fail(
                        lane,
                        MemberFailure.Cause.UNDEFINED,
                        "the rate of change of " + name(i) + " is "
                                + (Double.isNaN(slope) ? "not a number" : "infinite"));
    }

    private String name(int state) {
        List<Model.Compartment> compartments = system.rows.stateLayout().model().compartments();
        return state < compartments.size() ? compartments.get(state).name() : "an integral";
    }
}
