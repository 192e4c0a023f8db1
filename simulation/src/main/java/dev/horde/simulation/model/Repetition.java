package dev.horde.simulation.model;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Evaluator;
import dev.horde.simulation.expression.Expr;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** The times of a repeating event, which are {@code from + k * every} up to and including {@code until}. */
public record Repetition(Expr every, Expr from, Expr until, Span span) {
    public List<Expr> expressions() {
        return List.of(every, from, until);
    }

    Repetition map(UnaryOperator<Expr> transform) {
        return new Repetition(transform.apply(every), transform.apply(from), transform.apply(until), span);
    }

    /**
     * Returns three of the times, as expressions of the current one. Whatever the round-off, they include the one that
     * is due now and the next. One that is past the last is infinite.
     */
    public List<Expr> timesAroundNow(TimeGrid run) {
        Expr latest = Expr.TIME.minus(from).dividedBy(every).floor().max(Expr.ZERO);
        return IntStream.range(0, 3)
                .mapToObj(later -> {
                    Expr repeats = latest.plus(later);
                    Expr time = from.plus(repeats.select(repeats.times(every), Expr.ZERO));
                    return time.atMost(run.plusRoundOff(until)).select(time, Expr.INFINITY);
                })
                .toList();
    }

    /** Throws if the event cannot repeat with these parameters. */
    public void check(double[] parameters, TimeGrid run) {
        double[] values = new Evaluator(expressions()).evaluate(variable -> parameters[variable.index()]);
        if (!(values[0] > 0) || !(values[1] > Double.NEGATIVE_INFINITY) || Double.isNaN(values[2])) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    span,
                    "an event cannot repeat every " + NumberText.exact(values[0]) + " from "
                            + NumberText.exact(values[1]) + " until " + NumberText.exact(values[2]),
                    "give an interval above 0, and times that are numbers");
        }
        InvalidInputException.throwIfAbove(
                (Math.min(values[2], run.end()) - values[1]) / values[0],
                Limits.REPEATS,
                "repeats",
                span,
                "give a longer interval");
    }
}
