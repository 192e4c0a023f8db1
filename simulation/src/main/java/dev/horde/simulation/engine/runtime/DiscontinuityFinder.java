package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.IntervalBounds;
import dev.horde.simulation.expression.VariableKind;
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
    private final boolean empty;
    private final boolean followsState;
    private final boolean sameForAllMembers;

    DiscontinuityFinder(StateLayout stateLayout) {
        RegisterLayout layout = stateLayout.layout();
        List<Expr> rows = layout.rows(3);
        from = layout.at(rows.get(0));
        to = layout.at(rows.get(1));
        changes = layout.at(rows.get(2));
        List<HoistedConstants.TimeDiscontinuity> switches =
                stateLayout.constants().switches();
        IntervalBounds bounds = new IntervalBounds(rows.get(0), rows.get(1));
        Expr any = Expr.any(switches.stream()
                .map(s -> {
                    IntervalBounds.Range range = bounds.of(s.steps());
                    return range.low().below(s.held()).or(s.held().below(range.high()));
                })
                .toList());
        probe = stateLayout
                .kernelBuilder()
                .set(rows.get(2), stateLayout.now().apply(any))
                .compile();
        List<Expr> written = switches.stream()
                .map(s -> stateLayout.constants().definition(s.held().index()))
                .toList();
        empty = switches.isEmpty();
        followsState = written.stream().anyMatch(steps -> steps.uses(VariableKind.STATE));
        sameForAllMembers = !followsState
                && !ExprTraversal.variables(VariableKind.PARAMETER, written)
                        .intersects(stateLayout.experiment().variableParameters());
    }

    boolean isEmpty() {
        return empty;
    }

    boolean followsState() {
        return followsState;
    }

    boolean isSameForAllMembers() {
        return sameForAllMembers;
    }

    /**
     * Returns the first time after {@code now} at which a step function differs from its held value, or {@code limit}
     * if there is none before it.
     */
    double nextChange(RegisterFile registers, int lane, double now, double limit) {
        double clear = now;
        double width = limit - now;
        boolean widen = true;
        for (int probes = 0; clear < limit; probes++) {
            double neighbour = Math.nextUp(clear);
            double end = Math.min(limit, Math.max(clear + width, neighbour));
            if (probes > MAX_PROBES) {
                return neighbour;
            }
            if (!mayChange(registers, lane, end == neighbour ? end : clear, end)) {
                width = (end - clear) * (widen ? 2 : 0.5);
                widen = true;
                clear = end;
            } else if (end == neighbour) {
                return end;
            } else {
                width = (end - clear) / 2;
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
