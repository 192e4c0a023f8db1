package dev.horde.simulation.model;

import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Expr;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * Sets parameters or compartments, all from the values just before it. It is set off at each of its times, or whenever its
 * condition turns true; an event with times has the condition 0.
 */
public record Event(List<Expr> times, Expr condition, Timing timing, List<Assignment> assignments) {
    /** The target is a variable. */
    public record Assignment(Expr target, Expr value, Span span) {}

    /** A property that an event has or lacks. */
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

    /** {@code ofTotals} is for the expressions that are the same everywhere in a space. */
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
