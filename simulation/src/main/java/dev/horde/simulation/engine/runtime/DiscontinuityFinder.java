package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.IntervalBounds;
import dev.horde.simulation.expression.VariableKind;
import java.util.BitSet;
import java.util.List;

/**
 * Finds the exact time of the next discontinuity, which is where any step function of time changes its value. It
 * bisects with interval arithmetic, so it cannot miss a change that lasts only a short time.
 */
final class DiscontinuityFinder {
    /** Ends a search whose bounds never tighten. The member then gets an early breakpoint, which is harmless. */
    private static final int MAX_PROBES = 20_000;

    private final Kernel probe;
    private final int from;
    private final int to;
    private final int changes;
    private final List<Expr> definitions;
    private final boolean empty;

    private final boolean sameForAllMembers;

    DiscontinuityFinder(StateLayout stateLayout) {
        RegisterLayout layout = stateLayout.layout();
        List<Expr> probeRegisters = layout.registers(3);
        from = layout.offsetOf(probeRegisters.get(0));
        to = layout.offsetOf(probeRegisters.get(1));
        changes = layout.offsetOf(probeRegisters.get(2));
        List<HoistedConstants.TimeDiscontinuity> discontinuities =
                stateLayout.constants().discontinuities();
        IntervalBounds bounds = new IntervalBounds(probeRegisters.get(0), probeRegisters.get(1));
        Expr any = Expr.any(discontinuities.stream()
                .map(s -> {
                    IntervalBounds.Interval range = bounds.of(s.stepFunction());
                    return range.low().lessThan(s.held()).or(s.held().lessThan(range.high()));
                })
                .toList());
        probe = stateLayout
                .kernelBuilder()
                .set(probeRegisters.get(2), stateLayout.now().apply(any))
                .compile();
        definitions = discontinuities.stream()
                .map(s -> stateLayout.constants().definition(s.held()))
                .toList();
        empty = discontinuities.isEmpty();
        boolean dependsOnState = definitions.stream().anyMatch(stepFunction -> stepFunction.uses(VariableKind.STATE));
        BitSet used = ExprTraversal.variables(VariableKind.PARAMETER, definitions);
        sameForAllMembers = !dependsOnState
                && !used.intersects(stateLayout.experiment().variableParameters())
                && !used.intersects(stateLayout.model().changingParameters());
    }

    boolean isEmpty() {
        return empty;
    }

    /** The step functions, in terms of time and the model's own names. */
    List<Expr> definitions() {
        return definitions;
    }

    boolean isSameForAllMembers() {
        return sameForAllMembers;
    }

    /**
     * Returns the first time after {@code now} at which a step function differs from its held value, or {@code limit}
     * if there is none before it.
     */
    double nextChange(RegisterFile registers, int lane, double now, double limit) {
        double unchangedUntil = now;
        double width = limit - now;
        boolean widen = true;
        for (int probes = 0; unchangedUntil < limit; probes++) {
            double neighbour = Math.nextUp(unchangedUntil);
            double end = Math.min(limit, Math.max(unchangedUntil + width, neighbour));
            if (probes > MAX_PROBES) {
                return neighbour;
            }
            if (!mayChange(registers, lane, end == neighbour ? end : unchangedUntil, end)) {
                width = (end - unchangedUntil) * (widen ? 2 : 0.5);
                widen = true;
                unchangedUntil = end;
            } else if (end == neighbour) {
                return end;
            } else {
                width = (end - unchangedUntil) / 2;
                widen = false;
            }
        }
        return limit;
    }

    private boolean mayChange(RegisterFile registers, int lane, double start, double end) {
        registers.reals[from + lane] = start;
        registers.reals[to + lane] = end;
        probe.runLane(registers, lane);
        return registers.reals[changes + lane] != 0;
    }
}
