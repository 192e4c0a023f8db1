package dev.horde.simulation.engine.runtime;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.expression.ArrayConstants;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.PerCapitaRate;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Duration;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.FlowTerm;
import dev.horde.simulation.model.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * The linear chain trick, which turns each Erlang duration into stages that are passed at a constant rate. A
 * compartment's own place holds its first stage, so whatever enters it begins there, and the model's expressions read
 * the sum of all stages. Any other flow out of it takes from each stage in proportion.
 */
final class ErlangChains {
    private final Model model;
    private final List<Model.Compartment> compartments;

    /** The stages of each compartment that has a chain, from its own place on. */
    private final Map<Integer, List<Integer>> stages = new TreeMap<>();

    private final ExprRewriter summing =
            new ExprRewriter(node -> node.is(VariableKind.STATE) && stages.containsKey(node.index())
                    ? Expr.sum(stagesOf(node.index()).stream().map(this::state).toList())
                    : node);

    /** The numbers of stages must be constants. */
    ErlangChains(Model model) {
        this.model = model;
        compartments = new ArrayList<>(model.compartments());
        for (Flow flow : model.flows()) {
            if (flow.hasDuration(Duration.Kind.ERLANG)) {
                int source = flow.reactantTerms().get(0).compartment();
                Model.Compartment whole = compartments.get(source);
                List<Integer> own = new ArrayList<>(List.of(source));
                double count = DoubleStream.of(
                                flow.duration().orElseThrow().arguments().get(0).values())
                        .max()
                        .orElseThrow();
                while (own.size() < count) {
                    own.add(compartments.size());
                    compartments.add(new Model.Compartment(
                            whole.family().with("stage " + own.size() + " of " + whole.name(), whole.domain()),
                            Expr.ZERO,
                            whole.span()));
                }
                stages.put(source, own);
            }
        }
    }

    boolean isEmpty() {
        return stages.isEmpty();
    }

    /** Returns an expression in terms of the stages. */
    Expr summed(Expr expr) {
        return summing.apply(expr);
    }

    Model model() {
        Model summed = model.map(this::summed);
        return summed.with(
                        compartments,
                        model.flows().stream()
                                .flatMap(flow -> flow.hasDuration(Duration.Kind.ERLANG) ? chain(flow) : byStage(flow))
                                .toList())
                .withEvents(summed.events().stream()
                        .map(event -> event.withAssignments(event.assignments().stream()
                                .flatMap(this::byStage)
                                .toList()))
                        .toList());
    }

    private List<Integer> stagesOf(int compartment) {
        return requireNonNull(stages.get(compartment));
    }

    private Expr state(int compartment) {
        return Expr.variable(
                VariableKind.STATE, compartment, compartments.get(compartment).domain());
    }

    /** The groups of a family may have different numbers of stages, so each stage may lead on or out. */
    private Stream<Flow> chain(Flow flow) {
        List<Expr> arguments = flow.duration().orElseThrow().arguments();
        Expr count = arguments.get(0);
        FlowTerm source = flow.reactantTerms().get(0);
        List<Integer> own = stagesOf(source.compartment());
        ExprRewriter folding = ArrayConstants.folding();
        List<Flow> links = new ArrayList<>();
        for (int i = 0; i < own.size(); i++) {
            List<FlowTerm> from = List.of(source.in(own.get(i)));
            Expr rate = count.dividedBy(arguments.get(1)).times(state(own.get(i)));
            Expr isLast = folding.apply(flow.exists()
                    .and(count.atMost(Expr.of(i + 1)).and(Expr.of(i).lessThan(count))));
            links.add(new Flow(flow.family(), from, flow.productTerms(), isLast.select(rate, Expr.ZERO), flow.span()));
            if (i + 1 < own.size()) {
                links.add(new Flow(
                        flow.family(),
                        from,
                        List.of(source.in(own.get(i + 1))),
                        folding.apply(Expr.of(i + 1).lessThan(count)).select(rate, Expr.ZERO),
                        flow.span()));
            }
        }
        return links.stream().filter(link -> !link.rate().is(0));
    }

    /** Splits a flow into one for each stage that it can take from. */
    private Stream<Flow> byStage(Flow flow) {
        if (flow.duration().isPresent()
                || flow.reactantTerms().stream().noneMatch(term -> stages.containsKey(term.compartment()))) {
            return Stream.of(flow.map(this::summed));
        }
        List<FlowTerm> taken = flow.netTerms().stream()
                .filter(term -> term.count() < 0)
                .map(term -> term.withCount(-term.count()))
                .toList();
        List<FlowTerm> given =
                flow.netTerms().stream().filter(term -> term.count() > 0).toList();
        Expr perCapita = flow.rate();
        for (FlowTerm term : taken) {
            perCapita = stages.containsKey(term.compartment())
                    ? PerCapitaRate.of(perCapita, term.gather(state(term.compartment())))
                    : perCapita;
        }
        Stream<Flow> parts =
                Stream.of(flow.withRate(perCapita).map(this::summed).withTerms(List.of(), given));
        for (FlowTerm term : taken) {
            parts = parts.flatMap(part -> stages.containsKey(term.compartment())
                    ? stagesOf(term.compartment()).stream()
                            .map(stage -> taking(part, term.in(stage))
                                    .withRate(part.rate().times(term.gather(state(stage)))))
                    : Stream.of(taking(part, term)));
        }
        return parts;
    }

    private static Flow taking(Flow flow, FlowTerm term) {
        return flow.withTerms(
                Stream.concat(flow.reactantTerms().stream(), Stream.of(term)).toList(), flow.productTerms());
    }

    /** What an event adds enters the first stage, and what it removes comes from all stages in proportion. */
    private Stream<Event.Assignment> byStage(Event.Assignment assignment) {
        Expr target = assignment.target();
        if (!target.is(VariableKind.STATE) || !stages.containsKey(target.index())) {
            return Stream.of(assignment);
        }
        int first = target.index();
        Expr before = summed(target);
        Expr after = assignment.value();
        Expr shrinks = after.lessThan(before).and(Expr.ZERO.lessThan(before));
        return stagesOf(first).stream()
                .map(stage -> new Event.Assignment(
                        state(stage),
                        shrinks.select(
                                state(stage).times(after.dividedBy(before)),
                                stage == first ? state(stage).plus(after.minus(before)) : state(stage)),
                        assignment.span()));
    }
}
