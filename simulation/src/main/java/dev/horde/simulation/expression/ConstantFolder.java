package dev.horde.simulation.expression;

import org.jspecify.annotations.Nullable;

/**
 * Constant folding and algebraic identities. Operations are never reordered, so rounding stays as written. A product
 * with 0 is always 0, as in mathematics.
 */
final class ConstantFolder {
    private ConstantFolder() {}

    /** Returns a simpler expression for the operation, or null if there is none. */
    static @Nullable Expr simplify(Op op, Expr[] args) {
        if (op == Op.DELAY) {
            return args[0].usesNoVariables() || args[1].is(0) ? args[0] : null;
        }
        if (!op.isNumeric()) {
            // In an initial value, a compartment may have been replaced with a constant.
            return FunctionLowering.isSpatial(op) && args[0].isConstant()
                    ? FunctionLowering.wellMixedValue(op, args[0], args[1])
                    : null;
        }
        Expr a = args[0];
        Expr b = args[Math.min(1, args.length - 1)];
        Expr c = args[args.length - 1];
        if (a.isConstant() && b.isConstant() && c.isConstant()) {
            return Expr.of(op.apply(a.value(), b.value(), c.value()));
        }
        return switch (op) {
            case ADD -> sum(a, b);
            case SUB -> difference(a, b);
            case MUL -> product(a, b);
            case DIV -> a.is(0) || b.is(1) ? a : null;
            case NEG -> a.op() == Op.NEG ? a.arg(0) : null;
            case POW, QUICK_POW -> b.is(0) ? Expr.ONE : b.is(1) ? a : null;
            case IF -> conditional(a, b, c);
            case FMA ->
                a.is(0) || b.is(0) || c.is(0) || a.is(1) || b.is(1) ? a.times(b).plus(c) : null;
            case AND -> a.isConstant() ? (a.is(0) ? a : b.asBoolean()) : b.isConstant() ? b.and(a) : null;
            case OR -> a.isConstant() ? (a.is(0) ? b.asBoolean() : Expr.ONE) : b.isConstant() ? b.or(a) : null;
            default -> null;
        };
    }

    private static @Nullable Expr sum(Expr a, Expr b) {
        if (a.is(0) || b.is(0)) {
            return a.is(0) ? b : a;
        }
        return b.op() == Op.NEG ? a.minus(b.arg(0)) : null;
    }

    private static @Nullable Expr difference(Expr a, Expr b) {
        if (a.is(0) || b.is(0)) {
            return b.is(0) ? a : b.negated();
        }
        return b.op() == Op.NEG ? a.plus(b.arg(0)) : null;
    }

    private static @Nullable Expr product(Expr a, Expr b) {
        Expr constant = a.isConstant() ? a : b;
        Expr other = a.isConstant() ? b : a;
        if (constant.is(0)) {
            return Expr.ZERO;
        }
        return constant.is(1) ? other : constant.is(-1) ? other.negated() : null;
    }

    private static @Nullable Expr conditional(Expr condition, Expr yes, Expr no) {
        if (condition.isConstant()) {
            return condition.is(0) ? no : yes;
        }
        return yes == no || (yes.isConstant() && no.is(yes.value())) ? yes : null;
    }
}
