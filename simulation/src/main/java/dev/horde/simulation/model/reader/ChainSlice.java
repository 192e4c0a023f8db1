package dev.horde.simulation.model.reader;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.expression.Dimension;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.Subscript;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.language.Family;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.FlowTerm;
import dev.horde.simulation.model.Model;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A small part of a model whose families are arrays, written out for the {@link DeadEndCheck}. It has the last stages
 * of one chain, such as {@code I[k] -> I[k + 1]}, in the first group of every other stratum.
 */
final class ChainSlice {
    private static final int MAX_STAGES = 12;

    private final Model arrays;
    private final String stratum;
    private final int firstStage;
    private final int endStage;
    private final List<Model.Compartment> compartments = new ArrayList<>();
    private final Map<String, Integer> indicesByName = new HashMap<>();
    private final Map<Map<Dimension, Subscript>, Map<Expr, Expr>> values = new HashMap<>();

    private ChainSlice(Model arrays, Dimension stages, boolean ascends) {
        this.arrays = arrays;
        stratum = stages.stratum();
        firstStage = ascends ? Math.max(0, stages.size() - MAX_STAGES) : 0;
        endStage = Math.min(stages.size(), firstStage + MAX_STAGES);
    }

    static void warn(Model arrays, DiagnosticCollector diagnostics) {
        for (Flow chain : arrays.flows()) {
            for (FlowTerm product : chain.productTerms()) {
                product.subscripts()
                        .forEach((dimension, to) -> chain.reactantTerms().stream()
                                .filter(reactant -> reactant.compartment() == product.compartment())
                                .map(reactant ->
                                        requireNonNull(reactant.subscripts().get(dimension)))
                                .filter(from -> !from.isFixed()
                                        && Objects.equals(from.dimension(), to.dimension())
                                        && from.offset() != to.offset())
                                .findFirst()
                                .ifPresent(from -> new ChainSlice(arrays, dimension, from.offset() < to.offset())
                                        .check(chain, diagnostics)));
            }
        }
    }

    private void check(Flow chain, DiagnosticCollector diagnostics) {
        List<Flow> flows = new ArrayList<>();
        List<Flow> links = new ArrayList<>();
        List<Expr> omittedRates = new ArrayList<>();
        for (Flow family : arrays.flows()) {
            for (Map<Dimension, Subscript> at : elements(family.family())) {
                Optional<Map<Integer, Double>> reactants = side(family.reactantTerms(), at);
                Optional<Map<Integer, Double>> products = side(family.productTerms(), at);
                Expr rate = value(family.rate(), at);
                if (reactants.isPresent() && products.isPresent()) {
                    flows.add(
                            new Flow(family.family().nameAt(at), reactants.get(), products.get(), rate, family.span()));
                    links.addAll(family.equals(chain) ? flows.subList(flows.size() - 1, flows.size()) : List.of());
                } else if (reactants.isPresent() && family.equals(chain)) {
                    omittedRates.add(rate);
                }
            }
        }
        List<Model.Equation> equations = new ArrayList<>();
        Stream.concat(
                        arrays.equations().stream().map(Model.Equation::compartment),
                        arrays.assignments()
                                .map(Event.Assignment::target)
                                .filter(target -> target.is(VariableKind.STATE))
                                .map(Expr::index))
                .distinct()
                .forEach(changed -> elements(arrays.compartments().get(changed).family())
                        .forEach(at ->
                                equations.add(new Model.Equation(compartment(changed, at), Expr.ZERO, chain.span()))));
        DeadEndCheck.warn(
                new Model(
                        compartments,
                        arrays.parameters(),
                        List.of(),
                        List.of(),
                        flows,
                        equations,
                        List.of(),
                        List.of(),
                        false),
                List.of(new DeadEndCheck.Chain(chain.name(), links, omittedRates)),
                diagnostics);
    }

    private List<Map<Dimension, Subscript>> elements(Family family) {
        List<Map<Dimension, Subscript>> elements = List.of(Map.of());
        for (Dimension dimension : family.dimensions()) {
            elements = elements.stream().flatMap(at -> along(dimension, at)).toList();
        }
        return elements;
    }

