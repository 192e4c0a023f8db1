package dev.horde.simulation.course;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.algebra.Rewriter;
import dev.horde.simulation.kernel.Layout;
import dev.horde.simulation.kernel.Program;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Times;
import java.util.List;

/** The rows that say which events are due. */
public final class Triggers {
    /**
     * @param condition frozen
     * @param held a row: whether the condition held when last looked at
     * @param spent a row: whether an event that happens only once has happened
     * @param due a row
     */
    record Trigger(Event event, Expr condition, Expr held, Expr spent, Expr due) {}

    private final List<Trigger> all;

    Triggers(List<Event> events, Layout layout, Constants constants) {
        all = events.stream()
                .map(event -> new Trigger(
                        event, constants.frozen(event.condition()), layout.row(), layout.row(), layout.row()))
                .toList();
    }

    List<Trigger> all() {
        return all;
    }

    public List<Expr> conditions() {
        return all.stream().map(Trigger::condition).toList();
    }

    /** Whether, at some moment, any condition has turned since it was last looked at. */
    public Expr turned(Rewriter moment) {
        return Expr.any(all.stream()
                .filter(trigger -> trigger.condition.uses(Kind.STATE))
                .map(trigger -> moment.apply(trigger.condition)
                        .differsFrom(trigger.held)
                        .and(trigger.event.timing().persistent() ? trigger.spent.not() : Expr.ONE))
                .toList());
    }

    void reset(Program program) {
        all.forEach(trigger -> program.set(trigger.held, trigger.event.timing().atStart() ? Expr.ZERO : Expr.ONE)
                .set(trigger.spent, Expr.ZERO));
    }

    /** Makes the program look at every event. Timed ones count only after {@code seen}, so that none happens twice. */
    Program look(Program program, Rewriter now, Expr seen, Times times) {
        for (Trigger trigger : all) {
            Expr holds = now.apply(trigger.condition).truth();
            Expr onTime = Expr.any(trigger.event.times().stream()
                    .map(time -> seen.below(now.apply(time))
                            .and(now.apply(
                                    Expr.TIME.atMost(times.reach(time)).and(time.atMost(times.reach(Expr.TIME))))))
                    .toList());
            Expr due = holds.and(trigger.held.not()).or(onTime).and(trigger.spent.not());
            program.set(trigger.held, holds).set(trigger.due, due);
            if (trigger.event.timing().once()) {
                program.set(trigger.spent, trigger.spent.or(due));
            }
        }
        return program;
    }

    /** The earliest of {@code end} and the times of events that are still to come. */
    Expr nextTime(Rewriter now, Expr seen, Expr end) {
        return all.stream()
                .flatMap(trigger -> trigger.event.times().stream())
                .map(time ->
                        now.apply(Expr.TIME).max(seen).below(now.apply(time)).choose(now.apply(time), Expr.INFINITY))
                .reduce(end, Expr::min);
    }
}
