package dev.horde.simulation.engine.jump;

import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.engine.runtime.MetricTrackers;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.VariableKind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A model as a jump process over rows. After the compartments, the state has the integrals that metrics ask for.
 *
 * @param rates frozen, and 0 where a flow lacks what it takes
 * @param integrands frozen
 * @param next a row: the time of the change that is drawn but not made yet; NaN if a rate is unusable
 * @param pending rows: the compartments after that change
 * @param steps a row: changes made so far
 * @param triggerChanged a row: whether the last change calls for a look at the events
 */
record JumpRegisters(
        StateLayout stateLayout,
        List<Expr> rates,
        List<Expr> integrands,
        Expr next,
        List<Expr> pending,
        Expr steps,
        Expr triggerChanged) {
    /** A rate may be this far below 0 by round-off. */
    static final double ROUND_OFF = 1e-9;

    List<Expr> compartments() {
        return stateLayout.state().subList(0, pending.size());
    }

    List<Expr> integrals() {
        return stateLayout.state().subList(pending.size(), stateLayout.state().size());
    }

    boolean variesWithTime() {
        return rates.stream().anyMatch(rate -> rate.uses(VariableKind.TIME));
    }

    /** Each compartment's change, when each flow happens so many times. */
    List<Expr> changes(List<Expr> firings) {
        List<Expr> changes = new ArrayList<>(Collections.nCopies(pending.size(), Expr.ZERO));
        for (int j = 0; j < firings.size(); j++) {
            Expr count = firings.get(j);
            stateLayout
                    .model()
                    .flows()
                    .get(j)
                    .changes()
                    .forEach((i, change) -> changes.set(i, changes.get(i).plus(count.times(change))));
        }
        return changes;
    }

    /**
     * Makes a program carry out the pending change. Over an exact step the state stands still until the end; over a leap it
     * is taken to move evenly. Integrals go by Simpson's rule. Gives whether events must be looked at.
     */
    Expr move(KernelBuilder builder, boolean leap) {
        Expr t = stateLayout.time();
        List<Expr> from = compartments();
        ExprRewriter start = stateLayout.at(t, from);
        ExprRewriter middle = stateLayout.at(
                t.plus(next).times(0.5),
                leap
                        ? IntStream.range(0, from.size())
                                .mapToObj(i -> from.get(i).plus(pending.get(i)).times(0.5))
                                .toList()
                        : from);
        ExprRewriter justBefore = stateLayout.at(next, leap ? pending : from);
        ExprRewriter after = stateLayout.at(next, pending);
        for (int i = 0; i < integrands.size(); i++) {
            Expr f = integrands.get(i);
            Expr mean = leap || f.uses(VariableKind.TIME)
                    ? start.apply(f)
                            .plus(middle.apply(f).times(4))
                            .plus(justBefore.apply(f))
                            .over(Expr.of(6))
                    : start.apply(f);
            builder.set(integrals().get(i), integrals().get(i).plus(mean.times(next.minus(t))));
        }
        boolean peaksMove = stateLayout.trackers().peaks().stream()
                .anyMatch(peak -> peak.of().uses(VariableKind.TIME));
        stateLayout.trackers().follow(builder, peaksMove ? List.of(justBefore, after) : List.of(after));
        Expr look = conditionsMixingTime().isEmpty() ? stateLayout.triggers().turned(after) : Expr.ONE;
        builder.set(t, next).set(from, pending).set(steps, steps.plus(1));
        if (!look.is(0)) {
            builder.set(triggerChanged, look);
        }
        return look;
    }

    /** The conditions of events and first times. */
    List<Expr> conditions() {
        return Stream.concat(
                        stateLayout.triggers().conditions().stream(),
                        stateLayout.trackers().firsts().stream().map(MetricTrackers.First::condition))
                .toList();
    }

    /** Comparisons of time with the state. They can turn between changes, at a time that each change moves. */
    List<Expr> conditionsMixingTime() {
        return StateLayout.comparisons(conditions()).stream()
                .filter(comparison -> comparison.uses(VariableKind.TIME))
                .toList();
    }
}
