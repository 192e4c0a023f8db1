package dev.horde.simulation.expression;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Turns sums over pairs of groups into matrix products. Factors that do not depend on the summed index move outside the
 * sum, and the others form two arrays. Those that are constant during a run join the matrix, so that it is worked out
 * only once. A sum of several such products is split. The result differs from the sum as written only by rounding.
 */
public final class SumFactorisation {
    /** How many sums within one product are multiplied out. Each doubles the number of matrix products. */
    private static final int MAX_EXPANSIONS = 3;

    private enum Role {
        NUMERATOR,
        DENOMINATOR,
        /** The product is 0 where this is false, whatever the other factors are. */
        CONDITION
    }

    private record Factor(Expr expr, Role role) {
        Domain domain() {
            return expr.domain();
        }

        boolean isStatic() {
            return expr.usesOnly(VariableKind.PARAMETER);
        }

        boolean isWithin(Domain other) {
            return other.dimensions().containsAll(domain().dimensions());
        }
    }

    private SumFactorisation() {}

    public static ExprRewriter rewriter() {
        return new ExprRewriter(
                node -> node.op() == Op.SUM && node.arg(0).domain().hasPairs() && !node.usesNoVariables()
                        ? sum(List.of(), node.arg(0), node.summed(), MAX_EXPANSIONS)
                        : node);
    }

    /** Returns the sum of the product of some factors and one more expression. */
    private static Expr sum(List<Factor> known, Expr more, Dimension summed, int expansions) {
        List<Factor> factors = new ArrayList<>(known);
        collect(more, factors);
        for (Factor factor : factors) {
            Expr expr = factor.expr;
            if (factor.role == Role.NUMERATOR
                    && (expr.op() == Op.ADD || expr.op() == Op.SUB)
                    && expr.domain().hasPairs()
                    && expr.domain().has(summed)
                    && !factor.isStatic()
                    && expansions > 0) {
                List<Factor> rest = new ArrayList<>(factors);
                rest.remove(factor);
                int left = rest.isEmpty() ? expansions : expansions - 1;
                return Expr.apply(
                        expr.op(), sum(rest, expr.arg(0), summed, left), sum(rest, expr.arg(1), summed, left));
            }
        }
        Predicate<Factor> isInside = factor -> factor.domain().has(summed);
        return product(
                contraction(factors.stream().filter(isInside).toList(), summed),
                factors.stream().filter(isInside.negate()).toList());
    }

    /** Splits a product as far as its parts are over pairs. Smaller parts stay whole, since others may share them. */
    private static void collect(Expr node, List<Factor> into) {
        if (!node.domain().hasPairs() || node.usesOnly(VariableKind.PARAMETER)) {
            into.add(new Factor(node, Role.NUMERATOR));
        } else if (node.op() == Op.INDEX && node.arg(0).op().isElementwise()) {
            collect(node.withIndexInside(), into);
        } else if (node.op() == Op.MUL) {
            node.args().forEach(arg -> collect(arg, into));
        } else if (node.op() == Op.NEG) {
            into.add(new Factor(Expr.of(-1), Role.NUMERATOR));
            collect(node.arg(0), into);
        } else if (node.op() == Op.DIV) {
            collect(node.arg(0), into);
            collectDivisor(node.arg(1), into);
        } else if (node.op() == Op.IF && (node.arg(1).is(0) || node.arg(2).is(0))) {
            into.add(new Factor(node.arg(2).is(0) ? node.arg(0) : node.arg(0).not(), Role.CONDITION));
            collect(node.arg(node.arg(2).is(0) ? 1 : 2), into);
        } else {
            into.add(new Factor(node, Role.NUMERATOR));
        }
    }

    private static void collectDivisor(Expr node, List<Factor> into) {
        if (node.op() == Op.MUL && node.domain().hasPairs()) {
            node.args().forEach(arg -> collectDivisor(arg, into));
        } else {
            into.add(new Factor(node, Role.DENOMINATOR));
        }
    }

    private static Expr contraction(List<Factor> factors, Dimension summed) {
        Factor largest = factors.stream()
                .max(Comparator.comparing(
                                (Factor factor) -> factor.domain().isSparse() && factor.role != Role.DENOMINATOR)
                        .thenComparingDouble(factor -> factor.domain().size()))
                .orElse(new Factor(Expr.ONE, Role.NUMERATOR));
        Domain own = largest.domain();
        Domain ofOthers = Domain.dense(factors.stream()
                .filter(factor -> !factor.isWithin(own))
                .flatMap(factor -> factor.domain().dimensions().stream())
                .toList());
        Predicate<Factor> joinsLargest = factor -> factor.isWithin(own)
                && (factor.domain().dimensions().equals(own.dimensions())
                        || (largest.isStatic() ? factor.isStatic() : !factor.isStatic() && !ofOthers.isScalar())
                        || (!largest.isStatic() && !ofOthers.isScalar() && !factor.isWithin(ofOthers)));
        Expr one = product(Expr.ONE, factors.stream().filter(joinsLargest).toList());
        Expr other =
                product(Expr.ONE, factors.stream().filter(joinsLargest.negate()).toList());
        // A matrix that is stored with the summed index outside the other one can be multiplied in vector lanes.
        List<Dimension> rest = Stream.of(one, other)
                .flatMap(part -> part.domain().dimensions().stream())
                .filter(dimension -> !dimension.equals(summed))
                .toList();
        Dimension outer = summed.besides(rest);
        if (outer.occurrence() <= summed.occurrence() || !one.usesOnly(VariableKind.PARAMETER)) {
            return one.times(other).sumOver(summed);
        }
        Map<Dimension, Subscript> renaming = Map.of(summed, Subscript.along(outer));
        return one.at(renaming).times(other.at(renaming)).sumOver(outer);
    }

    private static Expr product(Expr first, List<Factor> factors) {
        Expr product = first;
        for (Role role : Role.values()) {
            // Small factors come first, so that their product is small too.
            List<Expr> parts = factors.stream()
                    .filter(factor -> factor.role == role)
                    .map(Factor::expr)
                    .sorted(Comparator.comparingDouble(expr -> expr.domain().size()))
                    .toList();
            product = switch (role) {
                case NUMERATOR -> parts.stream().reduce(Expr.ONE, Expr::times).times(product);
                case DENOMINATOR -> parts.stream().reduce(product, Expr::dividedBy);
                case CONDITION ->
                    parts.stream().reduce(product, (value, condition) -> condition.select(value, Expr.ZERO));
            };
        }
        return product;
    }
}
