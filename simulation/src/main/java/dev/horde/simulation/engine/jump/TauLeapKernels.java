package dev.horde.simulation.engine.jump;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.IntervalBounds;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Flow;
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
    static final double NEGLIGIBLE_FIRINGS = 1e-4;

    /**
     * The compartments that a flow changes, the size of each change, and for each compartment the count below which the
     * flow is critical, that is, too risky to include in a leap.
     */
    record Effect(int[] compartments, double[] changes, double[] criticalBelow) {}

    static final int CRITICAL_FIRINGS = 10;

    final double epsilon;
    final List<Effect> effects;
    /** Computes the rates, and in {@code maxTau} the longest leap that the state allows. */
    final Kernel selectTau;

    final int maxTau;
    /**
     * Computes in {@code steady} whether the rates, at a fixed state, stay nearly constant until the time in
     * {@code nextTime}.
     */
    final Kernel checkSteady;

    final int steady;
    final Kernel applyLeap;

    TauLeapKernels(JumpRegisters jumpRegisters, List<Expr> rateRegisters, double epsilon) {
        this.epsilon = epsilon;
        StateLayout stateLayout = jumpRegisters.stateLayout();
        RegisterLayout layout = stateLayout.layout();
        ExprRewriter now = stateLayout.now();
        BitSet relevant = ExprTraversal.variables(VariableKind.STATE, jumpRegisters.rates());
        effects = stateLayout.model().flows().stream()
                .map(flow -> effect(flow, relevant))
                .toList();
        Expr maxTauRegister = layout.register();
        maxTau = layout.offsetOf(maxTauRegister);
        selectTau = stateLayout
                .kernelBuilder()
                .set(rateRegisters, now.apply(jumpRegisters.rates()))
                .set(
                        maxTauRegister,
                        now.apply(tauByTurnover(jumpRegisters, relevant).min(tauByThresholds(jumpRegisters))))
                .compile();

        IntervalBounds bounds = new IntervalBounds(stateLayout.time(), jumpRegisters.nextTime());
        Expr allowance =
                Expr.of(NEGLIGIBLE_FIRINGS).dividedBy(jumpRegisters.nextTime().minus(stateLayout.time()));
        Expr steadyRegister = layout.register();
        steady = layout.offsetOf(steadyRegister);
        Expr all = jumpRegisters.rates().stream()
                .filter(rate -> rate.uses(VariableKind.TIME))
                .map(bounds::of)
                .map(range -> range.high()
                        .minus(range.low())
                        .atMost(range.low().abs().times(epsilon).plus(allowance)))
                .reduce(Expr.ONE, Expr::and);
        checkSteady =
                stateLayout.kernelBuilder().set(steadyRegister, now.apply(all)).compile();
        KernelBuilder leaping = stateLayout.kernelBuilder();
        jumpRegisters.applyPending(leaping, JumpRegisters.StepType.LEAP);
        applyLeap = leaping.compile();
    }

    private static Effect effect(Flow flow, BitSet relevant) {
        Map<Integer, Double> changes = flow.netChanges();
        return new Effect(
                changes.keySet().stream().mapToInt(i -> i).toArray(),
                changes.values().stream().mapToDouble(c -> c).toArray(),
                changes.keySet().stream()
                        .mapToDouble(i -> relevant.get(i)
                                ? CRITICAL_FIRINGS
                                        * Math.max(1, flow.reactants().getOrDefault(i, 0.0))
                                : 0)
                        .toArray());
    }

    /**
     * Limits a leap so that no compartment that a rate reads gains or loses more than the fraction epsilon of its
     * count. Cao, Gillespie and Petzold (2006) bound the net change instead, which near an equilibrium allows leaps
     * that inflate the variance.
     */
    private Expr tauByTurnover(JumpRegisters jumpRegisters, BitSet relevant) {
        Map<Integer, Expr> gains = new HashMap<>();
        Map<Integer, Expr> losses = new HashMap<>();
        for (int j = 0; j < effects.size(); j++) {
            Expr rate = jumpRegisters.rates().get(j);
            jumpRegisters
                    .stateLayout()
                    .model()
                    .flows()
                    .get(j)
                    .netChanges()
                    .forEach((i, change) ->
                            (change > 0 ? gains : losses).merge(i, rate.times(Math.abs(change)), Expr::plus));
        }
        return relevant.stream()
                .mapToObj(i -> Expr.variable(VariableKind.STATE, i)
                        .times(epsilon)
                        .max(Expr.ONE)
                        .dividedBy(gains.getOrDefault(i, Expr.ZERO)
                                .max(losses.getOrDefault(i, Expr.ZERO))
                                .abs()))
                .reduce(Expr.INFINITY, Expr::min);
    }

    /**
     * Limits a leap to half the time until a comparison would change its value, so that the threshold is reached in
     * exact steps.
     */
    private static Expr tauByThresholds(JumpRegisters jumpRegisters) {
        return jumpRegisters.halfTimesToCrossings().stream().reduce(Expr.INFINITY, Expr::min);
    }
}
