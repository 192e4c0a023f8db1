package dev.horde.simulation.model;

import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.language.Family;
import dev.horde.simulation.random.ObservationDistribution;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * How a reported quantity arises from the state. Where families are kept as arrays it stands for a whole family.
 *
 * @param family its name, and the elements that are drawn
 */
public record Observation(Family family, ObservationDistribution distribution, List<Expr> arguments, Span span) {
    public Observation map(UnaryOperator<Expr> transform) {
        return new Observation(
                family, distribution, arguments.stream().map(transform).toList(), span);
    }
}
