package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.TimeGrid;
import java.util.List;

/** The trigger conditions of a model's events, and the registers that record which events are due. */
public final class EventTriggers {
    /**
     * One event's trigger.
     *
     * @param condition the trigger condition, {@linkplain HoistedConstants#frozen frozen}
     * @param conditionValue a register: whether the condition was true at the last check
     * @param alreadyFired a register: whether an event that happens only once has already been triggered
     * @param due a register: whether the last check triggered the event
     */
    record Trigger(Event event, Expr condition, Expr conditionValue, Expr alreadyFired, Expr due) {}

    private final List<Trigger> all;

    EventTriggers(List<Event> events, RegisterLayout layout, HoistedConstants constants) {
        all = events.stream()
                .map(event -> new Trigger(
                        event,
                        constants.frozen(event.condition()),
                        layout.register(),
                        layout.register(),
                        layout.register()))
                .toList();
    }

    List<Trigger> all() {
        return all;
    }

    public List<Expr> conditions() {
        return all.stream().map(Trigger::condition).toList();
    }

    /** Whether any condition on the state differs, at the given moment, from its value at the last check. */
    public Expr anyChanged(ExprRewriter moment) {
        return Expr.any(all.stream()
                .filter(trigger -> trigger.condition.uses(VariableKind.STATE))
                .map(trigger -> moment.apply(trigger.condition)
                        .notEqualTo(trigger.conditionValue)
                        .and(trigger.event.timing().persistent() ? trigger.alreadyFired.not() : Expr.ONE))
                .toList());
    }

    void reset(KernelBuilder builder) {
        all.forEach(trigger -> builder.set(
                        trigger.conditionValue, trigger.event.timing().atStart() ? Expr.ZERO : Expr.ONE)
                .set(trigger.alreadyFired, Expr.ZERO));
    }

    /**
     * Adds a check of every trigger to the kernel. A timed event counts only if its time is after {@code checkedUntil},
     * so that none is triggered twice.
     */
    KernelBuilder check(KernelBuilder builder, ExprRewriter now, Expr checkedUntil, TimeGrid times) {
        for (Trigger trigger : all) {
            Expr holds = now.apply(trigger.condition).asBoolean();
            Expr timeReached = Expr.any(trigger.event.timesAroundNow(times).stream()
                    .map(time -> checkedUntil
                            .lessThan(now.apply(time))
                            .and(now.apply(Expr.TIME
                                    .atMost(times.plusRoundOff(time))
                                    .and(time.atMost(times.plusRoundOff(Expr.TIME))))))
                    .toList());
            Expr due = holds.and(trigger.conditionValue.not()).or(timeReached).and(trigger.alreadyFired.not());
            builder.set(trigger.conditionValue, holds).set(trigger.due, due);
            if (trigger.event.timing().once()) {
                builder.set(trigger.alreadyFired, trigger.alreadyFired.or(due));
            }
        }
        return builder;
    }

    /** The earliest of the end and the times of all future timed events. */
    Expr nextTime(ExprRewriter now, Expr checkedUntil, TimeGrid times) {
        return all.stream()
                .flatMap(trigger -> trigger.event.timesAroundNow(times).stream())
                .map(time -> now.apply(Expr.TIME)
                        .max(checkedUntil)
                        .lessThan(now.apply(time))
                        .select(now.apply(time), Expr.INFINITY))
                .reduce(Expr.of(times.end()), Expr::min);
    }
}
