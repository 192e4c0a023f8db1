package dev.horde.simulation.expression;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/** An interpreter of expressions, for checks that are made before anything is compiled. */
public final class Evaluator {
    private final List<Expr> nodes;
    private final int[][] arguments;
    private final int[] results;
    /** The roots, if they read arrays of parameters. Otherwise it is empty. */
    private final List<Expr> arrayRoots;

    public Evaluator(List<Expr> roots) {
        List<Expr> lowered = FunctionLowering.wellMixed().apply(roots);
        nodes = ExprTraversal.nodes(lowered);
        arrayRoots = nodes.stream().allMatch(node -> node.domain().isScalar()) ? List.of() : lowered;
        Map<Expr, Integer> position = new HashMap<>();
        nodes.forEach(node -> position.put(node, position.size()));
        ToIntFunction<Expr> find = node -> requireNonNull(position.get(node));
        arguments = nodes.stream()
                .map(node -> Arrays.copyOf(node.args().stream().mapToInt(find).toArray(), 3))
                .toArray(int[][]::new);
        results = lowered.stream().mapToInt(find).toArray();
    }

    public int size() {
        return nodes.size();
    }

    public double[] evaluate(ToDoubleFunction<Expr> variables) {
        if (!arrayRoots.isEmpty()) {
            return evaluateArrays(variables);
        }
        double[] values = new double[nodes.size()];
        for (int i = 0; i < values.length; i++) {
            Expr node = nodes.get(i);
            int[] args = arguments[i];
            values[i] = switch (node.op()) {
                case CONSTANT -> node.value();
                case VARIABLE -> variables.applyAsDouble(node);
                default -> node.op().apply(values[args[0]], values[args[1]], values[args[2]]);
            };
        }
        double[] rootValues = new double[results.length];
        Arrays.setAll(rootValues, i -> values[results[i]]);
        return rootValues;
    }

    private double[] evaluateArrays(ToDoubleFunction<Expr> variables) {
        return ArrayEvaluator.evaluate(
                        arrayRoots,
                        Collections.nCopies(arrayRoots.size(), Domain.SCALAR),
                        array -> IntStream.range(0, array.domain().length())
                                .mapToDouble(
                                        i -> variables.applyAsDouble(Expr.variable(array.kind(), array.index() + i)))
                                .toArray())
                .stream()
                .mapToDouble(scalar -> scalar[0])
                .toArray();
    }
}
