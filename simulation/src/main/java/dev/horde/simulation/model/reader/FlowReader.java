package dev.horde.simulation.model.reader;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.AstNode;
import dev.horde.simulation.language.ExpansionNeeded;
import dev.horde.simulation.language.Family;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.NameResolver;
import dev.horde.simulation.language.Parser;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Selection;
import dev.horde.simulation.language.Stratum;
import dev.horde.simulation.language.StratumLevel;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.FlowTerm;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** Reads a model's {@code flows}, and declares their names, {@code cumulative(flow)} and {@code incidence(flow)}. */
final class FlowReader {
    /** Stands for a compartment past the end of a stratum. */
    private static final int BEYOND_END = -1;

    private final Scope scope;
    private final Scope withFlows;
    private final DiagnosticCollector diagnostics;
    private final List<Flow> flows = new ArrayList<>();
    private final List<Flow> unmasked = new ArrayList<>();
    private final List<DeadEndCheck.Chain> chains = new ArrayList<>();
    private final Set<Integer> referencedIndices = new TreeSet<>();
    private final Map<String, Integer> firstIndexByName = new HashMap<>();

    /** Rates are resolved in {@code scope}, and the flows are declared in {@code withFlows}. */
    FlowReader(Scope scope, Scope withFlows, DiagnosticCollector diagnostics) {
        this.scope = scope;
        this.withFlows = withFlows;
        this.diagnostics = diagnostics;
        withFlows.addContextFunction("cumulative", (call, resolver) -> amount(VariableKind.CUMULATIVE, call, resolver));
        withFlows.addContextFunction("incidence", (call, resolver) -> amount(VariableKind.INCIDENCE, call, resolver));
    }

    List<Flow> flows() {
        return List.copyOf(flows);
    }

    /** The families that are arrays, with their rates as written even in the elements that are left out. */
    List<Flow> asWritten() {
        return unmasked;
    }

    /** The families that were read group by group, and of which some flows were left out. */
    List<DeadEndCheck.Chain> chains() {
        return chains;
    }

    /** Returns the flows whose rates have been referred to by name so far. */
    List<Flow> referenced() {
        return referencedIndices.stream().map(flows::get).toList();
    }

    void read(MappingNode.Entry entry) {
        IndexedName indexedName = IndexedName.declaring(entry.key(), scope.strata());
        int first = flows.size();
        if (scope.keepsArrays()) {
            if (!indexedName.indices().isEmpty() && !(entry.value() instanceof ScalarNode)) {
                throw new ExpansionNeeded("'" + indexedName.name() + "' has a flow of its own for each group");
            }
            withFlows.declareArray(Symbol.Role.FLOW, indexedName, () -> rate(first));
            firstIndexByName.put(indexedName.name(), first);
            flows.add(diagnostics.attempt(
                    () -> family(indexedName, entry.value()), absent(indexedName.name(), entry.value())));
            return;
        }
        List<IndexedName.Element> elements = indexedName.elements(entry.value());
        withFlows.declare(Symbol.Role.FLOW, indexedName, i -> rate(first + i));
        firstIndexByName.put(indexedName.name(), first);
        List<Flow> links = new ArrayList<>();
        List<Expr> omittedRates = new ArrayList<>();
        for (IndexedName.Element element : elements) {
            Optional<Flow> flow = diagnostics.attempt(() -> single(element, omittedRates), Optional.empty());
            flow.ifPresent(links::add);
            flows.add(flow.orElse(absent(element.name(), element.value())));
        }
        if (links.size() < elements.size()) {
            chains.add(new DeadEndCheck.Chain(indexedName.name(), links, omittedRates));
        }
    }

    /** The position of a flow, or of the first of its family. */
    OptionalInt firstIndexOf(String name) {
        Integer first = firstIndexByName.get(name);
        return first == null ? OptionalInt.empty() : OptionalInt.of(first);
    }

    /** Independent noises on one flow add up in their variances. */
    void addNoise(int index, Expr intensity) {
        Flow flow = flows.get(index);
        if (flow.duration().isPresent()) {
            throw new InvalidInputException(
                    ErrorCode.MISPLACED,
                    flow.span(),
                    "'" + flow.name() + "' has a duration, and so no rate that noise could multiply",
                    "give the duration a distribution");
        }
        flows.set(
                index,
                flow.withNoise(
                        flow.noise().is(0)
                                ? intensity
                                : Expr.apply(Op.SQRT, flow.noise().squared().plus(intensity.squared()))));
    }

    private Expr rate(int flow) {
        flows.get(flow).duration().ifPresent(duration -> {
            throw new InvalidInputException(
                    ErrorCode.MISPLACED,
                    duration.span(),
                    "'" + flows.get(flow).name() + "' has a duration and no rate, so its name by itself has no value",
                    "report incidence(flow) or cumulative(flow)");
        });
        referencedIndices.add(flow);
        return flows.get(flow).rate();
    }

    private static Flow absent(String name, Node value) {
        return new Flow(name, Map.of(), Map.of(), Expr.ZERO, value.span());
    }

    private Flow family(IndexedName indexedName, Node value) {
        Flow flow = asWritten(
                indexedName.family(), value, Selection.all(indexedName).bindings());
        unmasked.add(flow);
        return flow.withRate(flow.exists().select(flow.rate(), Expr.ZERO));
    }

