package dev.horde.simulation.model;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.language.Family;
import dev.horde.simulation.language.Stratum;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * An expression with the name that the modeller gave it.
 *
 * @param names the name of each element. If there are several, the expression is a flat array in their order
 * @param strata the name of the stratum of each index in those names
 */
public record NamedExpr(String name, Expr expr, List<String> names, List<String> strata, Domain domain) {
    /** A single value without an index. */
    public NamedExpr(String name, Expr expr) {
        this(name, expr, List.of(name), List.of(), Domain.SCALAR);
    }

    /** One element of a family, with a name such as {@code cases[old]}. */
    public static NamedExpr element(String name, Expr expr, Family family) {
        return new NamedExpr(name, expr, List.of(name), strataOf(family), Domain.SCALAR);
    }

    /** Names the elements of an array over a family's dimensions. */
    public static NamedExpr of(Family family, Expr array, Span span) {
        InvalidInputException.throwIfAbove(
                family.domain().size(),
                Limits.OUTPUT_VALUES,
                "values of '" + family.name() + "'",
                span,
                "ask for totals, or for fewer groups");
        return new NamedExpr(
                family.name(), family.toList(array), family.names(), strataOf(family), Domain.flat(family.size()));
    }

    /** A value that is computed at the output times for the engine's own use. It keeps its dimensions. */
    public static NamedExpr unnamed(Expr expr) {
        return new NamedExpr("", expr, List.of(), List.of(), expr.domain());
    }

    private static List<String> strataOf(Family family) {
        return family.strata().stream().map(Stratum::name).toList();
    }

    /** The label of an element's group in each of the {@link #strata}. */
    public List<String> groups(int element) {
        String full = names.get(element);
        return strata.isEmpty()
                ? List.of()
                : Stream.of(full.substring(full.indexOf('[') + 1, full.lastIndexOf(']'))
                                .split(",", -1))
                        .map(String::strip)
                        .toList();
    }

    public NamedExpr map(UnaryOperator<Expr> transform) {
        return new NamedExpr(name, transform.apply(expr), names, strata, domain);
    }
}
