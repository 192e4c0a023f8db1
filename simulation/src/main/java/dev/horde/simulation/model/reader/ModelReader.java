package dev.horde.simulation.model.reader;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.AstNode;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.NameResolver;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.language.Parser;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Stratum;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.NamedExpr;
import dev.horde.simulation.model.OutputSpec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Reads and checks a model whose tables have already been inlined. It declares the model's names in a scope that the
 * rest of the sweep can use.
 */
public final class ModelReader {
    public static final List<String> KEYS =
            List.of("strata", "compartments", "parameters", "define", "flows", "equations", "events", "species");

    private final MappingNode root;
    private final DiagnosticCollector diagnostics;
    private final Scope scope;
    private final Scope withFlows;
    private final List<IndexedName.Element> initialValues = new ArrayList<>();
    private final List<Model.Parameter> parameters = new ArrayList<>();
    private final List<Flow> flows = new ArrayList<>();
    private final List<DeadEndCheck.Chain> chains = new ArrayList<>();
    private final Set<Integer> referencedFlowIndices = new TreeSet<>();
    private final Map<String, Integer> firstIndexByFlowName = new HashMap<>();

    /** {@code positionNames} are the names of x, y and the regions. The list is empty if the sweep has no space. */
    public ModelReader(MappingNode root, List<String> positionNames, DiagnosticCollector diagnostics) {
        this.root = root.requireKnownKeys("a model", KEYS);
        this.diagnostics = diagnostics;
        scope = new Scope(Stratum.readAll(root.section("strata")), diagnostics);
        positionNames.forEach(scope::addSpatialVariable);
        scope.addContextFunction("weighted", SpatialFunctions::weighted);
        withFlows = scope.inner();
        withFlows.addContextFunction("probe", SpatialFunctions::probe);
        withFlows.addContextFunction("cumulative", this::cumulative);
        withFlows.addContextFunction("amount", this::speciesQuantity);
        withFlows.addContextFunction("concentration", this::speciesQuantity);
    }

    /** Returns the scope of the compartments, parameters and definitions. */
    public Scope names() {
        return scope;
    }

    /**
     * Returns a scope that also has each flow's name, which stands for its rate, and {@code cumulative(flow)}, which is
     * the total that has passed through it.
     */
    Scope namesAndFlows() {
        return withFlows;
    }

    /** Returns the flows whose rates have been referred to by name so far. */
    List<Flow> referencedFlows() {
        return referencedFlowIndices.stream().map(flows::get).toList();
    }

    public Model read(double startTime) {
        root.require("compartments", "{S: 762, I: 1, R: 0}");
        checkSize("compartments", Limits.COMPARTMENTS);
        checkSize("flows", Limits.FLOWS);
        forEachEntry("compartments", this::compartment);
        forEachEntry("parameters", this::parameter);
        List<Symbol> defined = new ArrayList<>();
        forEachEntry(
                "define",
                entry -> defined.add(scope.define(Symbol.Role.DEFINITION, indexedName(entry), entry.value())));
        if (root.section("compartments").entries().isEmpty()) {
            throw root.invalid("the model has no compartments", "add one, as in 'compartments: {X: 10}'");
        }
        List<NamedExpr> definitions = defined.stream()
                .flatMap(symbol -> OutputSpec.named(symbol).stream())
                .toList();
        forEachEntry("flows", this::flow);
        List<Model.Equation> equations = new ArrayList<>();
        forEachEntry(
                "equations",
                entry -> EventReader.assignments(entry, scope, Symbol.Role.COMPARTMENT)
                        .forEach(a -> equations.add(new Model.Equation(
                                a.target().index(), a.value(), entry.key().span()))));
        List<Event> events = new ArrayList<>();
        for (Node event : root.find("events").map(Node::items).orElse(List.of())) {
            diagnostics.attempt(() -> events.add(EventReader.read(event, scope, diagnostics)));
        }
        Model model = new Model(
                compartments(startTime),
                List.copyOf(parameters),
                definitions,
                List.copyOf(flows),
                List.copyOf(equations),
                List.copyOf(events));
        DeadEndCheck.warn(model, chains, diagnostics);
        return model;
    }

    /** Counts a whole section before any of it is expanded, so that a refusal is quick and gives the full number. */
    private void checkSize(String section, int limit) {
        DoubleStream.Builder sizes = DoubleStream.builder();
        forEachEntry(section, entry -> sizes.add(IndexedName.combinations(entry.key(), scope.strata())));
        root.find(section)
                .ifPresent(node -> InvalidInputException.throwIfAbove(
                        KahanSum.of(sizes.build()), limit, section, node.span(), "use fewer groups"));
    }

