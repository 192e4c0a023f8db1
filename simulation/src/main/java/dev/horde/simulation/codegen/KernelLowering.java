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
    private static final int LARGEST_UNROLLED_POWER = 16;

    private KernelLowering() {}

    static List<KernelBuilder.Step> lower(List<KernelBuilder.Step> steps) {
        ExprRewriter lowering = new ExprRewriter(KernelLowering::lower);
        ExprRewriter sharing = ExprRewriter.sharing();
        return steps.stream()
                .map(step -> new KernelBuilder.Step(
                        step.row() == null ? null : sharing.apply(step.row()),
                        sharing.apply(lowering.apply(step.value())),
                        step.action()))
                .toList();
    }

    private static Expr lower(Expr node) {
        return switch (node.op()) {
            case MIN -> node.arg(1).below(node.arg(0)).choose(node.arg(1), node.arg(0));
            case MAX -> node.arg(0).below(node.arg(1)).choose(node.arg(1), node.arg(0));
            case FLOOR -> ReproducibleMath.floor(node.arg(0));
            case EXP -> ReproducibleMath.exp(node.arg(0));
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
                && Math.abs(exponent.value()) <= LARGEST_UNROLLED_POWER
                && 2 * exponent.value() == Math.rint(2 * exponent.value());
    }

    private static Expr unrolled(Expr base, double exponent) {
        double size = Math.abs(exponent);
        Expr product = size == Math.rint(size) ? Expr.ONE : Expr.apply(Op.SQRT, base);
        Expr square = base;
        for (int left = (int) size; left > 0; left /= 2) {
            product = left % 2 == 1 ? product.times(square) : product;
            square = square.squared();
        }
        return exponent < 0 ? Expr.ONE.over(product) : product;
    }
}
