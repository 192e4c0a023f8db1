package dev.horde.simulation.model.reader;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.AstNode;
import dev.horde.simulation.language.Family;
import dev.horde.simulation.language.FamilyValues;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.NameResolver;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Stratum;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Input;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.NamedExpr;
import dev.horde.simulation.model.OutputSpec;
import dev.horde.simulation.model.ParameterList;
import dev.horde.simulation.model.TimeGrid;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Reads and checks a model whose tables have already been inlined. It declares the model's names in a scope that the
 * rest of the sweep can use.
 */
public final class ModelReader {
    public static final List<String> KEYS = List.of(
            "strata",
            "compartments",
            "parameters",
            "inputs",
            "define",
            "flows",
            "equations",
            "noise",
            "events",
            "species");

    private final MappingNode root;
    private final DiagnosticCollector diagnostics;
    private final Scope scope;
    private final Scope withFlows;
    private final FlowReader flowReader;
    private final InitialValueReader initialValues;
    private final List<FamilyValues> parameters = new ArrayList<>();
    private int parameterCount;

    /**
     * {@code positionNames} are the names of x, y and the regions. The list is empty if the sweep has no space.
     * {@code keepsArrays} decides from the strata whether families are kept as arrays.
     */
    public ModelReader(
            MappingNode root,
            List<String> positionNames,
            Predicate<Map<String, Stratum>> keepsArrays,
            DiagnosticCollector diagnostics) {
        this.root = root.requireKnownKeys("a model", KEYS);
        this.diagnostics = diagnostics;
        Map<String, Stratum> strata = Stratum.readAll(root.section("strata"));
        scope = new Scope(strata, keepsArrays.test(strata), diagnostics);
        initialValues = new InitialValueReader(scope, diagnostics);
        positionNames.forEach(scope::addSpatialVariable);
        scope.addContextFunction("weighted", SpatialFunctions::weighted);
        scope.addContextFunction("delay", ModelReader::delay);
        withFlows = scope.inner();
        withFlows.addContextFunction("probe", SpatialFunctions::probe);
        flowReader = new FlowReader(scope, withFlows, diagnostics);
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
        return flowReader.referenced();
    }

    public Model read(TimeGrid times) {
        root.require("compartments", "{S: 762, I: 1, R: 0}");
        checkSize("compartments", scope.keepsArrays() ? Limits.COMPARTMENTS : Limits.EXPANDED_COMPARTMENTS);
        if (!scope.keepsArrays()) {
            checkSize("flows", Limits.EXPANDED_FLOWS);
        }
        forEachEntry("compartments", entry -> initialValues.declare(indexedName(entry), entry.value()));
        forEachEntry("parameters", this::parameter);
        InputReader inputReader = new InputReader(scope, times, diagnostics);
        forEachEntry("inputs", entry -> inputReader.declare(indexedName(entry), entry.value()));
        List<Symbol> defined = new ArrayList<>();
        forEachEntry(
                "define",
                entry -> defined.add(scope.define(Symbol.Role.DEFINITION, indexedName(entry), entry.value())));
        if (root.section("compartments").entries().isEmpty()) {
            throw root.invalid("the model has no compartments", "add one, as in 'compartments: {X: 10}'");
        }
        List<NamedExpr> definitions = defined.stream()
                .flatMap(symbol -> scope.keepsArrays()
                        ? Stream.of(new NamedExpr(
                                symbol.family().name(), symbol.array().get()))
                        : OutputSpec.named(symbol, scope).stream())
                .toList();
        List<Input> inputs = inputReader.readAll();
        forEachEntry("flows", flowReader::read);
        List<Model.Equation> equations = new ArrayList<>();
        forEachEntry("equations", entry -> equations.addAll(AssignmentReader.equations(entry, scope)));
        NoiseReader noise = new NoiseReader(scope, withFlows, flowReader);
        forEachEntry("noise", noise::read);
        List<Event> events = new ArrayList<>();
        for (Node event : root.find("events").map(Node::items).orElse(List.of())) {
            diagnostics.attempt(() -> events.add(EventReader.read(event, scope, times, diagnostics)));
        }
        Model model = new Model(
                initialValues.resolve(times, inputs),
                ParameterList.of(parameters),
                inputs,
                definitions,
                flowReader.flows(),
                List.copyOf(equations),
                noise.diffusions(),
                List.copyOf(events),
                scope.keepsArrays());
        requireFixedDuringRun(model);
        requireOnlyFlowsThroughStays(model);
        if (scope.keepsArrays()) {
            ChainSlice.warn(model.with(model.compartments(), flowReader.asWritten()), diagnostics);
        } else {
            DeadEndCheck.warn(model, flowReader.chains(), diagnostics);
        }
        return model;
    }