    /**
     * Reads one flow. Returns empty if either side refers past the end of a stratum, as ageing out of the oldest group
     * does. If only the target is missing, it adds the rate to {@code omittedRates}.
     */
    private Optional<Flow> single(IndexedName.Element element, List<Expr> omittedRates) {
        Flow flow = asWritten(Family.scalar(element.name()), element.value(), element.bindings());
        if (flow.reactants().containsKey(BEYOND_END)) {
            return Optional.empty();
        }
        if (flow.products().containsKey(BEYOND_END)) {
            omittedRates.add(flow.rate());
            return Optional.empty();
        }
        Flow merged = new Flow(flow.name(), flow.reactants(), flow.products(), flow.rate(), flow.span());
        return Optional.of(flow.duration().map(merged::withDuration).orElse(merged));
    }

    private Flow asWritten(Family family, Node value, Map<String, StratumLevel> bindings) {
        ScalarNode text = value.scalar("a flow such as 'S -> I @ beta * S * I'");
        Parser.FlowSyntax syntax = Parser.flow(text, scope::declares);
        NameResolver resolver = new NameResolver(scope, text, bindings);
        if (syntax.hasDuration()) {
            return withDuration(family, text, syntax, resolver);
        }
        Expr rate = diagnostics.attempt(() -> resolver.resolve(syntax.expression()), Expr.ONE);
        if (syntax.reactants().isEmpty() && syntax.products().isEmpty()) {
            throw text.invalid(
                    "this flow has no source and no target", "name a compartment on at least one side of ->");
        }
        return new Flow(
                family, side(syntax.reactants(), resolver), side(syntax.products(), resolver), rate, text.span());
    }

    private Flow withDuration(Family family, ScalarNode text, Parser.FlowSyntax syntax, NameResolver resolver) {
        List<FlowTerm> reactants = side(syntax.reactants(), resolver);
        if (reactants.size() != 1 || reactants.get(0).count() != 1) {
            throw text.invalid(
                    "a flow with a duration takes one individual from one compartment",
                    "write it as 'A -> B after 4'; for arrivals at set times, use an event");
        }
        Expr count = resolver.resolve(syntax.reactants().get(0).compartment());
        Flow flow = new Flow(family, reactants, side(syntax.products(), resolver), count, text.span())
                .withDuration(DurationReader.read(syntax.expression(), resolver, diagnostics));
        if (scope.keepsArrays()
                && !(count.is(VariableKind.STATE) && flow.isOneToOne(reactants.get(0), count.domain()))) {
            throw new ExpansionNeeded(
                    "'" + family.name() + "' has a duration, but not one flow for each group of its compartment");
        }
        return flow;
    }

    private List<FlowTerm> side(List<Parser.Term> terms, NameResolver resolver) {
        List<FlowTerm> side = new ArrayList<>();
        for (Parser.Term term : terms) {
            AstNode.Reference reference = term.compartment();
            Symbol symbol = scope.require(reference.name(), resolver.spanOf(reference), Symbol.Role.COMPARTMENT);
            if (scope.keepsArrays()) {
                side.add(new FlowTerm(
                        symbol.array().get().index(), resolver.subscripts(symbol, reference), term.count()));
            } else {
                OptionalInt offset = resolver.offset(symbol, reference);
                side.add(new FlowTerm(
                        offset.isEmpty()
                                ? BEYOND_END
                                : symbol.values().apply(offset.getAsInt()).index(),
                        Map.of(),
                        term.count()));
            }
        }
        return side;
    }

    private Expr amount(VariableKind kind, AstNode.Call call, NameResolver resolver) {
        if (!(resolver.argument(call, call.name() + "(flow)") instanceof AstNode.Reference name)) {
            throw new InvalidInputException(
                    ErrorCode.SYNTAX,
                    resolver.spanOf(call),
                    call.name() + " takes the name of one flow",
                    "write " + call.name() + "(a) + " + call.name() + "(b) for several");
        }
        Symbol flow = withFlows.require(name.name(), resolver.spanOf(name), Symbol.Role.FLOW);
        int first = requireNonNull(firstIndexByName.get(name.name()));
        if (name.indices().isEmpty() && !flow.family().isScalar() && resolver.isForOneGroup()) {
            diagnostics.note(call.name() + "(" + name.name()
                    + ") is the total over all groups, although it stands in an entry with an index; for one group, write "
                    + call.name() + "(" + name.name()
                    + flow.family().strata().stream().map(Stratum::name).toList() + ")");
        }
        if (scope.keepsArrays()) {
            Expr counters = Expr.variable(kind, first, flows.get(first).domain());
            return name.indices().isEmpty() ? counters.total() : counters.at(resolver.subscripts(flow, name));
        }
        IntStream offsets = name.indices().isEmpty()
                ? IntStream.range(0, flow.names().size())
                : resolver.offset(flow, name).stream();
        List<Expr> counters =
                offsets.mapToObj(i -> Expr.variable(kind, first + i)).toList();
        scope.countOperations(counters.size(), resolver.spanOf(call));
        return Expr.sum(counters);
    }
}
