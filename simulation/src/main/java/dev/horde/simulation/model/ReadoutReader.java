package dev.horde.simulation.model;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.input.Code;
import dev.horde.simulation.input.Mapping;
import dev.horde.simulation.input.Node;
import dev.horde.simulation.input.Problems;
import dev.horde.simulation.input.Refusal;
import dev.horde.simulation.input.Scalar;
import dev.horde.simulation.input.Span;
import dev.horde.simulation.language.Head;
import dev.horde.simulation.language.Resolver;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.language.Syntax;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Reads a sweep's {@code outputs} and {@code metrics}. */
public final class ReadoutReader {
    private final Scope outputNames;
    private final Scope metricNames;
    private final Problems problems;
    private final List<Readout.Track> tracks = new ArrayList<>();

    private ReadoutReader(Scope model, Problems problems) {
        this.problems = problems;
        outputNames = model.inner();
        metricNames = outputNames.inner();
        for (Readout.Type type : Readout.Type.values()) {
            metricNames.addSpecial(
                    type.name().toLowerCase(Locale.ROOT), (call, resolver) -> track(type, call, resolver));
        }
    }

    public static Readout read(Mapping sweep, Model model, ModelReader names, Problems problems) {
        ReadoutReader reader = new ReadoutReader(names.namesAndFlows(), problems);
        List<Named> outputs = sweep.find("outputs")
                .map(reader::outputs)
                .orElseGet(() -> IntStream.range(0, model.compartments().size())
                        .mapToObj(i -> new Named(model.compartments().get(i).name(), Expr.variable(Kind.STATE, i)))
                        .toList());
        List<Named> metrics = problems.attempt(() -> reader.metrics(sweep.section("metrics")), List.of());
        if (!sweep.has("metrics")
                && sweep.find("outputs").map(node -> node.items().isEmpty()).orElse(false)) {
            throw sweep.require("outputs", "").bad("there is nothing to report", "list some outputs, or add metrics");
        }
        return new Readout(outputs, List.copyOf(reader.tracks), metrics, names.namedFlows());
    }

    private List<Named> outputs(Node node) {
        // All are declared before any is read, so that one may use another.
        Map<Supplier<List<Named>>, Span> pending = new LinkedHashMap<>();
        for (Node item : node.items()) {
            problems.attempt(() -> {
                if (item instanceof Scalar text) {
                    pending.put(() -> listed(text), text.span());
                    return;
                }
                for (Mapping.Entry entry :
                        item.mapping("a name, or 'name: expression'").entries()) {
                    Symbol symbol = define(outputNames, Symbol.Role.OUTPUT, entry);
                    pending.put(() -> Readout.named(symbol), entry.key().span());
                }
            });
        }
        Map<String, Named> outputs = new LinkedHashMap<>();
        pending.forEach((read, span) -> {
            for (Named output : problems.attempt(read, List.of())) {
                problems.attempt(() -> LocalFunctions.ofWholeArea(output.expr(), span), Expr.ONE);
                if (outputs.put(output.name(), output) != null) {
                    problems.add(
                            Code.NAME_CLASH,
                            span,
                            "the output '" + output.name() + "' is listed twice",
                            "remove or rename one");
                }
            }
        });
        return List.copyOf(outputs.values());
    }

    /** An item of the list is named by its own text; {@code I[age]} stands for each group. */
    private List<Named> listed(Scalar text) {
        if (outputNames.parse(text) instanceof Syntax.Reference reference
                && outputNames.strata().keySet().stream().anyMatch(reference.indices()::contains)) {
            Symbol symbol = outputNames.require(reference.name(), text.span(), Symbol.Role.values());
            return Head.selecting(text, symbol.head().dimensions()).elements(text).stream()
                    .map(element -> new Named(element.name(), symbol.values().apply(element.offset())))
                    .toList();
        }
        return List.of(new Named(text.text(), outputNames.resolve(text, Map.of())));
    }

    private List<Named> metrics(Mapping section) {
        Map<Symbol, Span> symbols = new LinkedHashMap<>();
        section.entries()
                .forEach(entry -> problems.attempt(() -> symbols.put(
                        define(metricNames, Symbol.Role.METRIC, entry),
                        entry.value().span())));
        List<Named> metrics = new ArrayList<>();
        symbols.forEach((symbol, span) -> {
            for (Named metric : Readout.named(symbol)) {
                if (!metric.expr().usesOnly(Kind.TRACK, Kind.PARAMETER)) {
                    problems.add(
                            Code.MISPLACED,
                            span,
                            "a metric is one number for a whole run, but this changes with time",
                            "put what changes inside peak(...), peak_time(...), final(...), integral(...) or first_time(...)");
                }
                metrics.add(metric);
            }
        });
        return List.copyOf(metrics);
    }

    private static Symbol define(Scope scope, Symbol.Role role, Mapping.Entry entry) {
        // A label such as "deaths [per 1000]" is only text, in a model without strata.
        Head head = scope.strata().isEmpty()
                ? new Head(entry.key(), entry.name(), List.of())
                : Head.declaring(entry.key(), scope.strata());
        return scope.define(role, head, entry.value());
    }

    private Expr track(Readout.Type type, Syntax.Call call, Resolver resolver) {
        Expr of = LocalFunctions.ofWholeArea(
                resolver.resolve(resolver.argument(call, call.name() + "(expression)")), resolver.place(call));
        if (of.uses(Kind.TRACK)) {
            throw new Refusal(
                    Code.MISPLACED,
                    resolver.place(call),
                    call.name() + " cannot follow a number that is known only when the run has ended",
                    "compare the two outside " + call.name() + "(...)");
        }
        tracks.add(new Readout.Track(type, type == Readout.Type.FIRST_TIME ? of.truth() : of));
        return Expr.variable(Kind.TRACK, tracks.size() - 1);
    }
}
