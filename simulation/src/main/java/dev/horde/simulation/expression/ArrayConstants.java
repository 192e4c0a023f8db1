package dev.horde.simulation.expression;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** The passes that work out the constant parts of array expressions. */
public final class ArrayConstants {
    /** A larger constant is left as a formula, because it may be needed only at the rows of a sparse table. */
    private static final int MAX_FOLDED = 1 << 22;
    /** A matrix with no more than this share of elements other than 0 is stored as a sparse one. */
    private static final double MAX_SPARSE_DENSITY = 0.125;

    private static final Set<Op> INSENSITIVE = Set.of(Op.ADD, Op.MUL, Op.DIV, Op.NEG, Op.SUM, Op.INDEX, Op.IF);

    private ArrayConstants() {}

    /** Returns a rewriter that evaluates whatever uses no variable. */
    public static ExprRewriter folding() {
        return new ExprRewriter(node -> {
            Domain domain = node.domain();
            if (!node.usesNoVariables() || node.isConstant() || (domain.size() > MAX_FOLDED && !domain.isSparse())) {
                return node;
            }
            double[] values = ArrayEvaluator.evaluate(List.of(node), List.of(domain), Expr::values)
                    .get(0);
            return domain.hasPairs() && !domain.isSparse() ? compressed(domain, values) : Expr.array(domain, values);
        });
    }

    private static Expr compressed(Domain domain, double[] values) {
        long[] offsets = IntStream.range(0, values.length)
                .filter(i -> values[i] != 0)
                .asLongStream()
                .toArray();
        if (offsets.length > MAX_SPARSE_DENSITY * values.length) {
            return Expr.array(domain, values);
        }
        double[] kept = new double[offsets.length];
        for (int row = 0; row < kept.length; row++) {
            kept[row] = values[(int) offsets[row]];
        }
        return Expr.array(
                Domain.sparse(new SparsePattern(Domain.sizes(domain.dimensions()), offsets), domain.dimensions()),
                kept);
    }

    /**
     * Returns a rewriter for these rates that multiplies by a reciprocal in place of dividing an array by what is
     * constant during a run. A quotient that is compared, rounded, subtracted or passed to a function stays exact.
     */
    public static ExprRewriter usingReciprocals(List<Expr> rates) {
        List<Expr> nodes = ExprTraversal.nodes(rates);
        Set<Expr> exact = new HashSet<>(ExprTraversal.nodes(nodes.stream()
                .filter(node -> !INSENSITIVE.contains(node.op()))
                .flatMap(node -> node.args().stream())
                .toList()));
        return ExprRewriter.only(
                node -> node.op() == Op.DIV
                        && !exact.contains(node)
                        && !node.domain().isScalar()
                        && node.uses(VariableKind.STATE)
                        && node.arg(1).usesOnly(VariableKind.PARAMETER)
                        && !node.arg(1).domain().hasPairs(),
                quotient -> quotient.op() == Op.DIV
                        ? quotient.arg(0).times(Expr.ONE.dividedBy(quotient.arg(1)))
                        : quotient);
    }
}
