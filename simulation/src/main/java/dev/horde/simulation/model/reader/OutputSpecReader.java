package dev.horde.simulation.model.reader;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.AstNode;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.NameResolver;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Selection;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.model.NamedExpr;
import dev.horde.simulation.model.Observation;
import dev.horde.simulation.model.OutputSpec;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads a sweep's {@code outputs}, {@code observe}, {@code metrics} and {@code given}. */
public final class OutputSpecReader {
    private final Scope outputNames;
    private final Scope metricNames;
    private final DiagnosticCollector diagnostics;
    private final List<OutputSpec.TrajectoryFunctional> functionals = new ArrayList<>();

    private OutputSpecReader(Scope model, DiagnosticCollector diagnostics) {
        this.diagnostics = diagnostics;
        outputNames = model.inner();
        metricNames = outputNames.inner();
        for (OutputSpec.Type type : EnumSet.complementOf(EnumSet.of(OutputSpec.Type.LOG_LIKELIHOOD))) {
            metricNames.addContextFunction(
                    type.name().toLowerCase(Locale.ROOT), (call, resolver) -> functional(type, call, resolver));
        }
    }

    public static OutputSpec read(
            Optional<Node> outputsNode,
            Optional<Node> metricsNode,
            Optional<Node> givenNode,
            MappingNode observe,
            Optional<Node> dataNode,
            ModelReader names,
            DiagnosticCollector diagnostics) {
        OutputSpecReader reader = new OutputSpecReader(names.namesAndFlows(), diagnostics);
        ObservationReader observed = new ObservationReader(observe, reader.outputNames, diagnostics);
        List<NamedExpr> listed = outputsNode
                .map(reader::outputs)
                .orElseGet(() -> names.names().symbols(Symbol.Role.COMPARTMENT).stream()
                        .flatMap(symbol -> OutputSpec.named(symbol, names.names()).stream())
                        .toList());
        List<NamedExpr> outputs = reader.withObservations(listed);
        List<Observation> observations = observed.readAll();
        Optional<NamedExpr> likelihood = dataNode.map(reader::declareLikelihood);
        List<NamedExpr> metrics = diagnostics.attempt(
                () -> metricsNode
                        .map(node -> reader.metrics(node.mapping("'key: value' entries under 'metrics'")))
                        .orElse(List.of()),
                List.of());
        if (metricsNode.isEmpty()
                && observe.entries().isEmpty()
                && outputsNode.map(node -> node.items().isEmpty()).orElse(false)) {
            throw outputsNode.get().invalid("there is nothing to report", "list some outputs, or add metrics");
        }
        Expr given = diagnostics.attempt(() -> givenNode.map(reader::given).orElse(Expr.ONE), Expr.ONE);
        return new OutputSpec(
                outputs,
                observations,
                List.copyOf(reader.functionals),
                Stream.concat(metrics.stream(), likelihood.stream()).toList(),
                given,
                names.referencedFlows());
    }

    private NamedExpr declareLikelihood(Node data) {
        String name = OutputSpec.LOG_LIKELIHOOD;
        IndexedName declared = new IndexedName(new ScalarNode(name, data.span()), name, List.of());
        metricNames.find(name).ifPresent(other -> {
            throw Scope.clash(declared, other);
        });
        functionals.add(new OutputSpec.TrajectoryFunctional(OutputSpec.Type.LOG_LIKELIHOOD, Expr.ZERO));
        Expr value = Expr.variable(VariableKind.FUNCTIONAL, functionals.size() - 1);
        metricNames.declare(Symbol.Role.METRIC, declared, element -> value);
        return new NamedExpr(name, value);
    }

    /** Each observation is an output. It follows the others, unless the sweep lists all of its elements itself. */
    private List<NamedExpr> withObservations(List<NamedExpr> listed) {
        List<Symbol> observed = outputNames.symbols(Symbol.Role.OBSERVATION);
        Set<String> names = observed.isEmpty()
                ? Set.of()
                : listed.stream().flatMap(output -> output.names().stream()).collect(Collectors.toSet());
        return Stream.concat(
                        listed.stream(),
                        observed.stream()
                                .flatMap(symbol -> OutputSpec.named(symbol, outputNames).stream())
                                .filter(output -> !names.containsAll(output.names())))
                .toList();
    }

    private List<NamedExpr> outputs(Node node) {
        // All outputs are declared before any is read, so that one may use another.
        Map<Supplier<List<NamedExpr>>, Span> pending = new LinkedHashMap<>();
        for (Node item : node.items()) {
            diagnostics.attempt(() -> {
                if (item instanceof ScalarNode text) {
                    pending.put(() -> unnamedOutputs(text), text.span());
                    return;
                }
                for (MappingNode.Entry entry :
                        item.mapping("a name, or 'name: expression'").entries()) {
                    Symbol symbol = define(outputNames, Symbol.Role.OUTPUT, entry);
                    pending.put(
                            () -> OutputSpec.named(symbol, outputNames),
                            entry.key().span());
                }
            });
        }
        List<NamedExpr> outputs = new ArrayList<>();
        Set<String> names = new HashSet<>();
        pending.forEach((read, span) -> {
            for (NamedExpr output : diagnostics.attempt(read, List.of())) {
                diagnostics.attempt(() -> SpatialFunctions.requireWholeAreaValue(output.expr(), span), Expr.ONE);
                Optional<String> repeated =
                        output.names().stream().filter(name -> !names.add(name)).findFirst();
                if (repeated.isEmpty()) {
                    outputs.add(output);
                } else {
                    diagnostics.add(
                            ErrorCode.NAME_CLASH,
                            span,
                            "the output '" + repeated.get() + "' is listed twice",
                            "remove or rename one");
                }
            }
        });
        return List.copyOf(outputs);
    }

