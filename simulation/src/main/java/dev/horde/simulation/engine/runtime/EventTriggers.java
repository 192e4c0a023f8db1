package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.TimeGrid;
import java.util.List;

/** The rows that say which events are due. */
public final class EventTriggers {
    /**
     * @param condition frozen
     * @param held a row: whether the condition held when last looked at
     * @param spent a row: whether an event that happens only once has happened
     * @param due a row
     */
    record Trigger(Event event, Expr condition, Expr held, Expr spent, Expr due) {}

    private final List<Trigger> all;

    EventTriggers(List<Event> events, RegisterLayout layout, HoistedConstants constants) {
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
    public Expr turned(ExprRewriter moment) {
        return Expr.any(all.stream()
                .filter(trigger -> trigger.condition.uses(VariableKind.STATE))
                .map(trigger -> moment.apply(trigger.condition)
                        .differsFrom(trigger.held)
                        .and(trigger.event.timing().persistent() ? trigger.spent.not() : Expr.ONE))
                .toList());
    }

    void reset(KernelBuilder builder) {
        all.forEach(trigger -> builder.set(trigger.held, trigger.event.timing().atStart() ? Expr.ZERO : Expr.ONE)
                .set(trigger.spent, Expr.ZERO));
    }

    /** Makes the program look at every event. Timed ones count only after {@code seen}, so that none happens twice. */
    KernelBuilder look(KernelBuilder builder, ExprRewriter now, Expr seen, TimeGrid times) {
        for (Trigger trigger : all) {
            Expr holds = now.apply(trigger.condition).truth();
            Expr onTime = Expr.any(trigger.event.times().stream()
                    .map(time -> seen.below(now.apply(time))
                            .and(now.apply(
                                    Expr.TIME.atMost(times.reach(time)).and(time.atMost(times.reach(Expr.TIME))))))
                    .toList());
            Expr due = holds.and(trigger.held.not()).or(onTime).and(trigger.spent.not());
            builder.set(trigger.held, holds).set(trigger.due, due);
            if (trigger.event.timing().once()) {
                builder.set(trigger.spent, trigger.spent.or(due));
            }
        }
        return builder;
    }

    /** The earliest of {@code end} and the times of events that are still to come. */
    Expr nextTime(ExprRewriter now, Expr seen, Expr end) {
        return all.stream()
                .flatMap(trigger -> trigger.event.times().stream())
                .map(time ->
                        now.apply(Expr.TIME).max(seen).below(now.apply(time)).choose(now.apply(time), Expr.INFINITY))
                .reduce(end, Expr::min);
    }
}
