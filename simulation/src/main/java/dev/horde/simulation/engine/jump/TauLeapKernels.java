package dev.horde.simulation.engine.jump;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.expression.Differentiator;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.IntervalBounds;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Flow;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The kernels and tables for tau-leaping, which select the length of a leap and apply it. */
final class TauLeapKernels {
    /**
     * The number of firings that a flow may gain or lose in a leap because its rate varies with time, however small
     * that rate is.
     */
    private static final double NEGLIGIBLE_EVENTS = 1e-4;

    /**
     * The compartments that a flow changes, the size of each change, and for each compartment the count below which the
     * flow is critical, that is, too risky to include in a leap.
     */
    record Effect(int[] compartments, double[] changes, double[] scarceBelow) {}

    private static final int FEW = 10;

    final double epsilon;
    final List<Effect> effects;
    /** Computes the rates, and in {@code maxTau} the longest leap that the state allows. */
    final Kernel assess;

    final int longest;
    /**
     * Computes in {@code steady} whether the rates, at a fixed state, stay nearly constant until the time in
     * {@code nextTime}.
     */
    final Kernel survey;

    final int steady;
    final Kernel leap;

    TauLeapKernels(JumpRegisters rows, List<Expr> rateRows, double epsilon) {
        this.epsilon = epsilon;
        StateLayout stateLayout = rows.stateLayout();
        RegisterLayout layout = stateLayout.layout();
        ExprRewriter now = stateLayout.now();
        BitSet relevant = ExprTraversal.variables(VariableKind.STATE, rows.rates());
        effects = stateLayout.model().flows().stream()
                .map(flow -> effect(flow, relevant))
                .toList();
        Expr longestRow = layout.row();
        longest = layout.at(longestRow);
        assess = stateLayout
                .kernelBuilder()
                .set(rateRows, now.apply(rows.rates()))
                .set(longestRow, now.apply(byTurnover(rows, relevant).min(byThresholds(rows))))
                .compile();

        IntervalBounds bounds = new IntervalBounds(stateLayout.time(), rows.next());
        Expr allowance = Expr.of(NEGLIGIBLE_EVENTS).over(rows.next().minus(stateLayout.time()));
        Expr steadyRow = layout.row();
        steady = layout.at(steadyRow);
        Expr all = rows.rates().stream()
                .filter(rate -> rate.uses(VariableKind.TIME))
                .map(bounds::of)
                .map(range -> range.high()
                        .minus(range.low())
                        .atMost(range.low().abs().times(epsilon).plus(allowance)))
                .reduce(Expr.ONE, Expr::and);
        survey = stateLayout.kernelBuilder().set(steadyRow, now.apply(all)).compile();
        KernelBuilder leaping = stateLayout.kernelBuilder();
        rows.move(leaping, JumpRegisters.StepType.LEAP);
        leap = leaping.compile();
    }

    private static Effect effect(Flow flow, BitSet relevant) {
        Map<Integer, Double> changes = flow.changes();
        return new Effect(
                changes.keySet().stream().mapToInt(i -> i).toArray(),
                changes.values().stream().mapToDouble(c -> c).toArray(),
                changes.keySet().stream()
                        .mapToDouble(i ->
                                relevant.get(i) ? FEW * Math.max(1, flow.takes().getOrDefault(i, 0.0)) : 0)
                        .toArray());
    }

    /**
     * Limits a leap so that no compartment that a rate reads gains or loses more than the fraction epsilon of its
     * count. Cao, Gillespie and Petzold (2006) bound the net change instead, which near an equilibrium allows leaps
     * that inflate the variance.
     */
    private Expr byTurnover(JumpRegisters rows, BitSet relevant) {
        Map<Integer, Expr> gains = new HashMap<>();
        Map<Integer, Expr> losses = new HashMap<>();
        for (int j = 0; j < effects.size(); j++) {
            Expr rate = rows.rates().get(j);
            rows.stateLayout()
                    .model()
                    .flows()
                    .get(j)
                    .changes()
                    .forEach((i, change) ->
                            (change > 0 ? gains : losses).merge(i, rate.times(Math.abs(change)), Expr::plus));
        }
        return relevant.stream()
                .mapToObj(i -> Expr.variable(VariableKind.STATE, i)
                        .times(epsilon)
                        .max(Expr.ONE)
                        .over(gains.getOrDefault(i, Expr.ZERO)
                                .max(losses.getOrDefault(i, Expr.ZERO))
                                .abs()))
                .reduce(Expr.INFINITY, Expr::min);
    }

    /**
     * Limits a leap to half the time until a comparison would change its value, so that the threshold is reached in
     * exact steps.
     */
    private static Expr byThresholds(JumpRegisters rows) {
        List<Expr> drift = rows.changes(rows.rates());
        Differentiator along = new Differentiator(
                x -> x.is(VariableKind.STATE) ? drift.get(x.index()) : x.is(VariableKind.TIME) ? Expr.ONE : Expr.ZERO);
        StateLayout stateLayout = rows.stateLayout();
        List<Expr> watched = new ArrayList<>(rows.conditions());
        stateLayout.model().flows().forEach(flow -> watched.add(flow.rate()));
        watched.addAll(rows.integrands());
        Expr shortest = Expr.INFINITY;
        for (Expr comparison : StateLayout.comparisons(watched)) {
            Expr gap = comparison.arg(0).minus(comparison.arg(1));
            Expr reach = gap.over(along.of(gap)).times(-0.5);
            shortest = shortest.min(Expr.ZERO.atMost(reach).choose(reach.abs(), Expr.INFINITY));
        }
        return shortest;
    }
}
