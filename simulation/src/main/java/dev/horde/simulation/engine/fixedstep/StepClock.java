package dev.horde.simulation.engine.fixedstep;

import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.expression.Expr;

/**
 * The registers that cut the time between two stops into equal steps.
 *
 * @param taken how many of the steps the member has taken
 * @param nextKnot the time after which an input must be loaded again, although that is no stop
 */
record StepClock(Expr from, Expr to, Expr steps, Expr taken, Expr nextKnot) {
    /** An interval may be longer than a whole number of steps by this fraction of one, without getting another. */
    static final double ROUND_OFF = 1e-6;

    static StepClock allocate(RegisterLayout layout) {
        return new StepClock(
                layout.register(), layout.register(), layout.register(), layout.register(), layout.register());
    }

    /** The fewest equal steps of at most this length that fill an interval. */
    static double stepsIn(double interval, double step) {
        return Math.max(1, Math.ceil(interval / step - ROUND_OFF));
    }

    Expr length() {
        return to.minus(from).dividedBy(steps);
    }

    /** Where the next step ends. Dividing last makes times such as 0.3 exact. */
    Expr end() {
        Expr next = taken.plus(1);
        return next.lessThan(steps).select(from.plus(to.minus(from).times(next).dividedBy(steps)), to);
    }
}
