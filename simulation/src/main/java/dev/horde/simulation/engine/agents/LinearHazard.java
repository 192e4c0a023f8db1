package dev.horde.simulation.engine.agents;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A hazard that is linear in the densities of the neighbours, as that of mass action is.
 *
 * @param coefficients the factor of each group's density, and the constant term under {@link Transition#NO_GROUP}
 */
record LinearHazard(SortedMap<Integer, Expr> coefficients) {
    /** Returns the terms of a hazard, or nothing if it is not written as a linear one. */
    static Optional<LinearHazard> of(Expr hazard) {
        Map<Expr, LinearHazard> known = new HashMap<>();
        for (Expr node : ExprTraversal.nodes(List.of(hazard))) {
            LinearHazard linear = of(node, known);
            if (linear != null) {
                known.put(node, linear);
            }
        }
        return Optional.ofNullable(known.get(hazard));
    }

    private static @Nullable LinearHazard of(Expr node, Map<Expr, LinearHazard> known) {
        if (!node.uses(VariableKind.STATE)) {
            return new LinearHazard(new TreeMap<>(Map.of(Transition.NO_GROUP, node)));
        }
        if (node.is(VariableKind.STATE)) {
            return new LinearHazard(new TreeMap<>(Map.of(node.index(), Expr.ONE)));
        }
        LinearHazard left = known.get(node.arg(0));
        LinearHazard right = node.op().arity() == 2 ? known.get(node.arg(1)) : null;
        if (left == null || right == null) {
            return null;
        }
        boolean leftIsFactor = !node.arg(0).uses(VariableKind.STATE);
        boolean rightIsFactor = !node.arg(1).uses(VariableKind.STATE);
        return switch (node.op()) {
            case ADD -> left.plus(right);
            case MUL ->
                leftIsFactor
                        ? right.map(node.arg(0)::times)
                        : rightIsFactor ? left.map(term -> term.times(node.arg(1))) : null;
            case DIV -> rightIsFactor ? left.map(term -> term.dividedBy(node.arg(1))) : null;
            default -> null;
        };
    }

    private LinearHazard plus(LinearHazard other) {
        SortedMap<Integer, Expr> sum = new TreeMap<>(coefficients);
        other.coefficients.forEach((group, coefficient) -> sum.merge(group, coefficient, Expr::plus));
        return new LinearHazard(sum);
    }

    private LinearHazard map(UnaryOperator<Expr> function) {
        SortedMap<Integer, Expr> mapped = new TreeMap<>(coefficients);
        mapped.replaceAll((group, coefficient) -> function.apply(coefficient));
        return new LinearHazard(mapped);
    }
}
