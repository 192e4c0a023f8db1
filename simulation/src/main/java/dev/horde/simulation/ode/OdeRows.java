package dev.horde.simulation.ode;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.course.Plan;
import dev.horde.simulation.kernel.Kernel;
import dev.horde.simulation.kernel.Program;
import dev.horde.simulation.trail.Interpolant;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A model as a system of equations over rows. After the compartments come the integrals that metrics ask for.
 *
 * @param derivatives frozen, in terms of time and state
 * @param slope rows: the derivatives at the member's time and state
 * @param step a row: the size of the next step or, with a fixed step, how many points of its grid are passed
 * @param countdown a row: steps left until the runner next looks at the member
 * @param alarm a row of flags: the runner must look at the member now
 * @param due a row of flags: the step passed an output time, for which the outputs are worked out
 */
record OdeRows(
        Plan plan,
        OdeSettings settings,
        List<Expr> derivatives,
        List<Expr> slope,
        Interpolant last,
        Expr step,
        Expr countdown,
        Expr alarm,
        Expr due) {
    int size() {
        return derivatives.size();
    }

    List<Expr> derivativesAt(Expr time, List<Expr> state) {
        return plan.at(time, state).apply(derivatives);
    }

    /** Ends a step's program: notes where the step began, moves the time, and raises the alarm at a stop or on trouble. */
    Kernel finishStep(Program program, Expr dt, Expr time, Expr trouble) {
        Expr left = countdown.minus(1);
        program.set(last.from(), plan.time())
                .set(last.width(), dt)
                .set(plan.time(), time)
                .set(countdown, left)
                .raise(
                        alarm,
                        plan.flag(plan.stop()
                                .atMost(time)
                                .or(left.atMost(Expr.ZERO))
                                .or(trouble)))
                .raise(due, plan.flag(plan.nextOutput().below(time)));
        return plan.observe(program, program.afterwards().apply(last.at(plan.nextOutput())))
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
                .mapToObj(i ->
                        dt.timesPlus(combine(stages, weights, i), plan.state().get(i)))
                .toList();
    }
}
