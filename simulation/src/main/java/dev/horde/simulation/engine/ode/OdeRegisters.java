package dev.horde.simulation.engine.ode;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.engine.denseoutput.StepInterpolant;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.expression.Expr;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A model as a system of equations over rows. After the compartments come the integrals that metrics ask for.
 *
 * @param derivatives frozen, in terms of time and state
 * @param slope rows: the derivatives at the member's time and state
 * @param atol rows: the absolute tolerance of each state
 * @param step a row: the size of the next step or, with a fixed step, how many points of its grid are passed
 * @param countdown a row: steps left until the runner next looks at the member
 * @param needsScalarHandling a row of flags: the runner must look at the member now
 * @param due a row of flags: the step passed an output time, for which the outputs are worked out
 */
record OdeRegisters(
        StateLayout stateLayout,
        OdeSettings settings,
        List<Expr> derivatives,
        List<Expr> slope,
        StepInterpolant last,
        List<Expr> atol,
        Expr step,
        Expr countdown,
        Expr needsScalarHandling,
        Expr due) {
    /** A step may stretch by this factor to reach a stop. */
    static final double STRETCH = 1.01;

    /**
     * A step has stalled if this share of it is lost in rounding the time. Any shorter, and rounding could undo the cut after
     * a rejection, so that the same step was tried for ever.
     */
    static final double STALL = 1.0 / 16;

    int size() {
        return derivatives.size();
    }

    List<Expr> derivativesAt(Expr time, List<Expr> state) {
        return stateLayout.at(time, state).apply(derivatives);
    }

    Expr reachesStop() {
        return stateLayout.stop().atMost(stateLayout.time().plus(step.times(STRETCH)));
    }

    /** Where the next attempt at an adaptive step ends. */
    Expr end() {
        return reachesStop().choose(stateLayout.stop(), stateLayout.time().plus(step));
    }

    /** The error that a state may have in one step. */
    Expr allowed(int state, Expr before, Expr after) {
        return before.abs().max(after.abs()).timesPlus(Expr.of(settings.rtol()), atol.get(state));
    }

    /** Ends an adaptive step, which is accepted if the mean square of its errors, as shares of those allowed, is at most 1. */
    KernelBuilder finishAttempt(KernelBuilder builder, Expr dt, Expr square, Expr growth) {
        Expr t = stateLayout.time();
        Expr accepted = square.atMost(Expr.ONE);
        // A step that was cut short by a stop says nothing against the longer one.
        Expr next = accepted.and(reachesStop()).choose(step, dt.times(growth).min(Expr.of(settings.step())));
        return finishStep(
                builder.set(step, next),
                dt,
                accepted.choose(end(), t),
                t.plus(next.times(STALL)).atMost(t));
    }

    /** Ends a step's program: notes where the step began, moves the time, and raises the alarm at a stop or on trouble. */
    KernelBuilder finishStep(KernelBuilder builder, Expr dt, Expr time, Expr trouble) {
        Expr left = countdown.minus(1);
        return builder.set(last.from(), stateLayout.time())
                .set(last.width(), dt)
                .set(stateLayout.time(), time)
                .set(countdown, left)
                .raise(
                        needsScalarHandling,
                        stateLayout.flag(stateLayout
                                .stop()
                                .atMost(time)
                                .or(left.atMost(Expr.ZERO))
                                .or(trouble)))
                .raise(due, stateLayout.flag(stateLayout.nextOutput().below(time)));
    }

    /** Has a finished step also work out the next outputs. */
    Kernel observing(KernelBuilder builder) {
        return stateLayout
                .observe(builder, builder.afterwards().apply(last.at(stateLayout.nextOutput())))
                .compile();
    }

    /** The weighted sum of the stages of one state. */
    static Expr combine(List<List<Expr>> stages, double[] weights, int state) {
        Expr sum = Expr.ZERO;
        for (int j = 0; j < weights.length; j++) {
            sum = stages.get(j).get(state).timesPlus(Expr.of(weights[j]), sum);
        }
        return sum;
    }

    /** The state reached by going {@code dt} along a weighted sum of stages. */
    List<Expr> advanced(Expr dt, List<List<Expr>> stages, double... weights) {
        return IntStream.range(0, size())
                .mapToObj(i -> dt.timesPlus(
                        combine(stages, weights, i), stateLayout.state().get(i)))
                .toList();
    }
}
