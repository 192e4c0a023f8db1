package dev.horde.simulation.model;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.input.Span;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Sets parameters or compartments, all from the values just before it. It happens at each of its times, or whenever its
 * condition turns true; an event with times has the condition 0.
 */
public record Event(List<Expr> times, Expr condition, boolean once, List<Assignment> assignments) {
    /** The target is a variable. */
    public record Assignment(Expr target, Expr value, Span span) {}

    Event map(UnaryOperator<Expr> change, UnaryOperator<Expr> ofCondition) {
        return new Event(
                times.stream().map(change).toList(),
                ofCondition.apply(condition),
                once,
                assignments.stream()
                        .map(a -> new Assignment(a.target, change.apply(a.value), a.span))
                        .toList());
    }
}
