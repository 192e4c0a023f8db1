package dev.horde.simulation.engine.ode;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.engine.denseoutput.StepInterpolant;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.expression.Expr;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The registers of the {@code ode} engine, and the model's equations in terms of them. The state holds the
 * compartments, followed by the integrals that metrics need.
 *
 * @param derivatives the right-hand sides in terms of time and state,
 *     {@linkplain dev.horde.simulation.engine.runtime.HoistedConstants#frozen frozen}
 * @param currentDerivatives registers: the derivatives at the member's current time and state
 * @param atol registers: the absolute tolerance of each state
 * @param step a register: the size of the next step or, with a fixed step, the number of grid points passed
 * @param countdown a register: the steps left until the runner next checks the member
 * @param needsScalarHandling a flag register: the runner must handle the member now
 * @param outputDue a flag register: the step passed an output time, and the outputs at that time have been computed
 */
record OdeRegisters(
        StateLayout stateLayout,
        OdeSettings settings,
        StateMonitor monitor,
        List<Expr> derivatives,
        List<Expr> currentDerivatives,
        StepInterpolant lastStep,
        List<Expr> atol,
        Expr step,
        Expr countdown,
        Expr needsScalarHandling,
        Expr outputDue) {
    /** A step may be lengthened by this factor to reach a breakpoint. */
    static final double MAX_STRETCH = 1.01;

    /**
     * A step has stalled if adding this fraction of it to the time has no effect. With a shorter step, rounding could
     * undo the reduction after a rejection, and the same step would be tried forever.
     */
    static final double STALL_FRACTION = 1.0 / 16;

    int size() {
        return derivatives.size();
    }

    List<Expr> derivativesAt(Expr time, List<Expr> state) {
        return stateLayout.at(time, state).apply(derivatives);
    }

    Expr reachesBreakpoint() {
        return stateLayout.breakpoint().atMost(stateLayout.time().plus(step.times(MAX_STRETCH)));
    }

    /** Where the next attempt at an adaptive step ends. */
    Expr end() {
        return reachesBreakpoint()
                .select(stateLayout.breakpoint(), stateLayout.time().plus(step));
    }

    /** The error tolerance of a state for one step. */
    Expr tolerance(int state, Expr before, Expr after) {
        return before.abs().max(after.abs()).multiplyAdd(Expr.of(settings.rtol()), atol.get(state));
    }

    /**
     * Ends an adaptive step. It is accepted if the mean square of its errors, each divided by its tolerance, is at most
     * 1.
     */
    KernelBuilder finishAttempt(KernelBuilder builder, Expr dt, Expr squaredError, Expr growth) {
        Expr t = stateLayout.time();
        Expr accepted = squaredError.atMost(Expr.ONE);
        // A step that was shortened by a breakpoint is no reason to reduce the proposed step size.
        Expr next =
                accepted.and(reachesBreakpoint()).select(step, dt.times(growth).min(Expr.of(settings.step())));
        return finishStep(
                builder.set(step, next),
                dt,
                accepted.select(end(), t),
                t.plus(next.times(STALL_FRACTION)).atMost(t));
    }

    /**
     * Ends a step's kernel: stores where the step began, advances the time, and flags the lane for scalar handling at a
     * breakpoint, when the countdown ends, or if the step has failed.
     */
    KernelBuilder finishStep(KernelBuilder builder, Expr dt, Expr time, Expr failed) {
        Expr stepsLeft = countdown.minus(1);
        return builder.set(lastStep.from(), stateLayout.time())
                .set(lastStep.width(), dt)
                .set(stateLayout.time(), time)
                .set(countdown, stepsLeft)
                .setFlags(
                        needsScalarHandling,
                        stateLayout.flag(stateLayout
                                .breakpoint()
                                .atMost(time)
                                .or(stepsLeft.atMost(Expr.ZERO))
                                .or(failed)))
                .setFlags(outputDue, stateLayout.flag(stateLayout.nextOutput().lessThan(time)));
    }

    /** Compiles a finished step so that it also monitors the state, and computes the outputs at the next output time. */
    Kernel compileWithOutputs(KernelBuilder builder) {
        monitor.afterStep(this, builder);
        return stateLayout
                .computeOutputs(builder, builder.afterAssignments().apply(lastStep.at(stateLayout.nextOutput())))
                .compile();
    }

    /** The weighted sum of the stages of one state. */
    static Expr combine(List<List<Expr>> stages, double[] weights, int state) {
        Expr sum = Expr.ZERO;
        for (int j = 0; j < weights.length; j++) {
            sum = stages.get(j).get(state).multiplyAdd(Expr.of(weights[j]), sum);
        }
        return sum;
    }

    /** The current state plus {@code dt} times a weighted sum of stages. */
    List<Expr> advanced(Expr dt, List<List<Expr>> stages, double... weights) {
        return IntStream.range(0, size())
                .mapToObj(i -> dt.multiplyAdd(
                        combine(stages, weights, i), stateLayout.state().get(i)))
                .toList();
    }
}
