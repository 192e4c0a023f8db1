package dev.horde.simulation.expression;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Divides a rate by a count that is one of its factors, so that the result is defined even where the count is 0. */
public final class PerCapitaRate {
    private PerCapitaRate() {}

    /** Returns the rate divided by the count. If the count is no factor, that is 0 where the count is. */
    public static Expr of(Expr rate, Expr count) {
        return cancelled(rate, count).orElseGet(() -> count.select(rate.dividedBy(count), Expr.ZERO));
    }

    /** Returns the rate without the count, if that is a factor of it. */
    public static Optional<Expr> cancelled(Expr rate, Expr count) {
        Map<Expr, Expr> quotients = new HashMap<>();
        for (Expr node : ExprTraversal.nodes(List.of(rate))) {
            Expr quotient = isSame(node, count)
                    ? Expr.ONE
                    : quotient(node, node.args().stream().map(quotients::get).toList());
            if (quotient != null) {
                quotients.put(node, quotient);
            }
        }
        return Optional.ofNullable(quotients.get(rate));
    }

    /** A count is a variable, or some elements of one. */
    private static boolean isSame(Expr node, Expr count) {
        return count.op() == Op.INDEX
                ? node.op() == Op.INDEX
                        && node.subscripts().equals(count.subscripts())
                        && isSame(node.arg(0), count.arg(0))
                : node.structuralKey().equals(count.structuralKey());
    }

    /** Returns a node's quotient, given those of its arguments, or null if the count is not a factor of the node. */
    private static @Nullable Expr quotient(Expr node, List<@Nullable Expr> argumentQuotients) {
        if (node.op().arity() == 0) {
            return node.is(0) ? node : null;
        }
        Expr first = argumentQuotients.get(0);
        Expr last = argumentQuotients.get(argumentQuotients.size() - 1);
        return switch (node.op()) {
            case MUL ->
                first != null
                        ? first.times(node.arg(1))
                        : last != null ? node.arg(0).times(last) : null;
            case DIV -> first == null ? null : first.dividedBy(node.arg(1));
            case WEIGHTED -> first == null ? null : node.arg(1);
            case NEG -> first == null ? null : first.negated();
            case ADD, SUB, MIN, MAX -> first == null || last == null ? null : Expr.apply(node.op(), first, last);
            case IF -> {
                Expr yes = argumentQuotients.get(1);
                yield yes == null || last == null ? null : node.arg(0).select(yes, last);
            }
            case POW, QUICK_POW ->
                first == null || (node.arg(1).isConstant() && node.arg(1).value() < 1)
                        ? null
                        : first.times(
                                Expr.apply(node.op(), node.arg(0), node.arg(1).minus(1)));
            default -> null;
        };
    }
}