    private void forEachEntry(String section, Consumer<MappingNode.Entry> read) {
        diagnostics.attempt(
                () -> root.section(section).entries().forEach(entry -> diagnostics.attempt(() -> read.accept(entry))));
    }

    private IndexedName indexedName(MappingNode.Entry entry) {
        IndexedName indexedName = IndexedName.declaring(entry.key(), scope.strata());
        IndexedName.requireName(entry.key(), indexedName.name());
        return indexedName;
    }

    private List<IndexedName.Element> declare(MappingNode.Entry entry, Symbol.Role role, VariableKind kind, int first) {
        IndexedName indexedName = indexedName(entry);
        // The name is declared even if its values are invalid. Otherwise each use of it would be reported as another
        // error.
        List<IndexedName.Element> placeholders =
                indexedName.elements(new ScalarNode("1", entry.value().span()));
        scope.declare(
                role,
                indexedName,
                placeholders.stream().map(IndexedName.Element::name).toList(),
                i -> Expr.variable(kind, first + i));
        return diagnostics.attempt(() -> indexedName.elements(entry.value()), placeholders);
    }

    private void compartment(MappingNode.Entry entry) {
        initialValues.addAll(declare(entry, Symbol.Role.COMPARTMENT, VariableKind.STATE, initialValues.size()));
    }

    private void parameter(MappingNode.Entry entry) {
        for (IndexedName.Element element :
                declare(entry, Symbol.Role.PARAMETER, VariableKind.PARAMETER, parameters.size())) {
            parameters.add(new Model.Parameter(
                    element.name(), diagnostics.attempt(() -> parameterValue(element.value()), 1.0)));
        }
    }

    private double parameterValue(Node value) {
        try {
            return NumberReader.number(value);
        } catch (InvalidInputException invalidInput) {
            if (invalidInput.diagnostics().stream().anyMatch(d -> d.code() == ErrorCode.UNKNOWN_NAME)) {
                throw value.invalid(
                        "a parameter is a number, but this is " + value.describe(),
                        "put an expression of other names under 'define', and a distribution under 'uncertain'");
            }
            throw invalidInput;
        }
    }

    /**
     * Resolves the initial values. In an initial value, a compartment's name stands for that compartment's initial
     * value, so that {@code S: N - I} works.
     */
    private List<Model.Compartment> compartments(double startTime) {
        List<Expr> written = initialValues.stream()
                .map(initialValue -> diagnostics.attempt(() -> scope.resolve(initialValue), Expr.ONE))
                .toList();
        Map<Integer, Expr> resolved = new HashMap<>();
        ExprRewriter atStart = new ExprRewriter(node -> node.is(VariableKind.TIME)
                ? Expr.of(startTime)
                : node.is(VariableKind.STATE) ? resolved.getOrDefault(node.index(), Expr.ONE) : node);
        List<Model.Compartment> compartments = new ArrayList<>();
        for (int i = 0; i < initialValues.size(); i++) {
            int compartment = i;
            diagnostics.attempt(() -> resolveInitialValue(compartment, written, resolved, atStart, new ArrayList<>()));
            compartments.add(new Model.Compartment(
                    initialValues.get(i).name(),
                    resolved.computeIfAbsent(i, failed -> Expr.ONE),
                    initialValues.get(i).value().span()));
        }
        return compartments;
    }

    private void resolveInitialValue(
            int compartment, List<Expr> written, Map<Integer, Expr> resolved, ExprRewriter atStart, List<String> path) {
        if (resolved.containsKey(compartment)) {
            return;
        }
        IndexedName.Element initialValue = initialValues.get(compartment);
        if (path.contains(initialValue.name())) {
            throw Scope.circular(
                    initialValue.value().span(), path.subList(path.indexOf(initialValue.name()), path.size()));
        }
        InvalidInputException.throwIfPassed(
                path.size(),
                Limits.NESTING,
                "levels of nesting",
                initialValue.value().span(),
                "list each compartment before those whose initial values use it");
        if (written.get(compartment).uses(VariableKind.SPATIAL)) {
            throw new InvalidInputException(
                    ErrorCode.MISPLACED,
                    initialValue.value().span(),
                    "an initial value is a count for the whole area, and cannot depend on position",
                    "put it under space.place, as {profile: ...}");
        }
        path.add(initialValue.name());
        ExprTraversal.variables(VariableKind.STATE, List.of(written.get(compartment))).stream()
                .forEach(other -> resolveInitialValue(other, written, resolved, atStart, path));
        path.remove(path.size() - 1);
        resolved.put(compartment, atStart.apply(written.get(compartment)));
    }

