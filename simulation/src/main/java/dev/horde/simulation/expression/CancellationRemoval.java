package dev.horde.simulation.expression;

import java.util.Optional;

/**
 * Rewrites the usual forms of a chance of infection so that they keep their precision when the infected are few. As
 * written, {@code 1 - exp(-x)}, {@code 1 - (1 - p)^I} and {@code log(1 + x)} round to 0 below 1e-16, and an epidemic in a
 * deep trough could never grow back.
 */
public final class CancellationRemoval {
    private CancellationRemoval() {}

    public static ExprRewriter rewriter() {
        return new ExprRewriter(
                node -> node.uses(VariableKind.STATE) ? precise(node).orElse(node) : node);
    }

    private static Optional<Expr> precise(Expr node) {
        if (node.op() == Op.LOG) {
            return excessOverOne(node.arg(0)).map(excess -> Expr.apply(Op.LOG1P, excess));
        }
        if (node.op() != Op.SUB) {
            return Optional.empty();
        }
        Expr left = node.arg(0);
        Expr right = node.arg(1);
        if (left.is(1) || right.is(1)) {
            return differenceFromOne(node);
        }
        return otherArgument(right, Op.MUL, left)
                .flatMap(factor -> differenceFromOne(Expr.ONE.minus(factor)))
                .map(left::times);
    }

    /** Returns a precise form of {@code 1 - x} or {@code x - 1}. */
    private static Optional<Expr> differenceFromOne(Expr difference) {
        if (difference.op() != Op.SUB) {
            return Optional.empty();
        }
        boolean fromOne = difference.arg(0).is(1);
        Expr nearOne = difference.arg(fromOne ? 1 : 0);
        Optional<Expr> excess = nearOne.op() == Op.DIV
                ? otherArgument(nearOne.arg(1), Op.ADD, nearOne.arg(0))
                        .map(rest -> rest.dividedBy(nearOne.arg(1)).negated())
                : exponent(nearOne).map(exponent -> Expr.apply(Op.EXPM1, exponent));
        // The logarithm of a power needs a positive base.
        Expr valid = ExprTraversal.factors(nearOne).stream()
                .filter(factor -> factor.op() == Op.POW)
                .map(power -> Expr.ZERO.lessThan(power.arg(0)))
                .reduce(Expr::and)
                .orElse(Expr.ONE);
        return excess.map(value -> valid.select(fromOne ? value.negated() : value, difference));
    }

    /** Returns the logarithm of an exponential, a power, or a product of them. */
    private static Optional<Expr> exponent(Expr node) {
        return switch (node.op()) {
            case EXP -> Optional.of(node.arg(0));
            case POW -> logarithm(node.arg(0)).map(node.arg(1)::times);
            case MUL ->
                exponent(node.arg(1)).flatMap(right -> exponent(node.arg(0)).map(left -> left.plus(right)));
            default -> Optional.empty();
        };
    }

    /** A base that depends on the state must be written as 1 + x or 1 - x, or its own precision is already lost. */
    private static Optional<Expr> logarithm(Expr base) {
        return excessOverOne(base)
                .map(excess -> Expr.apply(Op.LOG1P, excess))
                .or(() -> base.uses(VariableKind.STATE) ? Optional.empty() : Optional.of(Expr.apply(Op.LOG, base)));
    }

    private static Optional<Expr> excessOverOne(Expr node) {
        return node.op() == Op.SUB && node.arg(0).is(1)
                ? Optional.of(node.arg(1).negated())
                : otherArgument(node, Op.ADD, Expr.ONE);
    }

    /** Returns the other argument of a sum or a product, if one of the two is {@code known}. */
    private static Optional<Expr> otherArgument(Expr node, Op op, Expr known) {
        for (int i = 0; i < 2 && node.op() == op; i++) {
            if (node.arg(i).equals(known) || (known.isConstant() && node.arg(i).is(known.value()))) {
                return Optional.of(node.arg(1 - i));
            }
        }
        return Optional.empty();
    }
}
