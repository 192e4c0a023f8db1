package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.ensemble.EnsembleRunner;
import dev.horde.simulation.experiment.EnsembleOptions;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.StoppingRule;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.OutputSpec;
import dev.horde.simulation.model.TimeGrid;
import dev.horde.simulation.model.reader.ModelReader;
import dev.horde.simulation.model.reader.OutputSpecReader;
import dev.horde.simulation.model.space.FieldOutputSpec;
import dev.horde.simulation.model.space.SpatialDomain;
import dev.horde.simulation.model.space.SpatialDomainReader;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Reads what all scenarios of a sweep share: the model, the times, what is read out, and what is uncertain. */
final class ExperimentReader {
    private final MappingNode file;
    private final DiagnosticCollector diagnostics;
    private final Scope names;
    private final TimeGrid times;
    private final Model model;
    private final OutputSpec outputSpec;
    private final List<UncertainParameter> uncertain = new ArrayList<>();
    private final List<Double> quantiles;
    private final long seed;
    private final Optional<SpatialDomain> space;
    private final Optional<FieldOutputSpec> fields;

    ExperimentReader(MappingNode file, DiagnosticCollector diagnostics) {
        this.file = file;
        this.diagnostics = diagnostics;
        times = diagnostics.attempt(
                () -> TimeGrid.read(file.require("time", "{end: 30, every: 1}")), new TimeGrid(0, 1, List.of(0.0)));
        Optional<SpatialDomainReader> area =
                file.find("space").map(node -> new SpatialDomainReader(file.section("space"), diagnostics));
        ModelReader reader = new ModelReader(
                file.require("model", "{compartments: {X: 10}}").mapping("a model in place"),
                area.map(SpatialDomainReader::placeNames).orElse(List.of()),
                diagnostics);
        Model written = reader.read(times.start());
        names = reader.names();
        space = area.map(read -> read.finish(names));
        fields = diagnostics.attempt(
                () -> file.find("fields").map(node -> FieldOutputSpec.read(file, space, times, written, names)),
                Optional.empty());
        model = withValues(written, diagnostics.attempt(() -> values(file.section("set")), Map.of()));
        outputSpec = diagnostics.attempt(
                () -> OutputSpecReader.read(file, written, reader, diagnostics),
                new OutputSpec(List.of(), List.of(), List.of(), List.of()));
        diagnostics.attempt(() -> file.section("uncertain")
                .entries()
                .forEach(entry -> diagnostics.attempt(() -> {
                    uncertain.addAll(UncertainParameter.read(entry, names));
                })));
        quantiles = diagnostics.attempt(
                () -> file.find("quantiles").map(ExperimentReader::quantiles).orElse(List.of()), List.of());
        seed = diagnostics.attempt(
                () -> file.find("seed").map(ExperimentReader::seed).orElse(0L), 0L);
    }

    long seed() {
        return seed;
    }

    Model model() {
        return model;
    }

    Experiment experiment(Set<Integer> varied) {
        BitSet drawn = new BitSet();
        for (UncertainParameter u : uncertain) {
            if (varied.contains(u.parameter()) || drawn.get(u.parameter())) {
                diagnostics.add(
                        ErrorCode.NAME_CLASH,
                        u.span(),
                        "'" + u.name() + "' is drawn here, but also gets values elsewhere in the sweep",
                        "keep one; to vary the distribution, write it with another parameter and vary that");
            }
            drawn.set(u.parameter());
        }
        for (UncertainParameter u : uncertain) {
            if (!u.arguments().stream().allMatch(argument -> argument.usesOnly(VariableKind.PARAMETER))
                    || ExprTraversal.variables(VariableKind.PARAMETER, u.arguments())
                            .intersects(drawn)) {
                diagnostics.add(
                        ErrorCode.MISPLACED,
                        u.span(),
                        "a distribution's arguments can use only parameters that are not uncertain",
                        "draw each by itself, and combine them under 'define'");
            }
        }
        Span place = file.find("time").orElse(file).span();
        InvalidInputException.throwIfAbove(
                (double) outputSpec.outputs().size() * times.outputs().size()
                        + outputSpec.metrics().size(),
                Limits.OUTPUT_VALUES,
                "output cells in a scenario",
                place,
                "ask for fewer outputs or times");
        Optional<StoppingRule> stoppingRule = diagnostics.attempt(
                () -> file.find("precision").map(node -> StoppingRule.read(file.section("precision"), outputSpec)),
                Optional.empty());
        EnsembleOptions options = diagnostics.attempt(
                () -> EnsembleOptions.read(file, outputSpec, uncertain),
                new EnsembleOptions(false, List.of(), new EnsembleOptions.RetentionOptions(0, Optional.empty(), 0)));
        Experiment experiment = new Experiment(
                model,
                outputSpec,
                times,
                List.copyOf(uncertain),
                quantiles,
                seed,
                stoppingRule,
                options,
                space,
                fields,
                varied,
                file,
                names);
        InvalidInputException.throwIfAbove(
                EnsembleRunner.summaryCells(experiment),
                Limits.OUTPUT_VALUES + Limits.FIELD_VALUES,
                "cells, with those for sensitivity and comparison,",
                place,
                "ask for fewer outputs, times or factors");
        return experiment;
    }

    /** The parameters that a key selects, each with its share of the value. */
    Map<Integer, IndexedName.Element> select(ScalarNode key, Node value) {
        return names.select(key, value, Symbol.Role.PARAMETER);
    }

    /** Numbers by parameter. A later entry wins, so one group may follow its whole family. */
    Map<Integer, Double> values(MappingNode entries) {
        Map<Integer, Double> values = new TreeMap<>();
        for (MappingNode.Entry entry : entries.entries()) {
            diagnostics.attempt(() -> select(entry.key(), entry.value())
                    .forEach((parameter, element) -> values.put(parameter, NumberReader.number(element.value()))));
        }
        return values;
    }

    private static Model withValues(Model model, Map<Integer, Double> values) {
        List<Model.Parameter> parameters = new ArrayList<>(model.parameters());
        values.forEach((i, value) ->
                parameters.set(i, new Model.Parameter(parameters.get(i).name(), value)));
        return new Model(
                model.compartments(),
                List.copyOf(parameters),
                model.definitions(),
                model.flows(),
                model.equations(),
                model.events());
    }

    private static List<Double> quantiles(Node node) {
        InvalidInputException.throwIfAbove(
                node.items().size(), Limits.QUANTILES, "quantiles", node.span(), "ask for fewer");
        return node.items().stream()
                .map(item ->
                        NumberReader.satisfying(item, "a quantile", "a probability from 0 to 1", p -> p >= 0 && p <= 1))
                .distinct()
                .toList();
    }

    private static long seed(Node node) {
        try {
            return NumberReader.decimal(node, "the seed").longValueExact();
        } catch (ArithmeticException e) {
            throw node.unexpected("a whole number of at most 18 digits");
        }
    }
}
