package dev.horde.simulation.engine.fixedstep;

import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.engine.runtime.ParticleDriver;
import dev.horde.simulation.engine.runtime.Particles;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.engine.runtime.StepMetrics;
import java.util.Arrays;
import java.util.List;

/**
 * Advances particles that share their breakpoints. The inputs, the constants and the steps are then worked out once for
 * all, and each group of particles only passes through the lanes to take those steps. It is for one thread.
 */
final class LockstepParticles {
    private final FixedStepRunner runner;
    private final FixedStepKernels kernels;
    private final MemberDriver driver;
    private final double[] v;
    private final int lanes;
    private final int breakpoint;
    private final int[] clock;
    private final int needsScalarHandling;
    private final boolean followsMetrics;

    LockstepParticles(FixedStepRunner runner, FixedStepKernels kernels) {
        this.runner = runner;
        this.kernels = kernels;
        StateLayout stateLayout = kernels.stateLayout;
        RegisterLayout layout = stateLayout.layout();
        driver = runner.driver();
        v = driver.registers().reals;
        lanes = layout.lanes();
        breakpoint = layout.offsetOf(stateLayout.breakpoint());
        clock = layout.offsetOf(
                List.of(kernels.clock.from(), kernels.clock.to(), kernels.clock.steps(), kernels.clock.taken()));
        needsScalarHandling = layout.offsetOf(kernels.needsScalarHandling);
        followsMetrics = !stateLayout.trackers().isEmpty()
                || !StepMetrics.integrals(stateLayout).isEmpty();
    }

    /** The steps are those that a single member would take. They pause at a knot of an input that is not a stop. */
    void advance(ParticleDriver particleDriver, Particles particles, double until) {
        double now = particles.time();
        double from = now;
        double to = Double.NaN;
        int steps = 0;
        int taken = 0;
        while (true) {
            if (particleDriver.prepareLanes(particles, now, until)) {
                particleDriver.beginInterval(particles, now);
                runner.runLanes();
                particleDriver.prepareLanes(particles, now, until);
            }
            if (now >= until) {
                return;
            }
            if (v[breakpoint] != to) {
                from = now;
                to = v[breakpoint];
                steps = (int) StepClock.stepsIn(to - from, kernels.step);
                taken = 0;
            }
            int before = taken;
            do {
                now = ++taken < steps ? from + (to - from) * taken / steps : to;
            } while (taken < steps && now < driver.nextKnot(0));
            double[] plan = {from, to, steps, before};
            for (int first = 0; first < particles.size; first += lanes) {
                particleDriver.loadLanes(first);
                step(plan, taken - before);
                particleDriver.storeLanes(first);
            }
        }
    }

    private void step(double[] plan, int count) {
        for (int i = 0; i < clock.length; i++) {
            Arrays.fill(v, clock[i], clock[i] + lanes, plan[i]);
        }
        if (followsMetrics) {
            driver.run(kernels.afterBreakpoint, driver.active());
        }
        for (int i = 0; i < count && runner.runStages(); i++) {
            if (followsMetrics) {
                driver.run(kernels.afterStep, driver.active());
                driver.takeFlagged(needsScalarHandling, 0);
            }
        }
    }
}
