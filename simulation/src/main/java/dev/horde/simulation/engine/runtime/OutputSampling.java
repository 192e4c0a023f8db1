package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.NamedExpr;
import dev.horde.simulation.model.Observation;
import dev.horde.simulation.model.OutputSpec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;

/**
 * The results that exist only at the output times, because they use an incidence or an observation. An engine computes
 * their parts that depend on the state as outputs of its own, to which these expressions refer as {@link
 * VariableKind#OUTPUT}. The index of an {@link VariableKind#INCIDENCE} is that of the output which counts its flow.
 *
 * @param engineSpec what the engine computes and tracks
 * @param outputs the outputs that are reported
 * @param functionals by their index, those that are taken over the output times. The engine has a constant in their
 *     place
 */
public record OutputSampling(
        OutputSpec engineSpec,
        List<NamedExpr> outputs,
        List<Observation> observations,
        Map<Integer, OutputSpec.TrajectoryFunctional> functionals) {
    /**
     * Splits a lowered specification. {@code counter} returns the state that counts a flow. The functionals as they
     * were written decide which are sampled, since a factor of 0 may have removed an incidence.
     */
    static OutputSampling of(
            OutputSpec spec, List<OutputSpec.TrajectoryFunctional> asWritten, IntFunction<Expr> counter) {
        Splitter splitter = new Splitter(counter);
        List<NamedExpr> outputs = spec.outputs().stream()
                .map(output -> output.map(expr -> expr.isSampled() ? splitter.split(expr) : splitter.computed(output)))
                .toList();
        List<Observation> observations = spec.observations().stream()
                .map(observation -> observation.map(splitter::split))
                .toList();
        Map<Integer, OutputSpec.TrajectoryFunctional> sampled = new TreeMap<>();
        List<OutputSpec.TrajectoryFunctional> tracked = new ArrayList<>(spec.functionals());
        for (int i = 0; i < asWritten.size(); i++) {
            OutputSpec.TrajectoryFunctional functional = tracked.get(i);
            if (asWritten.get(i).argument().isSampled()) {
                sampled.put(
                        i,
                        new OutputSpec.TrajectoryFunctional(functional.type(), splitter.split(functional.argument())));
                tracked.set(i, new OutputSpec.TrajectoryFunctional(OutputSpec.Type.FINAL, Expr.ZERO));
            }
        }
        return new OutputSampling(
                spec.withEngineParts(List.copyOf(splitter.computed), List.copyOf(tracked)),
                outputs,
                observations,
                sampled);
    }

    private static final class Splitter {
        private final IntFunction<Expr> counter;
        private final List<NamedExpr> computed = new ArrayList<>();
        private final Map<Expr, Expr> parts = new HashMap<>();
        private final ExprRewriter splitting = new ExprRewriter(this::splitNode);

        Splitter(IntFunction<Expr> counter) {
            this.counter = counter;
        }

        Expr computed(NamedExpr output) {
            computed.add(output);
            return Expr.variable(VariableKind.OUTPUT, computed.size() - 1, output.domain());
        }

        Expr split(Expr expr) {
            return part(splitting.apply(expr));
        }

        private Expr splitNode(Expr node) {
            if (node.is(VariableKind.INCIDENCE)) {
                Expr count = part(counter.apply(node.index()));
                return Expr.variable(VariableKind.INCIDENCE, count.index(), count.domain());
            }
            return node.isSampled() && node.op().arity() > 0
                    ? node.withArgs(node.args().stream().map(this::part).toArray(Expr[]::new))
                    : node;
        }

        private Expr part(Expr node) {
            return node.uses(VariableKind.STATE)
                    ? parts.computeIfAbsent(node, key -> computed(NamedExpr.unnamed(key)))
                    : node;
        }
    }
}
