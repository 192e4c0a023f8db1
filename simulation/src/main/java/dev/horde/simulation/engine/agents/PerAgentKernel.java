package dev.horde.simulation.engine.agents;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.HoistedConstants;
import dev.horde.simulation.engine.runtime.UniformBindings;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * A kernel that evaluates expressions for each agent of a group. Its array arguments are the inputs, followed by the
 * results.
 *
 * @param inputs position variables and traits, which are both {@link VariableKind#SPATIAL}; compartments; and weighted
 *     compartments
 * @param weights for each weighted compartment among the inputs, the kernel that computes its weight
 */
record PerAgentKernel(Kernel kernel, List<Expr> inputs, Map<Expr, PerAgentKernel> weights, int resultCount) {
    /** Compiles expressions, which must already have been passed through {@link HoistedConstants#frozen}. */
    static PerAgentKernel of(List<Expr> expressions, UniformBindings uniforms) {
        List<Expr> inputs = new ArrayList<>();
        Map<Expr, PerAgentKernel> weights = new HashMap<>();
        UnaryOperator<Expr> input = node -> {
            inputs.add(node);
            return Expr.arrayElement(inputs.size() - 1, 0);
        };
        // Weighted compartments are replaced first, because their weights are evaluated for the neighbours.
        ExprRewriter weighted = new ExprRewriter(node -> {
            if (node.op() != Op.WEIGHTED) {
                return node;
            }
            weights.put(node, of(List.of(node.arg(1)), uniforms));
            return input.apply(node);
        });
        ExprRewriter rest = new ExprRewriter(node -> node.is(VariableKind.TIME)
                ? uniforms.time()
                : node.is(VariableKind.PARAMETER)
                        ? uniforms.parameter(node.index())
                        : node.is(VariableKind.SPATIAL) || node.is(VariableKind.STATE) ? input.apply(node) : node);
        List<Expr> values = rest.apply(weighted.apply(expressions));
        KernelBuilder builder = new KernelBuilder(RegisterLayout.forArrays());
        IntStream.range(0, values.size())
                .forEach(i -> builder.set(Expr.arrayElement(inputs.size() + i, 0), values.get(i)));
        return new PerAgentKernel(builder.compile(), List.copyOf(inputs), weights, values.size());
    }

    /** Returns whether all agents get the same values. */
    boolean isUniform() {
        return inputs.isEmpty();
    }

    /** Returns the groups whose densities the kernel reads. */
    List<Integer> contactGroups() {
        return inputs.stream()
                .filter(input -> input.uses(VariableKind.STATE))
                .map(input -> (input.op() == Op.WEIGHTED ? input.arg(0) : input).index())
                .distinct()
                .toList();
    }
}
