package dev.horde.simulation.model;

import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Expr;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * Sets parameters or compartments, all from the values just before it. It is set off at each of its times, or whenever its
 * condition turns true; an event with times has the condition 0.
 */
public record Event(List<Expr> times, Expr condition, Timing timing, List<Assignment> assignments) {
    /** The target is a variable. */
    public record Assignment(Expr target, Expr value, Span span) {}

    /**
     * What lies between being set off and happening.
     *
     * @param atStart whether a condition that holds at the start sets the event off
     * @param persistent whether it still happens if the condition has turned false again
     * @param remembered parameters that get, as the event happens, values from the moment that set it off
     */
    public record Timing(
            boolean once,
            boolean atStart,
            boolean persistent,
            Expr delay,
            Optional<Expr> priority,
            List<Assignment> remembered) {}

    /** {@code ofTotals} is for the expressions that are the same everywhere in a space. */
    Event map(UnaryOperator<Expr> change, UnaryOperator<Expr> ofTotals) {
        return new Event(
                times.stream().map(change).toList(),
                ofTotals.apply(condition),
                new Timing(
                        timing.once,
                        timing.atStart,
                        timing.persistent,
                        ofTotals.apply(timing.delay),
                        timing.priority.map(ofTotals),
                        map(timing.remembered, ofTotals)),
                map(assignments, change));
    }

    private static List<Assignment> map(List<Assignment> assignments, UnaryOperator<Expr> change) {
        return assignments.stream()
                .map(a -> new Assignment(a.target, change.apply(a.value), a.span))
                .toList();
    }
}