    private void flow(MappingNode.Entry entry) {
        IndexedName indexedName = IndexedName.declaring(entry.key(), scope.strata());
        List<IndexedName.Element> elements = indexedName.elements(entry.value());
        int first = flows.size();

        withFlows.declare(
                Symbol.Role.FLOW,
                indexedName,
                elements.stream().map(IndexedName.Element::name).toList(),
                i -> {
                    referencedFlowIndices.add(first + i);
                    return flows.get(first + i).rate();
                });
        firstIndexByFlowName.put(indexedName.name(), first);
        List<Flow> links = new ArrayList<>();
        List<Expr> omittedRates = new ArrayList<>();
        for (IndexedName.Element element : elements) {
            Optional<Flow> flow = diagnostics.attempt(() -> flow(element, omittedRates), Optional.empty());
            flow.ifPresent(links::add);
            flows.add(flow.orElse(new Flow(
                    element.name(),
                    Map.of(),
                    Map.of(),
                    Expr.ZERO,
                    element.value().span())));
        }
        if (links.size() < elements.size()) {
            chains.add(new DeadEndCheck.Chain(indexedName.name(), links, omittedRates));
        }
    }

    /**
     * Reads one flow. Returns empty if either side refers past the end of a stratum, as ageing out of the oldest group
     * does. If only the target is missing, it adds the rate to {@code omittedRates}.
     */
    private Optional<Flow> flow(IndexedName.Element element, List<Expr> omittedRates) {
        ScalarNode text = element.value().scalar("a flow such as 'S -> I @ beta * S * I'");
        Parser.FlowSyntax syntax = Parser.flow(text, scope::declares);
        NameResolver resolver = new NameResolver(scope, text, element.bindings());
        Expr rate = diagnostics.attempt(() -> resolver.resolve(syntax.rate()), Expr.ONE);
        if (syntax.reactants().isEmpty() && syntax.products().isEmpty()) {
            throw text.invalid(
                    "this flow has no source and no target", "name a compartment on at least one side of ->");
        }
        return side(syntax.reactants(), resolver).flatMap(reactants -> {
            Optional<Map<Integer, Double>> products = side(syntax.products(), resolver);
            if (products.isEmpty()) {
                omittedRates.add(rate);
            }
            return products.map(target -> new Flow(element.name(), reactants, target, rate, text.span()));
        });
    }

    private Optional<Map<Integer, Double>> side(List<Parser.Term> amounts, NameResolver resolver) {
        Map<Integer, Double> side = new TreeMap<>();
        for (Parser.Term amount : amounts) {
            Symbol symbol = scope.require(
                    amount.compartment().name(), resolver.spanOf(amount.compartment()), Symbol.Role.COMPARTMENT);
            OptionalInt offset = resolver.offset(symbol, amount.compartment());
            if (offset.isEmpty()) {
                return Optional.empty();
            }
            side.merge(symbol.values().apply(offset.getAsInt()).index(), amount.count(), Double::sum);
        }
        return Optional.of(side);
    }

    private Expr cumulative(AstNode.Call call, NameResolver resolver) {
        if (!(resolver.argument(call, "cumulative(flow)") instanceof AstNode.Reference name)) {
            throw new InvalidInputException(
                    ErrorCode.SYNTAX,
                    resolver.spanOf(call),
                    "cumulative takes the name of one flow",
                    "write cumulative(a) + cumulative(b) for several");
        }
        Symbol flow = withFlows.require(name.name(), resolver.spanOf(name), Symbol.Role.FLOW);
        int first = requireNonNull(firstIndexByFlowName.get(name.name()));
        IntStream offsets = name.indices().isEmpty()
                ? IntStream.range(0, flow.names().size())
                : resolver.offset(flow, name).stream();
        List<Expr> counters = offsets.mapToObj(i -> Expr.variable(VariableKind.CUMULATIVE, first + i))
                .toList();
        scope.countOperations(counters.size(), resolver.spanOf(call));
        return Expr.sum(counters);
    }

    /**
     * Resolves {@code amount(X)} or {@code concentration(X)}, as defined by a model that was imported from SBML. The
     * amount of anything that is not a species is its own value.
     */
    private Expr speciesQuantity(AstNode.Call call, NameResolver resolver) {
        MappingNode species = root.section("species");
        AstNode argument = resolver.argument(call, call.name() + "(species)");
        String name = argument instanceof AstNode.Reference reference ? reference.name() : "";
        if (!species.has(name) && call.name().equals("amount")) {
            return resolver.resolve(argument);
        }
        if (!species.has(name)) {
            throw new InvalidInputException(
                    ErrorCode.UNKNOWN_NAME,
                    resolver.spanOf(argument),
                    call.name() + " takes the name of a species of an SBML model",
                    species.entries().isEmpty()
                            ? "write the name by itself"
                            : NameSuggestions.suggest(name, species.keys()));
        }
        return scope.resolve(species.section(name).require(call.name(), name), Map.of());
    }
}
