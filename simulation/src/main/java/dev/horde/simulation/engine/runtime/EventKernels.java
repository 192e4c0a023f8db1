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
 * @param onTrigger runs when the event is triggered, and computes the delay and the values to remember
 * @param targets the registers of the parameters that receive the remembered values
 * @param computePriority computes the priority
 * @param execute executes the event's assignments
 */
record EventKernels(
        Event.Timing timing,
        int due,
        int conditionValue,
        Kernel onTrigger,
        int delay,
        int[] remembered,
        int[] targets,
        Kernel computePriority,
        int priority,
        Kernel execute) {
    static EventKernels of(EventTriggers.Trigger trigger, StateLayout stateLayout) {
        Event.Timing timing = trigger.event().timing();
        RegisterLayout layout = stateLayout.layout();
        ExprRewriter now = stateLayout.now();
        Expr delay = layout.register();
        Expr priority = layout.register();
        List<Expr> remembered = layout.registersFor(
                timing.remembered().stream().map(Event.Assignment::target).toList());
        KernelBuilder execute = stateLayout.kernelBuilder();
        // Assignments that depend on position are left to the DetailedState, which then recomputes the totals.
        trigger.event().assignments().stream()
                .filter(a -> !a.value().uses(VariableKind.SPATIAL))
                .forEach(a -> execute.set(now.apply(a.target()), now.apply(a.value())));
        return new EventKernels(
                timing,
                layout.offsetOf(trigger.due()),
                layout.offsetOf(trigger.conditionValue()),
                stateLayout
                        .kernelBuilder()
                        .set(delay, now.apply(timing.delay()))
                        .set(
                                remembered,
                                timing.remembered().stream()
                                        .map(a -> now.apply(a.value()))
                                        .toList())
                        .compile(),
                layout.offsetOf(delay),
                layout.offsetOf(remembered),
                layout.offsetOf(timing.remembered().stream()
                        .map(a -> now.apply(a.target()))
                        .toList()),
                stateLayout
                        .kernelBuilder()
                        .set(priority, now.apply(timing.priority().orElse(Expr.ZERO)))
                        .compile(),
                layout.offsetOf(priority),
                execute.compile());
    }

    void restoreRemembered(RegisterFile registers, int lane, double[] values) {
        for (int i = 0; i < targets.length; i++) {
            registers.reals[targets[i] + lane] = values[i];
        }
    }
}
