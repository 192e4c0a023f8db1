package dev.horde.simulation.model;

import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A checked model with its strata expanded. Expressions refer to compartments and parameters by index. */
public record Model(
        List<Compartment> compartments,
        List<Parameter> parameters,
        List<NamedExpr> definitions,
        List<Flow> flows,
        List<Equation> equations,
        List<Event> events) {

    /** A compartment, whose initial value is an expression of parameters. */
    public record Compartment(String name, Expr initialValue, Span span) {}

    public record Parameter(String name, double value) {}

    /** Adds {@code rate} to a compartment's derivative. */
    public record Equation(int compartment, Expr rate, Span span) {}

    /**
     * Returns the model with each expression transformed. Definitions are dropped, because they only name parts of the
     * other expressions.
     */
    public Model map(UnaryOperator<Expr> transform) {
        return map(transform, transform, transform);
    }

    /**
     * Returns the model with each expression transformed, using separate transformations for rates and for the
     * conditions of events.
     */
    public Model map(
            UnaryOperator<Expr> transform,
            UnaryOperator<Expr> transformRates,
            UnaryOperator<Expr> transformConditions) {
        return new Model(
                compartments.stream()
                        .map(c -> new Compartment(c.name, transform.apply(c.initialValue), c.span))
                        .toList(),
                parameters,
                List.of(),
                flows.stream()
                        .map(flow -> flow.withRate(transformRates.apply(flow.rate())))
                        .toList(),
                equations.stream()
                        .map(e -> new Equation(e.compartment, transformRates.apply(e.rate), e.span))
                        .toList(),
                events.stream()
                        .map(event -> event.map(transform, transformConditions))
                        .toList());
    }

    /** Returns each compartment's derivative, which is the sum of its flows and its equations. */
    public List<Expr> derivatives() {
        List<Expr> sums = new ArrayList<>(Collections.nCopies(compartments.size(), Expr.ZERO));
        for (Flow flow : flows) {
            flow.netChanges()
                    .forEach((i, transform) ->
                            sums.set(i, sums.get(i).plus(flow.rate().times(transform))));
        }
        equations.forEach(e -> sums.set(e.compartment, sums.get(e.compartment).plus(e.rate)));
        return sums;
    }

    public double[] parameterValues() {
        return parameters.stream().mapToDouble(Parameter::value).toArray();
    }

    /** The assignments of all events, including those that are made when an event is triggered. */
    public Stream<Event.Assignment> assignments() {
        return events.stream().flatMap(e -> Stream.concat(e.timing().remembered().stream(), e.assignments().stream()));
    }

    public BitSet parametersSetByEvents() {
        return ExprTraversal.variables(
                VariableKind.PARAMETER,
                assignments().map(Event.Assignment::target).toList());
    }
}
