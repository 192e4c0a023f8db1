package dev.horde.simulation.expression;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A sparse symbolic Jacobian: the entries that are not structurally zero, computed in one pass over the graph. */
public final class SymbolicJacobian {
    public record Entry(int row, int column, Expr value) {}

    private SymbolicJacobian() {}

    /** Differentiates the functions with respect to the variables of one kind. The entries are in row-major order. */
    public static List<Entry> of(List<Expr> functions, VariableKind kind) {
        Map<Expr, Map<Integer, Expr>> gradients = new HashMap<>();
        for (Expr node : ExprTraversal.nodes(functions)) {
            if (node.is(kind)) {
                gradients.put(node, Map.of(node.index(), Expr.ONE));
            } else if (node.uses(kind)) {
                gradients.put(
                        node,
                        gradient(
                                node,
                                node.args().stream()
                                        .map(arg -> gradients.getOrDefault(arg, Map.of()))
                                        .toList()));
            }
        }
        List<Entry> entries = new ArrayList<>();
        for (int row = 0; row < functions.size(); row++) {
            for (Map.Entry<Integer, Expr> entry :
                    gradients.getOrDefault(functions.get(row), Map.of()).entrySet()) {
                entries.add(new Entry(row, entry.getKey(), entry.getValue()));
            }
        }
        return entries;
    }

    private static Map<Integer, Expr> gradient(Expr node, List<Map<Integer, Expr>> argumentGradients) {
        Map<Integer, Expr> gradient = new TreeMap<>();
        for (Map<Integer, Expr> argumentGradient : argumentGradients) {
            for (int column : argumentGradient.keySet()) {
                gradient.computeIfAbsent(
                        column,
                        c -> Differentiator.chainRule(
                                node,
                                argumentGradients.stream()
                                        .map(g -> g.getOrDefault(c, Expr.ZERO))
                                        .toList()));
            }
        }
        gradient.values().removeIf(value -> value.is(0));
        return gradient;
    }
}
