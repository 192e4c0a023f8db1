package dev.horde.simulation.kernel;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Op;
import dev.horde.simulation.algebra.Rewriter;
import java.util.List;

/** Rewrites a program into the operations that both forms of code have, with equal nodes shared. */
final class Lowering {
    private static final int LARGEST_UNROLLED_POWER = 16;

    private Lowering() {}

    static List<Program.Step> lower(List<Program.Step> steps) {
        Rewriter lowering = new Rewriter(Lowering::lower);
        Rewriter sharing = Rewriter.sharing();
        return steps.stream()
                .map(step -> new Program.Step(
                        step.row() == null ? null : sharing.apply(step.row()),
                        sharing.apply(lowering.apply(step.value())),
                        step.gathers()))
                .toList();
    }

    private static Expr lower(Expr node) {
        return switch (node.op()) {
            case MIN -> node.arg(1).below(node.arg(0)).choose(node.arg(1), node.arg(0));
            case MAX -> node.arg(0).below(node.arg(1)).choose(node.arg(1), node.arg(0));
            case FLOOR -> Elementary.floor(node.arg(0));
            case EXP -> Elementary.exp(node.arg(0));
            case LOG -> Elementary.log(node.arg(0));
            case POW, QUICK_POW ->
                isUnrolled(node.arg(1))
                        ? unrolled(node.arg(0), node.arg(1).value())
                        : node.op() == Op.POW ? node : Elementary.pow(node.arg(0), node.arg(1));
            default -> node;
        };
    }

    /** Small whole and half powers are products and a root. */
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
