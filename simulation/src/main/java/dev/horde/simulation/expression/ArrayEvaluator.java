package dev.horde.simulation.expression;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** An interpreter of {@linkplain Flattening flat} array expressions, for what is computed only once. */
public final class ArrayEvaluator {
    private ArrayEvaluator() {}

    /** Evaluates each expression on its domain. {@code variables} returns the elements of a variable. */
    public static List<double[]> evaluate(List<Expr> roots, List<Domain> domains, Function<Expr, double[]> variables) {
        Flattening flattening = Flattening.forElements();
        ExprRewriter lowering = FunctionLowering.wellMixed();
        ExprRewriter factorising = SumFactorisation.rewriter();
        Map<Expr, double[]> done = new HashMap<>();
        double[][] results = new double[roots.size()][];
        for (int i = 0; i < results.length; i++) {
            Expr flat = flattening.apply(factorising.apply(lowering.apply(roots.get(i))), domains.get(i));
            ExprTraversal.postOrder(
                    flat,
                    done::containsKey,
                    node -> done.put(
                            node,
                            node.op() == Op.VARIABLE
                                    ? variables.apply(node)
                                    : apply(
                                            node,
                                            node.args().stream()
                                                    .map(arg -> requireNonNull(done.get(arg)))
                                                    .toList())));
            double[] values = requireNonNull(done.get(flat));
            results[i] = Arrays.copyOf(values, domains.get(i).length());
            if (values.length == 1) {
                Arrays.fill(results[i], values[0]);
            }
        }
        return List.of(results);
    }

    /** Applies a flat node's operation to the elements of its arguments. */
    static double[] apply(Expr node, List<double[]> args) {
        if (args.isEmpty()) {
            return node.values();
        }
        double[] a = args.get(0);
        double[] b = args.get(Math.min(1, args.size() - 1));
        double[] c = args.get(args.size() - 1);
        double[] result = new double[node.domain().length()];
        if (node.op() == Op.GATHER) {
            int[] positions = node.gather().positions();
            for (int i = 0; i < result.length; i++) {
                result[i] = positions[i] < 0 ? 0 : a[positions[i]];
            }
        } else if (node.op() == Op.CONTRACT) {
            Contraction.Terms terms = node.contraction().terms(a);
            for (int i = 0; i < result.length; i++) {
                for (int term = terms.starts()[i]; term < terms.starts()[i + 1]; term++) {
                    result[i] += a[terms.left()[term]] * b[terms.right()[term]];
                }
            }
        } else {
            Op op = node.op();
            for (int i = 0; i < result.length; i++) {
                result[i] = op.apply(a[a.length == 1 ? 0 : i], b[b.length == 1 ? 0 : i], c[c.length == 1 ? 0 : i]);
            }
        }
        return result;
    }
}
