package dev.horde.simulation.model;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.language.Family;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * An expression with the name that the modeller gave it.
 *
 * @param names the name of each element. If there are several, the expression is a flat array in their order
 */
public record NamedExpr(String name, Expr expr, List<String> names) {
    public NamedExpr(String name, Expr expr) {
        this(name, expr, List.of(name));
    }

    /** Names the elements of an array over a family's dimensions. */
    public static NamedExpr of(Family family, Expr array, Span span) {
        InvalidInputException.throwIfAbove(
                family.domain().size(),
                Limits.OUTPUT_VALUES,
                "values of '" + family.name() + "'",
                span,
                "ask for totals, or for fewer groups");
        return new NamedExpr(family.name(), family.toList(array), family.names());
    }

    public Domain domain() {
        return Domain.flat(names.size());
    }

    public NamedExpr map(UnaryOperator<Expr> transform) {
        return new NamedExpr(name, transform.apply(expr), names);
    }
}
