package dev.horde.simulation.model;

import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.SumFactorisation;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.language.Family;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A checked model. Expressions refer to compartments and parameters by index.
 *
 * @param diffusions the noise on compartments. Each adds its rate times the increment of a Wiener process of its own
 * @param keepsArrays whether each compartment and flow is a whole family. Otherwise the strata are written out, and
 *     each is one element
 */
public record Model(
        List<Compartment> compartments,
        ParameterList parameters,
        List<Input> inputs,
        List<NamedExpr> definitions,
        List<Flow> flows,
        List<Equation> equations,
        List<Equation> diffusions,
        List<Event> events,
        boolean keepsArrays) {

    /** A compartment, whose initial value is an expression of parameters. */
    public record Compartment(Family family, Expr initialValue, Span span) {
        public String name() {
            return family.name();
        }

        public Domain domain() {
            return family.domain();
        }
    }

    public record Parameter(String name, double value) {}

    /** Adds {@code rate} to a compartment's derivative. */
    public record Equation(int compartment, Expr rate, Span span) {
        Equation map(UnaryOperator<Expr> transform) {
            return new Equation(compartment, transform.apply(rate), span);
        }
    }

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
                        .map(c -> new Compartment(c.family, transform.apply(c.initialValue), c.span))
                        .toList(),
                parameters,
                inputs,
                List.of(),
                flows.stream().map(flow -> flow.map(transformRates)).toList(),
                equations.stream().map(equation -> equation.map(transformRates)).toList(),
                diffusions.stream()
                        .map(diffusion -> diffusion.map(transformRates))
                        .toList(),
                events.stream()
                        .map(event -> event.map(transform, transformConditions))
                        .toList(),
                keepsArrays);
    }

    public Model with(ParameterList others) {
        return new Model(compartments, others, inputs, definitions, flows, equations, diffusions, events, keepsArrays);
    }

    public Model with(List<Compartment> otherCompartments, List<Flow> otherFlows) {
        return new Model(
                otherCompartments,
                parameters,
                inputs,
                definitions,
                otherFlows,
                equations,
                diffusions,
                events,
                keepsArrays);
    }

    public Model withEquations(List<Equation> others) {
        return new Model(compartments, parameters, inputs, definitions, flows, others, diffusions, events, keepsArrays);
    }

    public Model withEvents(List<Event> others) {
        return new Model(
                compartments, parameters, inputs, definitions, flows, equations, diffusions, others, keepsArrays);
    }

    /** Returns the variable of a compartment. */
    public Expr state(int compartment) {
        return Expr.variable(
                VariableKind.STATE, compartment, compartments.get(compartment).domain());
    }

    /** For each compartment, the number of elements in those before it. The total follows at the end. */
    public int[] firstElements() {
        int[] first = new int[compartments.size() + 1];
        for (int i = 1; i < first.length; i++) {
            first[i] = first[i - 1] + compartments.get(i - 1).domain().length();
        }
        return first;
    }

    /** The number of compartments, with each element of a family counted. */
    public int compartmentCount() {
        return compartments.stream()
                .mapToInt(compartment -> compartment.domain().length())
                .sum();
    }

    /** Returns each compartment's derivative, which is the sum of its flows and its equations. */
    public List<Expr> derivatives() {
        List<Expr> sums = changes(flows.stream().map(Flow::rate).toList());
        equations.forEach(e -> sums.set(e.compartment, sums.get(e.compartment).plus(e.rate)));
        return keepsArrays ? SumFactorisation.rewriter().apply(sums) : sums;
    }

    /** Returns how each compartment changes when each flow moves the given amount, in a list that may be modified. */
    public List<Expr> changes(List<Expr> amounts) {
        List<Expr> sums = new ArrayList<>(Collections.nCopies(compartments.size(), Expr.ZERO));
        for (int f = 0; f < flows.size(); f++) {
            for (FlowTerm term : flows.get(f).netTerms()) {
                Expr total = term.scatter(amounts.get(f), flows.get(f).family().dimensions());
                sums.set(term.compartment(), sums.get(term.compartment()).plus(total.times(term.count())));
            }
        }
        return sums;
    }

    /** The compartments that individuals leave after a duration. */
    public BitSet compartmentsWithDuration() {
        BitSet sources = new BitSet();
        flows.stream()
                .filter(flow -> flow.duration().isPresent())
                .forEach(flow -> sources.set(flow.reactantTerms().get(0).compartment()));
        return sources;
    }

    /** Where the model first has noise, on a flow or on a compartment. */
    public Optional<Span> noiseSpan() {
        return Stream.concat(
                        flows.stream().filter(flow -> !flow.noise().is(0)).map(Flow::span),
                        diffusions.stream()
                                .filter(diffusion -> !diffusion.rate.is(0))
                                .map(Equation::span))
                .findFirst();
    }

    public double[] parameterValues() {
        return parameters.values(0, parameters.size());
    }

    /** The assignments of all events, including those that are made when an event is triggered. */
    public Stream<Event.Assignment> assignments() {
        return events.stream().flatMap(e -> Stream.concat(e.timing().remembered().stream(), e.assignments().stream()));
    }

    /** The expressions of parameters that are evaluated once for each member, by where they were written. */
    public Map<Span, List<Expr>> evaluatedAtStart() {
        Map<Span, List<Expr>> all = new LinkedHashMap<>();
        inputs.forEach(input -> all.put(input.span(), input.expressions()));
        flows.forEach(flow -> flow.duration()
                .ifPresent(duration -> all.computeIfAbsent(duration.span(), span -> new ArrayList<>())
                        .addAll(duration.arguments())));
        return all;
    }

    /** The expressions on which the course of the state depends. */
    public List<Expr> dynamics() {
        return Stream.of(
                        flows.stream().map(Flow::rate),
                        flows.stream().map(Flow::noise),
                        equations.stream().map(Equation::rate),
                        diffusions.stream().map(Equation::rate),
                        events.stream().map(Event::condition))
                .flatMap(Function.identity())
                .toList();
    }

    /** The same, with all other expressions of events. */
    public List<Expr> expressions() {
        return Stream.concat(dynamics().stream(), events.stream().flatMap(Event::expressions))
                .toList();
    }

    /**
     * The parameters that change during a run: those that events set, and in a lowered model those that the driver
     * loads.
     */
    public BitSet changingParameters() {
        BitSet changing = parameters.loaded();
        changing.or(ExprTraversal.variables(
                VariableKind.PARAMETER,
                assignments().map(Event.Assignment::target).toList()));
        return changing;
    }
}