    /** Reads an output that is named by its own text. {@code I[age]} expands to one output for each age group. */
    private List<NamedExpr> unnamedOutputs(ScalarNode text) {
        AstNode syntax = outputNames.parse(text);
        if (syntax instanceof AstNode.Reference reference
                && outputNames.strata().keySet().stream().anyMatch(reference.indices()::contains)) {
            Symbol symbol = outputNames.require(reference.name(), text.span(), Symbol.Role.values());
            if (outputNames.keepsArrays()) {
                Selection selection = Selection.of(text, symbol.family());
                return List.of(NamedExpr.of(
                        selection.asFamily(), selection.from(symbol.array().get()), text.span()));
            }
            return IndexedName.selecting(text, symbol.indexedName().dimensions()).elements(text).stream()
                    .map(element ->
                            NamedExpr.element(element.name(), symbol.values().apply(element.offset()), symbol.family()))
                    .toList();
        }
        Expr value = outputNames.resolve(text, Map.of());
        Optional<Symbol> indexed = syntax instanceof AstNode.Reference reference
                        && !reference.indices().isEmpty()
                ? outputNames.find(reference.name())
                : Optional.empty();
        return List.of(indexed.map(symbol -> NamedExpr.element(text.text(), value, symbol.family()))
                .orElseGet(() -> new NamedExpr(text.text(), value)));
    }

    private List<NamedExpr> metrics(MappingNode section) {
        Map<Symbol, Span> symbols = new LinkedHashMap<>();
        section.entries()
                .forEach(entry -> diagnostics.attempt(() -> symbols.put(
                        define(metricNames, Symbol.Role.METRIC, entry),
                        entry.value().span())));
        List<NamedExpr> metrics = new ArrayList<>();
        symbols.forEach((symbol, span) -> {
            for (NamedExpr metric : OutputSpec.named(symbol, metricNames)) {
                diagnostics.attempt(
                        () -> requireWholeRunValue(metric.expr(), "a metric is one number for a whole run", span));
                metrics.add(metric);
            }
        });
        return List.copyOf(metrics);
    }

    private Expr given(Node node) {
        ScalarNode text = node.scalar("one condition, such as 'size > 20'; join several with 'and'");
        Expr condition = metricNames.resolve(text, Map.of());
        requireWholeRunValue(condition, "'given' is a condition on a whole run", text.span());
        return condition.asBoolean();
    }

    private static void requireWholeRunValue(Expr expr, String rule, Span span) {
        if (!expr.usesOnly(VariableKind.FUNCTIONAL, VariableKind.PARAMETER)) {
            throw new InvalidInputException(
                    ErrorCode.MISPLACED,
                    span,
                    rule + ", but this changes with time",
                    "put what changes inside peak(...), peak_time(...), final(...), integral(...) or first_time(...)");
        }
    }

    private static Symbol define(Scope scope, Symbol.Role role, MappingNode.Entry entry) {
        // In a model without strata, a label such as "deaths [per 1000]" is plain text.
        IndexedName indexedName = scope.strata().isEmpty()
                ? new IndexedName(entry.key(), entry.name(), List.of())
                : IndexedName.declaring(entry.key(), scope.strata());
        return scope.define(role, indexedName, entry.value());
    }

    private Expr functional(OutputSpec.Type type, AstNode.Call call, NameResolver resolver) {
        Expr argument = SpatialFunctions.requireWholeAreaValue(
                resolver.resolve(resolver.argument(call, call.name() + "(expression)")), resolver.spanOf(call));
        if (argument.uses(VariableKind.FUNCTIONAL)) {
            throw new InvalidInputException(
                    ErrorCode.MISPLACED,
                    resolver.spanOf(call),
                    call.name() + " cannot use a number that is known only when the run has ended",
                    "compare the two outside " + call.name() + "(...)");
        }
        if (type == OutputSpec.Type.INTEGRAL && argument.isSampled()) {
            throw new InvalidInputException(
                    ErrorCode.MISPLACED,
                    resolver.spanOf(call),
                    "an incidence or an observation has values only at the output times, so it has no integral",
                    "for a total, write final(cumulative(flow))");
        }
        functionals.add(new OutputSpec.TrajectoryFunctional(
                type, type == OutputSpec.Type.FIRST_TIME ? argument.asBoolean() : argument));
        return Expr.variable(
                VariableKind.FUNCTIONAL,
                functionals.size() - 1,
                argument.domain().asDense());
    }
}