    /** Some expressions are evaluated once, when a member starts, so no event may change their parameters. */
    private void requireFixedDuringRun(Model model) {
        BitSet changing = model.changingParameters();
        model.evaluatedAtStart().forEach((span, expressions) -> {
            BitSet used = ExprTraversal.variables(VariableKind.PARAMETER, expressions);
            used.and(changing);
            if (!used.isEmpty()) {
                diagnostics.add(
                        ErrorCode.MISPLACED,
                        span,
                        "this is fixed when a run starts, but uses '"
                                + model.parameters().get(used.nextSetBit(0)).name() + "', which an event sets",
                        "use another parameter here");
            }
        });
    }

    /** An equation or noise does not say who enters a compartment and who leaves it, which a duration needs to know. */
    private void requireOnlyFlowsThroughStays(Model model) {
        BitSet stays = model.compartmentsWithDuration();
        Stream.concat(model.equations().stream(), model.diffusions().stream())
                .filter(equation -> stays.get(equation.compartment()))
                .forEach(equation -> diagnostics.add(
                        ErrorCode.MISPLACED,
                        equation.span(),
                        "this compartment is left after a duration, so only flows and events can change it",
                        "write the change as a flow"));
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

    private void parameter(MappingNode.Entry entry) {
        IndexedName indexedName = indexedName(entry);
        // The name is declared even if its values are invalid. Otherwise each use of it would be reported as another
        // error.
        Optional<FamilyValues> read = diagnostics.attempt(
                () -> Optional.of(FamilyValues.read(
                        indexedName.family(),
                        entry.value(),
                        value -> diagnostics.attempt(() -> parameterValue(value), 1.0))),
                Optional.empty());
        FamilyValues values = read.orElseGet(() -> FamilyValues.read(
                indexedName.family(), new ScalarNode("1", entry.value().span()), NumberReader::number));
        Family family = values.family();
        int first = parameterCount;
        Expr array = scope.keepsArrays()
                ? family.fromList(Expr.variable(VariableKind.PARAMETER, first, Domain.flat(family.size())))
                : Expr.ZERO;
        scope.declare(new Symbol(
                Symbol.Role.PARAMETER,
                indexedName,
                family,
                i -> Expr.variable(VariableKind.PARAMETER, first + i),
                () -> array));
        parameters.add(values);
        parameterCount += family.size();
        InvalidInputException.throwIfPassed(
                parameterCount,
                4L * Limits.ARRAY_ELEMENTS,
                "parameter values",
                entry.key().span(),
                "use smaller tables");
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

    private static Expr delay(AstNode.Call call, NameResolver resolver) {
        resolver.requireArgumentCount(call, 2, 2, "delay(x, lag)");
        Expr value = resolver.resolve(call.args().get(0));
        Expr lag = resolver.resolve(call.args().get(1));
        if (value.isSampled()
                || value.uses(VariableKind.FUNCTIONAL)
                || !lag.usesOnly(VariableKind.PARAMETER, VariableKind.TIME, VariableKind.INPUT, VariableKind.STATE)) {
            throw new InvalidInputException(
                    ErrorCode.MISPLACED,
                    resolver.spanOf(call),
                    "delay takes a value that is known at all times, and a lag that is not itself delayed",
                    "for new cases some time ago, write delay(cumulative(flow), lag) - delay(cumulative(flow), lag + period)");
        }
        if (lag.isConstant() && !(lag.value() >= 0 && lag.value() < Double.POSITIVE_INFINITY)) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    resolver.spanOf(call.args().get(1)),
                    "a lag must be finite and at least 0",
                    "write how long ago the value is taken");
        }
        return Expr.apply(Op.DELAY, value, lag, Expr.variable(VariableKind.PAST, 0));
    }
}
