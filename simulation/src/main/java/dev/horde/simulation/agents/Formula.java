package dev.horde.simulation.agents;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.algebra.Op;
import dev.horde.simulation.algebra.Rewriter;
import dev.horde.simulation.course.Uniforms;
import dev.horde.simulation.kernel.Kernel;
import dev.horde.simulation.kernel.Layout;
import dev.horde.simulation.kernel.Program;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Expressions compiled to give a value for each agent of a crowd. Its banks are the inputs, and then the results.
 *
 * @param inputs places and traits, which are both {@link Kind#PLACE}; compartments; and weighted compartments
 * @param weights for each weighted compartment among them, the formula of its weight
 */
record Formula(Kernel kernel, List<Expr> inputs, Map<Expr, Formula> weights, int results) {
    /** The expressions must be frozen. */
    static Formula of(List<Expr> expressions, Uniforms uniforms) {
        List<Expr> inputs = new ArrayList<>();
        Map<Expr, Formula> weights = new HashMap<>();
        UnaryOperator<Expr> input = node -> {
            inputs.add(node);
            return Expr.banked(inputs.size() - 1, 0);
        };
        // Weighted compartments go first, since what is inside them belongs to the neighbours.
        Rewriter weighted = new Rewriter(node -> {
            if (node.op() != Op.WEIGHTED) {
                return node;
            }
            weights.put(node, of(List.of(node.arg(1)), uniforms));
            return input.apply(node);
        });
        Rewriter rest = new Rewriter(node -> node.is(Kind.TIME)
                ? uniforms.time()
                : node.is(Kind.PARAMETER)
                        ? uniforms.parameter(node.index())
                        : node.is(Kind.PLACE) || node.is(Kind.STATE) ? input.apply(node) : node);
        List<Expr> values = rest.apply(weighted.apply(expressions));
        Program program = new Program(Layout.ofBanks());
        IntStream.range(0, values.size()).forEach(i -> program.set(Expr.banked(inputs.size() + i, 0), values.get(i)));
        return new Formula(program.compile(), List.copyOf(inputs), weights, values.size());
    }

    /** Whether all agents get the same values. */
    boolean isUniform() {
        return inputs.isEmpty();
    }

    /** The groups whose densities it reads. */
    List<Integer> groupsMet() {
        return inputs.stream()
                .filter(input -> input.uses(Kind.STATE))
                .map(input -> (input.op() == Op.WEIGHTED ? input.arg(0) : input).index())
                .distinct()
                .toList();
    }
}
