package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.Engine;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.engine.PreparedEngine;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.experiment.ResultTable;
import dev.horde.simulation.experiment.SweepKey;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.YamlWriter;
import dev.horde.simulation.model.Model;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A validated sweep. Its scenarios are numbered with the engine changing slowest, then the case, the design and each
 * axis.
 */
public final class Sweep {
    record Case(@Nullable String name, Map<Integer, Double> values) {}

    record Prepared(Engine engine, PreparedEngine preparedEngine) {}

    private static final Pattern VERSION_LINE = Pattern.compile("(?m)^version: .*$");

    private final String name;
    private final MappingNode file;
    private final Experiment experiment;
    private final List<Prepared> engines;
    private final List<Case> cases;
    private final List<Axis> axes;
    private final int members;
    private final List<String> notes;
    private final Lazy<List<String>> warnings;
    private final int points;
    private final Map<String, ResultLayout> layouts = new ConcurrentHashMap<>();
    private final Lazy<String> text = new Lazy<>(this::write);
    private final Lazy<String> definition = new Lazy<>(this::writeDefinition);

    Sweep(
            String name,
            MappingNode file,
            Experiment experiment,
            List<Prepared> engines,
            List<Case> cases,
            List<Axis> axes,
            int members,
            DiagnosticCollector diagnostics) {
        this.name = name;
        this.file = file;
        this.experiment = experiment;
        this.engines = engines;
        this.cases = cases;
        this.axes = axes;
        this.members = members;
        notes = diagnostics.notes();
        List<String> ofReading = diagnostics.warnings();
        warnings =
                new Lazy<>(() -> Stream.of(ofReading, AmbiguousDateCheck.warnings(this), EventTimeCheck.warnings(this))
                        .flatMap(List::stream)
                        .toList());
        points = axes.stream().mapToInt(Axis::size).reduce(1, Math::multiplyExact);
    }

    public String name() {
        return name;
    }

    /** The sweep as it is run: a self-contained text that refers to no file and includes the seed and the version. */
    public String text() {
        return text.get();
    }

    /** The part of {@link #text} that all scenarios share, from which a {@link PreparedExperiment} is read. */
    public String definition() {
        return definition.get();
    }

    /** The version of Horde that read the sweep in order to run it. */
    public String version() {
        return experiment
                .get(SweepKeys.VERSION)
                .node()
                .map(node -> node.scalar("a version").text())
                .orElse(Version.NUMBER);
    }

    /** Whether a stored text is this sweep's {@link #text}, as this or another version of Horde wrote it. */
    public boolean hasText(String stored) {
        return VERSION_LINE
                .matcher(stored)
                .replaceAll("")
                .equals(VERSION_LINE.matcher(text()).replaceAll(""));
    }

    public Experiment experiment() {
        return experiment;
    }

    /** Notes for the user about things that do not stop the run. */
    public List<String> notes() {
        return notes;
    }

    /** Warnings about parts of the sweep that are valid, but probably not what was meant. */
    public List<String> warnings() {
        return warnings.get();
    }

    public List<String> engines() {
        return engines.stream().map(prepared -> prepared.engine.label()).toList();
    }

    /** Empty if the sweep has no cases. */
    public List<String> caseNames() {
        return cases.stream().flatMap(c -> Stream.ofNullable(c.name)).toList();
    }

    /** The case that the others are compared with. */
    public Optional<String> baseline() {
        return experiment
                .get(ExperimentKeys.BASELINE)
                .node()
                .map(name -> name.scalar("a case").text());
    }

    /** Whether a scenario is compared with a baseline. The scenarios of the baseline case itself are not. */
    public boolean isCompared(int scenario) {
        return baseline().filter(name -> !name.equals(caseName(scenario))).isPresent();
    }

    /** The experiment as restricted by a scenario's engine. It determines the layout of that scenario's result. */
    public Experiment experiment(int scenario) {
        return prepared(scenario).engine.restrict(experiment);
    }

    /** The layout of a scenario's result. */
    public ResultLayout layout(int scenario) {
        return layouts.computeIfAbsent(engine(scenario), engine -> ResultLayout.of(experiment(scenario)));
    }

    /** Whether the sweep asks for a table, with at least one of its engines. */
    public boolean wants(ResultTable table) {
        return engines.stream().anyMatch(prepared -> table.isWanted().test(prepared.engine.restrict(experiment)));
    }

    /** Whether a scenario reports a kind of result that is in its layout. The baseline is not compared with itself. */
    public boolean reports(int scenario, ResultKind kind) {
        return kind.origin() != ResultKind.Origin.COMPARISON || isCompared(scenario);
    }

