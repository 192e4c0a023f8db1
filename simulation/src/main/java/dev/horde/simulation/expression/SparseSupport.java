package dev.horde.simulation.expression;

import dev.horde.simulation.diagnostics.Limits;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds expressions that are 0 wherever a sparse table has no row, although their parts are not, such as {@code 1 -
 * exp(-W)}. {@link DomainInference} looks at one operation at a time, and takes them to be dense.
 */
public final class SparseSupport {
    /** How many dense operations in a row are searched for sparse arguments. */
    private static final int MAX_DEPTH = 5;

    /** The value that an array has outside a sparse support. A constant has no support. */
    private record Background(double value, @Nullable Domain support) {}

    private SparseSupport() {}

    /** Masks such an expression, so that it stays sparse however it is rewritten. Returns any other as it is. */
    public static Expr restrict(Expr expr) {
        Background background =
                expr.domain().isSparse() ? null : background(expr, expr.domain().dimensions(), MAX_DEPTH);
        return background == null
                        || background.value != 0
                        || background.support == null
                        || background.support.size() > Limits.ARRAY_ELEMENTS
                ? expr
                : Expr.ones(background.support).select(expr, Expr.ZERO);
    }

    private static @Nullable Background background(Expr node, List<Dimension> dimensions, int depth) {
        if (node.isConstant()) {
            return new Background(node.value(), null);
        }
        if (node.domain().isSparse()) {
            return new Background(0, node.domain().broadcast(dimensions));
        }
        Op op = node.op();
        if (depth == 0 || node.domain().isScalar() || !op.isElementwise() || !op.isNumeric() || op.arity() > 2) {
            return null;
        }
        Background a = background(node.arg(0), dimensions, depth - 1);
        if (a == null || (op == Op.POW && a.value == 1)) {
            return a;
        }
        Background b = op.arity() == 1 ? a : background(node.arg(1), dimensions, depth - 1);
        if (b == null) {
            return null;
        }
        Domain support = a.support == null ? b.support : b.support == null ? a.support : a.support.union(b.support);
        return new Background(op.apply(a.value, b.value, 0), support);
    }
}
