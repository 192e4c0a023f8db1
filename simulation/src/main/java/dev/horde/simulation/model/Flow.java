package dev.horde.simulation.model;

import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Subscript;
import dev.horde.simulation.language.Family;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A flow, or reaction, which turns reactants into products at a rate. Where families are kept as arrays it stands for a
 * whole family of flows, and its rate is 0 in the elements that are left out.
 *
 * @param noise the intensity of the white noise that multiplies the rate
 * @param duration if it is present, the flow has one reactant, and its rate is only a stand-in for analyses of the
 *     model's form
 */
public record Flow(
        Family family,
        List<FlowTerm> reactantTerms,
        List<FlowTerm> productTerms,
        Expr rate,
        Expr noise,
        Optional<Duration> duration,
        Span span) {
    public Flow(Family family, List<FlowTerm> reactantTerms, List<FlowTerm> productTerms, Expr rate, Span span) {
        this(family, reactantTerms, productTerms, rate, Expr.ZERO, Optional.empty(), span);
    }

    /** A single flow. Each side maps a compartment's index to its stoichiometric coefficient. */
    public Flow(String name, Map<Integer, Double> reactants, Map<Integer, Double> products, Expr rate, Span span) {
        this(Family.scalar(name), terms(reactants), terms(products), rate, span);
    }

    private static List<FlowTerm> terms(Map<Integer, Double> side) {
        List<FlowTerm> terms = new ArrayList<>();
        side.forEach((compartment, count) -> terms.add(new FlowTerm(compartment, Map.of(), count)));
        return terms;
    }

    public String name() {
        return family.name();
    }

    /** The elements of the family that can happen. */
    public Domain domain() {
        return rate.domain().broadcast(family.dimensions());
    }

    /** The stoichiometric coefficient of each reactant, in order of index. */
    public Map<Integer, Double> reactants() {
        return coefficients(reactantTerms);
    }

    public Map<Integer, Double> products() {
        return coefficients(productTerms);
    }

    private static Map<Integer, Double> coefficients(List<FlowTerm> terms) {
        Map<Integer, Double> coefficients = new TreeMap<>();
        terms.forEach(term -> coefficients.merge(term.compartment(), term.count(), Double::sum));
        return coefficients;
    }

    /** Returns the net change of each compartment that changes, in order of index. For a family it is of the total. */
    public Map<Integer, Double> netChanges() {
        Map<Integer, Double> net = products();
        reactants().forEach((compartment, amount) -> net.merge(compartment, -amount, Double::sum));
        net.values().removeIf(change -> change == 0);
        return net;
    }

    /** Returns the terms that change a compartment, each with its net change as its count. */
    public List<FlowTerm> netTerms() {
        Map<FlowTerm, Double> net = new LinkedHashMap<>();
        productTerms.forEach(term -> net.merge(term.withCount(0), term.count(), Double::sum));
        reactantTerms.forEach(term -> net.merge(term.withCount(0), -term.count(), Double::sum));
        List<FlowTerm> terms = new ArrayList<>();
        net.forEach((term, change) -> terms.add(term.withCount(change)));
        terms.removeIf(term -> term.count() == 0);
        return terms;
    }

    /** Whether the compartments have as many individuals as the flow takes. */
    public Expr hasReactants(IntFunction<Expr> state) {
        Expr all = Expr.ONE;
        for (FlowTerm term : reactantTerms) {
            Expr needed = Expr.sum(reactantTerms.stream()
                    .map(other -> term.meets(other).times(other.count()))
                    .toList());
            all = all.and(needed.atMost(term.gather(state.apply(term.compartment()))));
        }
        return all;
    }

    /** Whether each element of the flow means the same element of a term's compartment, and each of those is meant. */
    public boolean isOneToOne(FlowTerm term, Domain compartment) {
        return domain().equals(compartment)
                && term.subscripts().entrySet().stream()
                        .allMatch(entry -> entry.getValue().equals(Subscript.along(entry.getKey())));
    }

    /** The name of the element at a position in the storage of its domain. */
    public String storedName(int position) {
        return family.with(name(), domain()).storedName(position);
    }

    public Flow withRate(Expr other) {
        return new Flow(family, reactantTerms, productTerms, other, noise, duration, span);
    }

    public Flow withNoise(Expr other) {
        return new Flow(family, reactantTerms, productTerms, rate, other, duration, span);
    }

    public Flow withDuration(Duration other) {
        return new Flow(family, reactantTerms, productTerms, rate, noise, Optional.of(other), span);
    }

    public boolean hasDuration(Duration.Kind kind) {
        return duration.isPresent() && duration.get().kind() == kind;
    }

    /** For each element of a family, whether all the compartments that it names exist. */
    public Expr exists() {
        return Stream.concat(reactantTerms.stream(), productTerms.stream())
                .flatMap(term -> term.subscripts().values().stream())
                .distinct()
                .map(Subscript::inRange)
                .reduce(Expr.ONE, Expr::and);
    }

    public Flow withTerms(List<FlowTerm> otherReactants, List<FlowTerm> otherProducts) {
        return new Flow(family, otherReactants, otherProducts, rate, noise, duration, span);
    }

    public Flow map(UnaryOperator<Expr> transform) {
        return new Flow(
                family,
                reactantTerms,
                productTerms,
                transform.apply(rate),
                transform.apply(noise),
                duration.map(length -> length.map(transform)),
                span);
    }

    /** Returns the flow with one more product, which is a compartment with the same dimensions as the flow. */
    public Flow countedIn(int compartment) {
        FlowTerm counter = new FlowTerm(
                compartment, family.dimensions().stream().collect(Collectors.toMap(d -> d, Subscript::along)), 1);
        return withTerms(
                reactantTerms,
                Stream.concat(productTerms.stream(), Stream.of(counter)).toList());
    }
}
