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
    private final List<IndexedName.Element> starts = new ArrayList<>();
    private final List<Model.Parameter> parameters = new ArrayList<>();
    private final List<Flow> flows = new ArrayList<>();
    private final Set<Integer> named = new TreeSet<>();
    private final Map<String, Integer> firstOfFlow = new HashMap<>();

    /** {@code places} are the names of x, y and the regions. The list is empty if the sweep has no space. */
    public ModelReader(MappingNode root, List<String> places, DiagnosticCollector diagnostics) {
        this.root = root.requireKnownKeys("a model", KEYS);
        this.diagnostics = diagnostics;
        scope = new Scope(Stratum.readAll(root.section("strata")), diagnostics);
        places.forEach(scope::addPlace);
        scope.addSpecial("weighted", SpatialFunctions::weighted);
        withFlows = scope.inner();
        withFlows.addSpecial("probe", SpatialFunctions::probe);
        withFlows.addSpecial("cumulative", this::cumulative);
        withFlows.addSpecial("amount", this::ofSpecies);
        withFlows.addSpecial("concentration", this::ofSpecies);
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
    List<Flow> namedFlows() {
        return named.stream().map(flows::get).toList();
    }

    public Model read(double startTime) {
        root.require("compartments", "{S: 762, I: 1, R: 0}");
        each("compartments", this::compartment);
        each("parameters", this::parameter);
        List<Symbol> defined = new ArrayList<>();
        each("define", entry -> defined.add(scope.define(Symbol.Role.DEFINITION, indexedName(entry), entry.value())));
        if (root.section("compartments").entries().isEmpty()) {
            throw root.invalid("the model has no compartments", "add one, as in 'compartments: {X: 10}'");
        }
        List<NamedExpr> definitions = defined.stream()
                .flatMap(symbol -> OutputSpec.named(symbol).stream())
                .toList();
        each("flows", this::flow);
        List<Model.Equation> equations = new ArrayList<>();
        each(
                "equations",
                entry -> EventReader.assignments(entry, scope, Symbol.Role.COMPARTMENT)
                        .forEach(a -> equations.add(new Model.Equation(
                                a.target().index(), a.value(), entry.key().span()))));
        List<Event> events = new ArrayList<>();
        for (Node event : root.find("events").map(Node::items).orElse(List.of())) {
            diagnostics.attempt(() -> events.add(EventReader.read(event, scope, diagnostics)));
        }
        return new Model(
                compartments(startTime),
                List.copyOf(parameters),
                definitions,
                List.copyOf(flows),
                List.copyOf(equations),
                List.copyOf(events));
    }

    private void each(String section, Consumer<MappingNode.Entry> read) {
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
        List<IndexedName.Element> standIns =
                indexedName.elements(new ScalarNode("1", entry.value().span()));
        scope.declare(
                role,
                indexedName,
                standIns.stream().map(IndexedName.Element::name).toList(),
                i -> Expr.variable(kind, first + i));
        return diagnostics.attempt(() -> indexedName.elements(entry.value()), standIns);
    }

    private void compartment(MappingNode.Entry entry) {
        starts.addAll(declare(entry, Symbol.Role.COMPARTMENT, VariableKind.STATE, starts.size()));
        InvalidInputException.throwIfAbove(
                starts.size(), Limits.COMPARTMENTS, "compartments", entry.key().span(), "use fewer groups");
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
        List<Expr> written = starts.stream()
                .map(start -> diagnostics.attempt(() -> scope.resolve(start), Expr.ONE))
                .toList();
        Map<Integer, Expr> known = new HashMap<>();
        ExprRewriter atStart = new ExprRewriter(node -> node.is(VariableKind.TIME)
                ? Expr.of(startTime)
                : node.is(VariableKind.STATE) ? known.getOrDefault(node.index(), Expr.ONE) : node);
        List<Model.Compartment> compartments = new ArrayList<>();
        for (int i = 0; i < starts.size(); i++) {
            int compartment = i;
            diagnostics.attempt(() -> settle(compartment, written, known, atStart, new ArrayList<>()));
            compartments.add(new Model.Compartment(
                    starts.get(i).name(),
                    known.computeIfAbsent(i, failed -> Expr.ONE),
                    starts.get(i).value().span()));
        }
        return compartments;
    }

    private void settle(
            int compartment, List<Expr> written, Map<Integer, Expr> known, ExprRewriter atStart, List<String> path) {
        if (known.containsKey(compartment)) {
            return;
        }
        IndexedName.Element start = starts.get(compartment);
        if (path.contains(start.name())) {
            throw Scope.circular(start.value().span(), path.subList(path.indexOf(start.name()), path.size()));
        }
        InvalidInputException.throwIfAbove(
                path.size(),
                Limits.NESTING,
                "levels of nesting",
                start.value().span(),
                "list each compartment before those whose initial values use it");
        if (written.get(compartment).uses(VariableKind.PLACE)) {
            throw new InvalidInputException(
                    ErrorCode.MISPLACED,
                    start.value().span(),
                    "an initial value is a count for the whole area, and cannot depend on position",
                    "put it under space.place, as {profile: ...}");
        }
        path.add(start.name());
        ExprTraversal.variables(VariableKind.STATE, List.of(written.get(compartment))).stream()
                .forEach(other -> settle(other, written, known, atStart, path));
        path.remove(path.size() - 1);
        known.put(compartment, atStart.apply(written.get(compartment)));
    }

    private void flow(MappingNode.Entry entry) {
        IndexedName indexedName = IndexedName.declaring(entry.key(), scope.strata());
        List<IndexedName.Element> elements = indexedName.elements(entry.value());
        int first = flows.size();
        InvalidInputException.throwIfAbove(
                first + elements.size(), Limits.FLOWS, "flows", entry.key().span(), "use fewer groups");
        withFlows.declare(
                Symbol.Role.FLOW,
                indexedName,
                elements.stream().map(IndexedName.Element::name).toList(),
                i -> {
                    named.add(first + i);
                    return flows.get(first + i).rate();
                });
        firstOfFlow.put(indexedName.name(), first);
        for (IndexedName.Element element : elements) {
            Flow idle = new Flow(
                    element.name(),
                    Map.of(),
                    Map.of(),
                    Expr.ZERO,
                    element.value().span());
            flows.add(diagnostics.attempt(() -> flow(element).orElse(idle), idle));
        }
    }

    /**
     * Reads one flow. Returns empty if either side refers past the end of a stratum, as ageing out of the oldest group
     * does.
     */
    private Optional<Flow> flow(IndexedName.Element element) {
        ScalarNode text = element.value().scalar("a flow such as 'S -> I @ beta * S * I'");
        Parser.FlowSyntax syntax = Parser.flow(text, scope::declares);
        NameResolver resolver = new NameResolver(scope, text, element.bound());
        Expr rate = diagnostics.attempt(() -> resolver.resolve(syntax.rate()), Expr.ONE);
        if (syntax.takes().isEmpty() && syntax.gives().isEmpty()) {
            throw text.invalid(
                    "this flow takes nothing and gives nothing", "name a compartment on at least one side of ->");
        }
        return side(syntax.takes(), resolver)
                .flatMap(takes -> side(syntax.gives(), resolver)
                        .map(gives -> new Flow(element.name(), takes, gives, rate, text.span())));
    }

    private Optional<Map<Integer, Double>> side(List<Parser.Amount> amounts, NameResolver resolver) {
        Map<Integer, Double> side = new TreeMap<>();
        for (Parser.Amount amount : amounts) {
            Symbol symbol = scope.require(
                    amount.compartment().name(), resolver.place(amount.compartment()), Symbol.Role.COMPARTMENT);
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
                    resolver.place(call),
                    "cumulative takes the name of one flow",
                    "write cumulative(a) + cumulative(b) for several");
        }
        Symbol flow = withFlows.require(name.name(), resolver.place(name), Symbol.Role.FLOW);
        int first = requireNonNull(firstOfFlow.get(name.name()));
        IntStream offsets = name.indices().isEmpty()
                ? IntStream.range(0, flow.names().size())
                : resolver.offset(flow, name).stream();
        List<Expr> counters = offsets.mapToObj(i -> Expr.variable(VariableKind.CUMULATIVE, first + i))
                .toList();
        scope.spend(counters.size(), resolver.place(call));
        return Expr.sum(counters);
    }

    /**
     * Resolves {@code amount(X)} or {@code concentration(X)}, as defined by a model that was imported from SBML. The
     * amount of anything that is not a species is its own value.
     */
    private Expr ofSpecies(AstNode.Call call, NameResolver resolver) {
        MappingNode species = root.section("species");
        AstNode argument = resolver.argument(call, call.name() + "(species)");
        String name = argument instanceof AstNode.Reference reference ? reference.name() : "";
        if (!species.has(name) && call.name().equals("amount")) {
            return resolver.resolve(argument);
        }
        if (!species.has(name)) {
            throw new InvalidInputException(
                    ErrorCode.UNKNOWN_NAME,
                    resolver.place(argument),
                    call.name() + " takes the name of a species of an SBML model",
                    species.entries().isEmpty()
                            ? "write the name by itself"
                            : NameSuggestions.suggest(name, species.keys()));
        }
        return scope.resolve(species.section(name).require(call.name(), name), Map.of());
    }
}
