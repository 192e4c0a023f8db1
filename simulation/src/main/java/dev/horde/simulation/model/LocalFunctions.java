package dev.horde.simulation.model;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.algebra.Op;
import dev.horde.simulation.algebra.Rewriter;
import dev.horde.simulation.algebra.Walk;
import dev.horde.simulation.input.Code;
import dev.horde.simulation.input.Refusal;
import dev.horde.simulation.input.Span;
import dev.horde.simulation.language.Resolver;
import dev.horde.simulation.language.Syntax;
import java.util.List;
import java.util.function.UnaryOperator;

/** The functions that look at where individuals are, or at what they are like. */
final class LocalFunctions {
    private LocalFunctions() {}

    static Expr weighted(Syntax.Call call, Resolver resolver) {
        resolver.requireCount(call, 2, 2, "weighted(compartment, weight)");
        Expr weight = resolver.resolve(call.args().get(1));
        if (!weight.usesOnly(Kind.PARAMETER, Kind.PLACE)) {
            throw new Refusal(
                    Code.MISPLACED,
                    resolver.place(call.args().get(1)),
                    "a weight can depend only on parameters, x, y and regions",
                    "multiply by the rest outside weighted(...)");
        }
        return ofEach(call, resolver, compartment -> Expr.apply(Op.WEIGHTED, compartment, weight));
    }

    static Expr probe(Syntax.Call call, Resolver resolver) {
        resolver.requireCount(call, 2, 3, "probe(compartment, x, y), or probe(compartment, x) on a line");
        List<Expr> point = call.args().stream().skip(1).map(resolver::resolve).toList();
        if (!point.stream().allMatch(coordinate -> coordinate.usesOnly(Kind.PARAMETER))) {
            throw new Refusal(
                    Code.MISPLACED,
                    resolver.place(call),
                    "a probe's place can depend only on parameters",
                    "give numbers for x and y");
        }
        return ofEach(
                call,
                resolver,
                compartment -> Expr.apply(
                        Op.PROBE, compartment, point.get(0), point.size() > 1 ? point.get(1) : Expr.of(Double.NaN)));
    }

    /** Refuses what has a value at each place, where one number is wanted. */
    static Expr ofWholeArea(Expr expr, Span span) {
        if (expr.uses(Kind.PLACE)
                && new Rewriter(node -> node.op() == Op.WEIGHTED ? node.arg(0) : node)
                        .apply(expr)
                        .uses(Kind.PLACE)) {
            throw new Refusal(
                    Code.MISPLACED,
                    span,
                    "this differs from place to place, but one number for the whole area is needed",
                    "use probe(X, x, y), or weighted(X, ...) for a total");
        }
        return expr;
    }

    /** The first argument is a compartment or a sum of them. */
    private static Expr ofEach(Syntax.Call call, Resolver resolver, UnaryOperator<Expr> function) {
        Expr sum = resolver.resolve(call.args().get(0));
        if (!Walk.nodes(List.of(sum)).stream().allMatch(node -> node.is(Kind.STATE) || node.op() == Op.ADD)) {
            // An unknown name has been reported, and stands here as a constant.
            throw sum.is(1) && call.args().get(0) instanceof Syntax.Reference
                    ? Refusal.reported()
                    : new Refusal(
                            Code.MISPLACED,
                            resolver.place(call.args().get(0)),
                            call.name() + " takes a compartment, or a sum of them",
                            "do the rest outside " + call.name() + "(...)");
        }
        return Rewriter.substituting(Kind.STATE, i -> function.apply(Expr.variable(Kind.STATE, i)))
                .apply(sum);
    }
}