    private Stream<Map<Dimension, Subscript>> along(Dimension dimension, Map<Dimension, Subscript> at) {
        return (dimension.stratum().equals(stratum) ? IntStream.range(firstStage, endStage) : IntStream.of(0))
                .mapToObj(position -> {
                    Map<Dimension, Subscript> more = new HashMap<>(at);
                    more.put(dimension, Subscript.fixedAt(position));
                    return more;
                });
    }

    private Optional<Map<Integer, Double>> side(List<FlowTerm> terms, Map<Dimension, Subscript> at) {
        Map<Integer, Double> side = new TreeMap<>();
        for (FlowTerm term : terms) {
            Optional<Map<Dimension, Subscript>> element = select(term.subscripts(), at);
            if (element.isEmpty()) {
                return Optional.empty();
            }
            side.merge(compartment(term.compartment(), element.get()), term.count(), Double::sum);
        }
        return Optional.of(side);
    }

    /** Returns the positions after applying subscripts, or empty if one is beyond an end. */
    private static Optional<Map<Dimension, Subscript>> select(
            Map<Dimension, Subscript> subscripts, Map<Dimension, Subscript> at) {
        Map<Dimension, Subscript> selected = new HashMap<>(at);
        subscripts.forEach((dimension, subscript) -> selected.put(
                dimension,
                subscript.isFixed()
                        ? subscript
                        : requireNonNull(at.get(subscript.dimension())).plus(subscript.offset())));
        return Optional.of(selected)
                .filter(all -> all.entrySet().stream()
                        .allMatch(entry -> entry.getValue().offset() >= 0
                                && entry.getValue().offset() < entry.getKey().size()));
    }

    private int compartment(int family, Map<Dimension, Subscript> at) {
        Model.Compartment whole = arrays.compartments().get(family);
        return indicesByName.computeIfAbsent(whole.family().nameAt(at), name -> {
            compartments.add(new Model.Compartment(Family.scalar(name), Expr.ZERO, whole.span()));
            return compartments.size() - 1;
        });
    }

    /** Returns one element of an expression. Its sums have only the terms that are in the slice. */
    private Expr value(Expr root, Map<Dimension, Subscript> at) {
        Map<Expr, Expr> done = values.computeIfAbsent(at, unused -> new HashMap<>());
        ExprTraversal.postOrder(
                root,
                node -> {
                    if (!done.containsKey(node) && !node.op().isElementwise()) {
                        done.put(node, element(node, at));
                    }
                    return done.containsKey(node);
                },
                node -> done.put(
                        node, node.withArgs(node.args().stream().map(done::get).toArray(Expr[]::new))));
        return requireNonNull(done.get(root));
    }

    private Expr element(Expr node, Map<Dimension, Subscript> at) {
        if (node.is(VariableKind.STATE)) {
            return Expr.variable(VariableKind.STATE, compartment(node.index(), at));
        }
        return switch (node.op()) {
            case INDEX ->
                select(node.subscripts(), at)
                        .map(inner -> value(node.arg(0), inner))
                        .orElse(Expr.ZERO);
            case SUM ->
                Expr.sum(along(node.summed(), at)
                        .map(inner -> value(node.arg(0), inner))
                        .toList());
            case ARRAY, GATHER -> {
                int position = Domain.SCALAR.positionsIn(node.domain(), at)[0];
                yield position < 0
                        ? Expr.ZERO
                        : node.op() == Op.ARRAY
                                ? Expr.of(node.values()[position])
                                : listed(node.arg(0), node.gather().positions()[position]);
            }
            default -> node;
        };
    }

    /** An element of a flat array of parameters or of numbers. */
    private static Expr listed(Expr flat, int index) {
        return flat.is(VariableKind.PARAMETER)
                ? Expr.variable(VariableKind.PARAMETER, flat.index() + index)
                : flat.isConstant() ? flat : Expr.of(flat.values()[index]);
    }
}
