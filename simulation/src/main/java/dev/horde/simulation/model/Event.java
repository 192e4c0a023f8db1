package dev.horde.simulation.model;

import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Expr;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A discrete event, which assigns new values to parameters or compartments. All new values are computed from the state
 * just before the event. It is triggered at each of its times, which may repeat, or whenever its condition becomes
 * true. An event with times has the condition 0.
 */
public record Event(
        List<Expr> times,
        Optional<Repetition> repetition,
        Expr condition,
        Timing timing,
        List<Assignment> assignments,
        Span span) {
    /** The listed times or, for a repeating event, those around the current one. */
    public List<Expr> timesAroundNow(TimeGrid run) {
        return repetition.map(repeats -> repeats.timesAroundNow(run)).orElse(times);
    }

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
     * Returns the event with its expressions transformed. {@code transformTotals} transforms the expressions that have
     * one value for the whole spatial domain, and {@code transform} transforms the others.
     */
    Event map(UnaryOperator<Expr> transform, UnaryOperator<Expr> transformTotals) {
        return new Event(
                times.stream().map(transform).toList(),
                repetition.map(repeats -> repeats.map(transform)),
                transformTotals.apply(condition),
                new Timing(
                        timing.options,
                        transformTotals.apply(timing.delay),
                        timing.priority.map(transformTotals),
                        map(timing.remembered, transformTotals)),
                map(assignments, transform),
                span);
    }

    private static List<Assignment> map(List<Assignment> assignments, UnaryOperator<Expr> transform) {
        return assignments.stream()
                .map(a -> new Assignment(a.target, transform.apply(a.value), a.span))
                .toList();
    }

    /** Its condition, and all that it evaluates when it is triggered or executed. */
    public Stream<Expr> expressions() {
        return Stream.of(
                        Stream.of(condition, timing.delay),
                        timing.priority.stream(),
                        Stream.concat(timing.remembered.stream(), assignments.stream())
                                .map(Assignment::value))
                .flatMap(Function.identity());
    }

    public Event withAssignments(List<Assignment> others) {
        return new Event(times, repetition, condition, timing, others, span);
    }
}
