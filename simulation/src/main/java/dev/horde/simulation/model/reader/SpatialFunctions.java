package dev.horde.simulation.model.reader;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.FunctionLowering;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.language.AstNode;
import dev.horde.simulation.language.ExpansionNeeded;
import dev.horde.simulation.language.NameResolver;
import java.util.List;
import java.util.function.UnaryOperator;

/** The model functions {@code weighted} and {@code probe}, which depend on the positions or traits of individuals. */
final class SpatialFunctions {
    private SpatialFunctions() {}

    static Expr weighted(AstNode.Call call, NameResolver resolver) {
        resolver.requireArgumentCount(call, 2, 2, "weighted(compartment, weight)");
        Expr weight = resolver.resolve(call.args().get(1));
        if (!weight.usesOnly(VariableKind.PARAMETER, VariableKind.SPATIAL)) {
            throw new InvalidInputException(
                    ErrorCode.MISPLACED,
                    resolver.spanOf(call.args().get(1)),
                    "a weight can depend only on parameters, x, y and regions",
                    "multiply by the rest outside weighted(...)");
        }
        return applyToEachCompartment(call, resolver, compartment -> Expr.apply(Op.WEIGHTED, compartment, weight));
    }

    static Expr probe(AstNode.Call call, NameResolver resolver) {
        resolver.requireArgumentCount(call, 2, 3, "probe(compartment, x, y), or probe(compartment, x) on a line");
        List<Expr> point = call.args().stream().skip(1).map(resolver::resolve).toList();
        if (!point.stream().allMatch(coordinate -> coordinate.usesOnly(VariableKind.PARAMETER))) {
            throw new InvalidInputException(
                    ErrorCode.MISPLACED,
                    resolver.spanOf(call),
                    "a probe's position can depend only on parameters",
                    "give numbers for x and y");
        }
        return applyToEachCompartment(
                call,
                resolver,
                compartment -> Expr.apply(
                        Op.PROBE, compartment, point.get(0), point.size() > 1 ? point.get(1) : Expr.of(Double.NaN)));
    }

    /**
     * Returns the expression, or throws an {@code InvalidInputException} if it varies with position where a single
     * number for the whole area is required.
     */
    static Expr requireWholeAreaValue(Expr expr, Span span) {
        if (expr.uses(VariableKind.SPATIAL)
                && FunctionLowering.replacingSpatial(call -> call.arg(0))
                        .apply(expr)
                        .uses(VariableKind.SPATIAL)) {
            throw new InvalidInputException(
                    ErrorCode.MISPLACED,
                    span,
                    "this differs from place to place, but one number for the whole area is needed",
                    "use probe(X, x, y), or weighted(X, ...) for a total");
        }
        return expr;
    }

    /** Applies a function to each compartment in the call's first argument, which is a compartment or a sum of them. */
    private static Expr applyToEachCompartment(AstNode.Call call, NameResolver resolver, UnaryOperator<Expr> function) {
        Expr sum = resolver.resolve(call.args().get(0));
        if (ExprTraversal.nodes(List.of(sum)).stream()
                .anyMatch(node -> !node.domain().isScalar())) {
            throw new ExpansionNeeded("it uses " + call.name() + "(...)");
        }
        if (!ExprTraversal.nodes(List.of(sum)).stream()
                .allMatch(node -> node.is(VariableKind.STATE) || node.op() == Op.ADD)) {
            // An unknown name has already been reported, and was replaced by the constant 1.
            throw sum.is(1) && call.args().get(0) instanceof AstNode.Reference
                    ? InvalidInputException.alreadyReported()
                    : new InvalidInputException(
                            ErrorCode.MISPLACED,
                            resolver.spanOf(call.args().get(0)),
                            call.name() + " takes a compartment, or a sum of them",
                            "do the rest outside " + call.name() + "(...)");
        }
        return ExprRewriter.substituting(VariableKind.STATE, i -> function.apply(Expr.variable(VariableKind.STATE, i)))
                .apply(sum);
    }
}
