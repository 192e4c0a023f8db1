package dev.horde.simulation.engine.fixedstep;

import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.engine.runtime.ParticleDriver;
import dev.horde.simulation.engine.runtime.ParticleRunner;
import dev.horde.simulation.engine.runtime.Particles;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.engine.sampling.BlockSampler;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.model.Flow;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs the members of a fixed-step engine. All lanes take a step together, each with its own time, and a lane is
 * refilled when its member ends. A lane is handled alone, in scalar code, at its stops: the output times and the
 * breakpoints.
 */
final class FixedStepRunner implements ParticleRunner {
    private final FixedStepKernels kernels;
    private final Experiment experiment;
    private final RegisterLayout layout;
    private final MemberDriver driver;
    private final BlockSampler sampler;
    private final CohortState cohorts;

    /** A model with durations has one lane. */
    private final boolean hasDurations;

    private final List<StepBuilder.Stage> stages;
    private final double[] v;
    private final int time;
    private final int breakpoint;
    private final int nextOutput;
    private final int from;
    private final int to;
    private final int steps;
    private final int taken;
    private final int nextKnot;
    private final int triggerChanged;
    private final int needsScalarHandling;

    /** The lanes of a filter keep their random streams from one particle to the next, since seeding them is slow. */
    private boolean isFiltering;

    private @Nullable LockstepParticles lockstep;

    FixedStepRunner(FixedStepKernels kernels) {
        this.kernels = kernels;
        StateLayout stateLayout = kernels.stateLayout;
        experiment = stateLayout.experiment();
        layout = stateLayout.layout();
        driver = MemberDriver.ofRandomEngine(kernels.driverKernels);
        driver.stopOnlyAtCornersOfInputs();
        sampler = new BlockSampler(layout.lanes(), kernels.maxDraws);
        cohorts = new CohortState(kernels, driver, sampler);
        hasDurations = !kernels.durations.stays().isEmpty();
        if (hasDurations) {
            driver.setDetailedState(cohorts);
        }
        StepBuilder.Workspace workspace = new StepBuilder.Workspace(driver, sampler, cohorts);
        stages = kernels.stages.stream().map(stage -> stage.bind(workspace)).toList();
        v = driver.registers().reals;
        time = layout.offsetOf(stateLayout.time());
        breakpoint = layout.offsetOf(stateLayout.breakpoint());
        nextOutput = layout.offsetOf(stateLayout.nextOutput());
        from = layout.offsetOf(kernels.clock.from());
        to = layout.offsetOf(kernels.clock.to());
        steps = layout.offsetOf(kernels.clock.steps());
        taken = layout.offsetOf(kernels.clock.taken());
        nextKnot = layout.offsetOf(kernels.clock.nextKnot());
        triggerChanged = layout.offsetOf(kernels.triggerChanged);
        needsScalarHandling = layout.offsetOf(kernels.needsScalarHandling);
    }

    @Override
    public void run(double[] parameters, int firstMember, int count, MemberSink sink) {
        isFiltering = false;
        ParticleRunner.super.run(parameters, firstMember, count, sink);
    }

    @Override
    public MemberDriver driver() {
        return driver;
    }

    @Override
    public void beginFilter(ParticleDriver particleDriver) {
        isFiltering = true;
        lockstep = particleDriver.sharesBreakpoints() ? new LockstepParticles(this, kernels) : null;
        for (int lane = 0; lane < layout.lanes(); lane++) {
            sampler.start(lane, driver.seed(), lane);
        }
    }

    @Override
    public void advance(ParticleDriver particleDriver, Particles particles, double until) {
        if (lockstep == null || Double.isNaN(particles.time())) {
            ParticleRunner.super.advance(particleDriver, particles, until);
        } else {
            lockstep.advance(particleDriver, particles, until);
        }
    }

