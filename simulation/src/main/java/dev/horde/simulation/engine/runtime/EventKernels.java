package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Event;
import java.util.List;

/**
 * The kernels that execute one event, and the offsets of its registers.
 *
 * @param setOff runs when the event is triggered, and computes the delay and the values to remember
 * @param targets the registers of the parameters that receive the remembered values
 * @param rank computes the priority
 * @param happen executes the event's assignments
 */
record EventKernels(
        Event.Timing timing,
        int due,
        int held,
        Kernel setOff,
        int delay,
        int[] remembered,
        int[] targets,
        Kernel rank,
        int priority,
        Kernel happen) {
    static EventKernels of(EventTriggers.Trigger trigger, StateLayout stateLayout) {
        Event.Timing timing = trigger.event().timing();
        RegisterLayout layout = stateLayout.layout();
        ExprRewriter now = stateLayout.now();
        Expr delay = layout.row();
        Expr priority = layout.row();
        List<Expr> remembered = layout.rows(timing.remembered().size());
        KernelBuilder happen = stateLayout.kernelBuilder();
        // Assignments that depend on position are left to the SpatialState, which then recomputes the totals.
        trigger.event().assignments().stream()
                .filter(a -> !a.value().uses(VariableKind.PLACE))
                .forEach(a -> happen.set(now.apply(a.target()), now.apply(a.value())));
        return new EventKernels(
                timing,
                layout.at(trigger.due()),
                layout.at(trigger.held()),
                stateLayout
                        .kernelBuilder()
                        .set(delay, now.apply(timing.delay()))
                        .set(
                                remembered,
                                timing.remembered().stream()
                                        .map(a -> now.apply(a.value()))
                                        .toList())
                        .compile(),
                layout.at(delay),
                layout.at(remembered),
                layout.at(timing.remembered().stream()
                        .map(a -> now.apply(a.target()))
                        .toList()),
                stateLayout
                        .kernelBuilder()
                        .set(priority, now.apply(timing.priority().orElse(Expr.ZERO)))
                        .compile(),
                layout.at(priority),
                happen.compile());
    }

    void recall(RegisterFile registers, int lane, double[] values) {
        for (int i = 0; i < targets.length; i++) {
            registers.reals[targets[i] + lane] = values[i];
        }
    }
}