    /** The YAML tree of {@link #text}. */
    public MappingNode file() {
        return file;
    }

    /** Whether the points come from a design, and so do not lie on a grid. */
    public boolean hasDesign() {
        return experiment.values().has(SweepKeys.DESIGN);
    }

    public List<String> sweptNames() {
        return axes.stream()
                .flatMap(axis -> axis.columns().stream())
                .map(Axis.Column::label)
                .toList();
    }

    public int points() {
        return points;
    }

    public int size() {
        return engines.size() * cases.size() * points;
    }

    public long totalMembers() {
        return engines.stream().mapToLong(this::members).sum() * cases.size() * points;
    }

    /** Returns a scenario's swept values, in the order of {@link #sweptNames}. */
    public double[] sweptValues(int scenario) {
        DoubleStream.Builder values = DoubleStream.builder();
        forEachSwept(scenario, (column, value) -> values.add(value));
        return values.build().toArray();
    }

    public String engine(int scenario) {
        return prepared(scenario).engine.label();
    }

    public @Nullable String caseName(int scenario) {
        return caseOf(scenario).name;
    }

    /** Returns a readable description of a scenario, such as "ssa, rho = 202". */
    public String describe(int scenario) {
        List<String> parts = new ArrayList<>();
        if (engines().size() > 1) {
            parts.add(engine(scenario));
        }
        Stream.ofNullable(caseName(scenario)).forEach(parts::add);
        double[] values = sweptValues(scenario);
        List<String> names = sweptNames();
        IntStream.range(0, values.length)
                .forEach(i -> parts.add(names.get(i) + " = " + NumberText.rounded(values[i], 4)));
        return parts.isEmpty() ? engine(scenario) : String.join(", ", parts);
    }

    public Scenario scenario(int index) {
        Prepared prepared = prepared(index);
        double[] values = parameters(index);
        Map<String, Double> varied = new LinkedHashMap<>();
        experiment
                .varied()
                .forEach(p -> varied.put(experiment.model().parameters().get(p).name(), values[p]));
        int count = members(prepared);
        return new Scenario(
                index,
                engine(index),
                caseName(index),
                varied,
                count,
                count == 1
                        ? 1
                        : BatchSizing.size(
                                prepared.engine.restrict(experiment), count, prepared.preparedEngine.cost(values)));
    }

    Prepared prepared(int scenario) {
        return engines.get(scenario / points / cases.size());
    }

    /** Returns the values of all the model's parameters in a scenario. */
    public double[] parameters(int scenario) {
        double[] values = experiment.model().parameterValues();
        caseOf(scenario).values.forEach((parameter, value) -> values[parameter] = value);
        forEachSwept(scenario, (column, value) -> column.parameters().forEach(parameter -> values[parameter] = value));
        return values;
    }

    private Case caseOf(int scenario) {
        return cases.get(scenario / points % cases.size());
    }

    private void forEachSwept(int scenario, BiConsumer<Axis.Column, Double> action) {
        int stride = points;
        for (Axis axis : axes) {
            stride /= axis.size();
            for (Axis.Column column : axis.columns()) {
                action.accept(column, column.values().get(scenario / stride % axis.size()));
            }
        }
    }

    private int members(Prepared prepared) {
        return prepared.engine.isRandom() || experiment.hasDraws() ? members : 1;
    }

    private String write() {
        return YamlWriter.write(file);
    }

    private String writeDefinition() {
        return YamlWriter.write(SweepKeys.filter(file, SweepKey.Role::isSentToWorkers)
                .mapValue(ExperimentKeys.BASELINE.name(), name -> baselineValues()));
    }

    /**
     * Returns the baseline's value of each parameter that any case changes. Workers need these because they do not
     * receive the cases.
     */
    private MappingNode baselineValues() {
        Case baseline = cases.get(caseNames().indexOf(baseline().orElseThrow()));
        return new MappingNode(
                cases.stream()
                        .flatMap(c -> c.values.keySet().stream())
                        .distinct()
                        .sorted()
                        .map(position -> {
                            Model.Parameter parameter =
                                    experiment.model().parameters().get(position);
                            return new MappingNode.Entry(
                                    new ScalarNode(parameter.name(), file.span()),
                                    new ScalarNode(
                                            NumberText.exact(baseline.values.getOrDefault(position, parameter.value())),
                                            file.span()));
                        })
                        .toList(),
                file.span());
    }
}