    @Override
    public void runLanes() {
        while (true) {
            for (int lane = driver.startNext(); lane >= 0; lane = driver.startNext()) {
                if (!hasDurations && !isFiltering) {
                    sampler.start(lane, driver.seed(), driver.member(lane));
                }
                v[to + lane] = Double.NaN;
                afterBreakpoint(lane);
                continueFromStop(lane);
            }
            if (driver.active() == 0) {
                return;
            }
            stepLanes();
        }
    }

    private void stepLanes() {
        if (hasDurations) {
            stopAtFixedExit();
            cohorts.beginStep(stepLength());
        }
        if (!runStages()) {
            return;
        }
        if (hasDurations) {
            cohorts.endStep();
        }
        driver.run(kernels.afterStep, driver.active());
        for (long remaining = driver.takeFlagged(needsScalarHandling, driver.active());
                remaining != 0;
                remaining &= remaining - 1) {
            handleStop(Long.numberOfTrailingZeros(remaining));
        }
    }

    /** Takes one step in the active lanes. Returns whether any of them is still active. */
    boolean runStages() {
        MemberRunner.checkCancelled();
        for (int i = 0; i < stages.size() && driver.active() != 0; i++) {
            for (long failed = stages.get(i).run(driver.active()); failed != 0; failed &= failed - 1) {
                failOnRates(Long.numberOfTrailingZeros(failed));
            }
        }
        return driver.active() != 0;
    }

    private void handleStop(int lane) {
        if (!driver.acceptState(lane)) {
            return;
        }
        double now = v[time + lane];
        if (now >= v[breakpoint + lane]
                || v[triggerChanged + lane] != 0
                || experiment.times().plusRoundOff(now) >= v[nextKnot + lane]) {
            if (!driver.handleBreakpoint(lane)) {
                return;
            }
            afterBreakpoint(lane);
        }
        continueFromStop(lane);
    }

    private void afterBreakpoint(int lane) {
        kernels.afterBreakpoint.runLane(driver.registers(), lane);
        v[nextKnot + lane] = driver.nextKnot(lane);
    }

    /** Records the outputs that are due, and cuts the time to the next stop into steps unless that stop is the same. */
    private void continueFromStop(int lane) {
        driver.recordBefore(lane, Math.nextUp(v[time + lane]));
        double stop = Math.min(v[breakpoint + lane], v[nextOutput + lane]);
        if (stop != v[to + lane]) {
            planSteps(lane, stop);
        }
    }

    private void planSteps(int lane, double stop) {
        v[from + lane] = v[time + lane];
        v[to + lane] = stop;
        v[steps + lane] = StepClock.stepsIn(stop - v[time + lane], kernels.step);
        v[taken + lane] = 0;
    }

    /**
     * Where stops have shifted the steps, a fixed duration may end within the next one. That time is then a stop too.
     */
    private void stopAtFixedExit() {
        double due = cohorts.nextFixedExit();
        if (due < v[time] + stepLength() - StepClock.ROUND_OFF * kernels.step) {
            planSteps(0, due);
        }
    }

    private double stepLength() {
        return (v[to] - v[from]) / v[steps];
    }

    /** Fails a member, and names the first of its rates that is invalid. */
    private void failOnRates(int lane) {
        if (!driver.acceptState(lane)) {
            return;
        }
        kernels.computeRates.runLane(driver.registers(), lane);
        List<Flow> flows = kernels.stateLayout.model().flows();
        for (int f = 0; f < flows.size(); f++) {
            int[] offsets = layout.offsetOf(List.of(kernels.rates.get(f)));
            for (int element = 0; element < offsets.length; element++) {
                double rate = v[offsets[element] + lane];
                if (!(rate >= -BinomialStep.ROUND_OFF && rate < Double.POSITIVE_INFINITY)) {
                    driver.fail(
                            lane,
                            MemberFailure.Cause.BAD_RATE,
                            MemberFailure.badRate(flows.get(f).storedName(element), rate));
                    return;
                }
            }
        }
        driver.fail(lane, MemberFailure.Cause.BAD_RATE, "the noise on a flow is infinite or not a number");
    }
}
