package dev.horde.simulation.model;

import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Expr;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * A discrete event, which assigns new values to parameters or compartments. All new values are computed from the state
 * just before the event. It is triggered at each of its times, or whenever its condition becomes true. An event with
 * times has the condition 0.
 */
public record Event(List<Expr> times, Expr condition, Timing timing, List<Assignment> assignments) {
    /** An assignment of a value to a target, which is a variable. */
    public record Assignment(Expr target, Expr value, Span span) {}

    /** An optional property of an event. */
    public enum Option {
        /** It happens only the first time that it is triggered. */
        ONCE,
        /** A condition that holds at the start triggers it. */
        AT_START,
        /** It still happens if its condition turns false during the delay. */
        PERSISTENT
    }

    /**
     * When a triggered event happens.
     *
     * @param remembered assignments to parameters whose values are computed when the event is triggered
     */
    public record Timing(Set<Option> options, Expr delay, Optional<Expr> priority, List<Assignment> remembered) {
        public boolean once() {
            return options.contains(Option.ONCE);
        }

        public boolean atStart() {
            return options.contains(Option.AT_START);
        }

        public boolean persistent() {
            return options.contains(Option.PERSISTENT);
        }
    }

    /**
     * Returns the event with its expressions transformed. {@code ofTotals} transforms the expressions that have one
     * value for the whole spatial domain, and {@code change} transforms the others.
     */
    Event map(UnaryOperator<Expr> change, UnaryOperator<Expr> ofTotals) {
        return new Event(
                times.stream().map(change).toList(),
                ofTotals.apply(condition),
                new Timing(
                        timing.options,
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
