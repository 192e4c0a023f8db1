package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.Op;
import java.util.List;

/**
 * The lowering pass for kernels. It rewrites assignments into the operations that both scalar and vector code support,
 * and merges common subexpressions.
 */
final class KernelLowering {
    private static final int MAX_UNROLLED_POWER = 16;

    private KernelLowering() {}

    static List<KernelBuilder.Assignment> lower(List<KernelBuilder.Assignment> assignments) {
        ExprRewriter lowering = new ExprRewriter(KernelLowering::lower);
        ExprRewriter merging = ExprRewriter.mergingEqualNodes();
        return assignments.stream()
                .map(assignment -> new KernelBuilder.Assignment(
                        assignment.target() == null ? null : merging.apply(assignment.target()),
                        merging.apply(lowering.apply(assignment.value())),
                        assignment.action()))
                .toList();
    }

    private static Expr lower(Expr node) {
        return switch (node.op()) {
            case MIN -> node.arg(1).lessThan(node.arg(0)).select(node.arg(1), node.arg(0));
            case MAX -> node.arg(0).lessThan(node.arg(1)).select(node.arg(1), node.arg(0));
            case FLOOR -> ReproducibleMath.floor(node.arg(0));
            case EXP -> ReproducibleMath.exp(node.arg(0));
            case EXPM1 -> ReproducibleMath.expm1(node.arg(0));
            case LOG1P -> ReproducibleMath.log1p(node.arg(0));
            case LOG -> ReproducibleMath.log(node.arg(0));
            case POW, QUICK_POW ->
                isUnrolled(node.arg(1))
                        ? unrolled(node.arg(0), node.arg(1).value())
                        : node.op() == Op.POW ? node : ReproducibleMath.pow(node.arg(0), node.arg(1));
            default -> node;
        };
    }

    /** Small integer and half-integer powers are expanded into products and a square root. */
    private static boolean isUnrolled(Expr exponent) {
        return exponent.isConstant()
                && Math.abs(exponent.value()) <= MAX_UNROLLED_POWER
                && 2 * exponent.value() == Math.rint(2 * exponent.value());
    }

    private static Expr unrolled(Expr base, double exponent) {
        double size = Math.abs(exponent);
        Expr product = size == Math.rint(size) ? Expr.ONE : Expr.apply(Op.SQRT, base);
        Expr square = base;
        for (int remaining = (int) size; remaining > 0; remaining /= 2) {
            product = remaining % 2 == 1 ? product.times(square) : product;
            square = square.squared();
        }
        return exponent < 0 ? Expr.ONE.dividedBy(product) : product;
    }
}
