package dev.horde.simulation.sweep;

import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.algebra.Walk;
import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.engine.Extras;
import dev.horde.simulation.engine.Precision;
import dev.horde.simulation.engine.Uncertain;
import dev.horde.simulation.ensemble.Ensemble;
import dev.horde.simulation.input.Code;
import dev.horde.simulation.input.Limits;
import dev.horde.simulation.input.Mapping;
import dev.horde.simulation.input.Node;
import dev.horde.simulation.input.Problems;
import dev.horde.simulation.input.Refusal;
import dev.horde.simulation.input.Scalar;
import dev.horde.simulation.input.Span;
import dev.horde.simulation.language.Head;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.language.Values;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.ModelReader;
import dev.horde.simulation.model.Readout;
import dev.horde.simulation.model.ReadoutReader;
import dev.horde.simulation.model.Times;
import dev.horde.simulation.space.Fields;
import dev.horde.simulation.space.Space;
import dev.horde.simulation.space.SpaceReader;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Reads what all scenarios of a sweep share: the model, the times, what is read out, and what is uncertain. */
final class ExperimentReader {
    private final Mapping file;
    private final Problems problems;
    private final Scope names;
    private final Times times;
    private final Model model;
    private final Readout readout;
    private final List<Uncertain> uncertain = new ArrayList<>();
    private final List<Double> quantiles;
    private final long seed;
    private final Optional<Space> space;
    private final Optional<Fields> fields;

    ExperimentReader(Mapping file, Problems problems) {
        this.file = file;
        this.problems = problems;
        times = problems.attempt(
                () -> Times.read(file.require("time", "{end: 30, every: 1}")), new Times(0, 1, List.of(0.0)));
        Optional<SpaceReader> area = file.find("space").map(node -> new SpaceReader(file.section("space"), problems));
        ModelReader reader = new ModelReader(
                file.require("model", "{compartments: {X: 10}}").mapping("a model in place"),
                area.map(SpaceReader::placeNames).orElse(List.of()),
                problems);
        Model written = reader.read(times.start());
        names = reader.names();
        space = area.map(read -> read.finish(names));
        fields = problems.attempt(
                () -> file.find("fields").map(node -> Fields.read(file, space, times, written, names)),
                Optional.empty());
        model = withValues(written, problems.attempt(() -> values(file.section("set")), Map.of()));
        readout = problems.attempt(
                () -> ReadoutReader.read(file, written, reader, problems),
                new Readout(List.of(), List.of(), List.of(), List.of()));
        problems.attempt(() -> file.section("uncertain")
                .entries()
                .forEach(entry -> problems.attempt(() -> {
                    uncertain.addAll(Uncertain.read(entry, names));
                })));
        quantiles = problems.attempt(
                () -> file.find("quantiles").map(ExperimentReader::quantiles).orElse(List.of()), List.of());
        seed = problems.attempt(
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
        for (Uncertain u : uncertain) {
            if (varied.contains(u.parameter()) || drawn.get(u.parameter())) {
                problems.add(
                        Code.NAME_CLASH,
                        u.span(),
                        "'" + u.name() + "' is drawn here, but also gets values elsewhere in the sweep",
                        "keep one; to vary the distribution, write it with another parameter and vary that");
            }
            drawn.set(u.parameter());
        }
        for (Uncertain u : uncertain) {
            if (!u.arguments().stream().allMatch(argument -> argument.usesOnly(Kind.PARAMETER))
                    || Walk.variables(Kind.PARAMETER, u.arguments()).intersects(drawn)) {
                problems.add(
                        Code.MISPLACED,
                        u.span(),
                        "a distribution's arguments can use only parameters that are not uncertain",
                        "draw each by itself, and combine them under 'define'");
            }
        }
        Span place = file.find("time").orElse(file).span();
        Refusal.ifAbove(
                (double) readout.outputs().size() * times.outputs().size()
                        + readout.metrics().size(),
                Limits.CELLS,
                "output cells in a scenario",
                place,
                "ask for fewer outputs or times");
        Optional<Precision> precision = problems.attempt(
                () -> file.find("precision").map(node -> Precision.read(file.section("precision"), readout)),
                Optional.empty());
        Extras extras = problems.attempt(
                () -> Extras.read(file, readout, uncertain),
                new Extras(false, List.of(), new Extras.Keeping(0, Optional.empty(), 0)));
        Experiment experiment = new Experiment(
                model,
                readout,
                times,
                List.copyOf(uncertain),
                quantiles,
                seed,
                precision,
                extras,
                space,
                fields,
                varied,
                file,
                names);
        Refusal.ifAbove(
                Ensemble.summaryCells(experiment),
                Limits.CELLS + Limits.FIELD_CELLS,
                "cells, with those for sensitivity and comparison,",
                place,
                "ask for fewer outputs, times or factors");
        return experiment;
    }

    /** The parameters that a key selects, each with its share of the value. */
    Map<Integer, Head.Element> select(Scalar key, Node value) {
        return names.select(key, value, Symbol.Role.PARAMETER);
    }

    /** Numbers by parameter. A later entry wins, so one group may follow its whole family. */
    Map<Integer, Double> values(Mapping entries) {
        Map<Integer, Double> values = new TreeMap<>();
        for (Mapping.Entry entry : entries.entries()) {
            problems.attempt(() -> select(entry.key(), entry.value())
                    .forEach((parameter, element) -> values.put(parameter, Values.number(element.value()))));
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
        Refusal.ifAbove(node.items().size(), Limits.QUANTILES, "quantiles", node.span(), "ask for fewer");
        return node.items().stream()
                .map(item -> Values.such(item, "a quantile", "a probability from 0 to 1", p -> p >= 0 && p <= 1))
                .distinct()
                .toList();
    }

    private static long seed(Node node) {
        try {
            return Values.decimal(node, "the seed").longValueExact();
        } catch (ArithmeticException e) {
            throw node.unwanted("a whole number of at most 18 digits");
        }
    }
}
