package dev.horde.output.hub;

import dev.horde.output.variables.Variable;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.sweep.HubSettings;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Gives each element of a target's outputs, in each scenario, its values of the hub's task columns. */
final class SeriesMapper {
    /** The series of one target that one model task takes. */
    record Mapped(ChosenTarget target, List<HubSeries> series) {}

    /** An element of a source in a scenario. Some model task must take each one that is not omitted. */
    private record Element(HubSettings.Target source, String variable, int scenario) {}

    /** A task column's value, and the place in the sweep file that is to blame if the hub does not take it. */
    private record Label(String text, ScalarNode origin) {}

    private record Refusal(String column, Label label, AllowedValues allowed) {}

    private final HubRound round;
    private final HubSettings settings;
    private final Sweep sweep;
    private final Collection<String> notes;
    private final Map<String, Set<String>> seenLabels = new HashMap<>();
    private final Set<Element> taken = new HashSet<>();
    private final Map<Element, Refusal> refused = new LinkedHashMap<>();

    private SeriesMapper(HubRound round, Sweep sweep, Collection<String> notes) {
        this.round = round;
        this.sweep = sweep;
        this.notes = notes;
        settings = HubSettings.of(sweep);
    }

    static List<Mapped> map(HubRound round, Sweep sweep, Collection<String> notes) {
        return new SeriesMapper(round, sweep, notes).map();
    }

    private List<Mapped> map() {
        List<ChosenTarget> targets = ChosenTarget.all(round, settings);
        settings.tasks().values().forEach(column -> checkColumn(column.name(), targets));
        settings.targets().stream()
                .flatMap(source -> source.constants().entries().stream())
                .forEach(constant -> checkColumn(constant.key(), targets));
        List<Mapped> mapped = targets.stream()
                .map(target -> new Mapped(target, seriesOf(target)))
                .filter(target -> !target.series.isEmpty())
                .toList();
        settings.tasks().values().forEach(this::checkLabels);
        refused.keySet().removeAll(taken);
        refused.forEach((element, refusal) -> {
            throw refusal.label.origin.invalid(
                    "the hub does not take " + refusal.column + " '" + refusal.label.text + "' for "
                            + element.source.name().describe() + ", which " + element.variable + " would have",
                    "it takes " + NameSuggestions.list(refusal.allowed.all())
                            + "; under 'tasks', 'labels' renames a label and 'omit' leaves it out");
        });
        return mapped;
    }

    private void checkColumn(ScalarNode name, List<ChosenTarget> targets) {
        String column = name.oneOf("a task column of the hub", round.taskColumnNames());
        if (round.idColumn().equals(Optional.of(column))
                || targets.stream()
                        .anyMatch(target -> target.task().isTimeColumn(column)
                                || target.target().keys().containsKey(column))) {
            throw name.invalid("Horde fills in the column " + name.describe() + " itself", "leave it out");
        }
    }

    /** A misspelt label under 'omit' or 'labels' would otherwise submit a group that was not meant to be. */
    private void checkLabels(HubSettings.TaskColumn column) {
        List<String> seen = List.copyOf(seenLabels.getOrDefault(column.source().text(), Set.of()));
        String what = "a label of " + column.source().describe() + " in the submitted outputs";
        column.omitted().forEach(label -> label.oneOf(what, seen));
        column.labels().entries().forEach(entry -> entry.key().oneOf(what, seen));
    }

    private List<HubSeries> seriesOf(ChosenTarget target) {
        boolean isMetric = !target.task().isOverTime();
        List<Variable> variables =
                isMetric ? Variable.metrics(sweep.experiment()) : Variable.outputs(sweep.experiment());
        Map<Map<String, String>, HubSeries> byTasks = new LinkedHashMap<>();
        for (HubSettings.Target source : target.sources()) {
            List<Integer> positions = positionsOf(source, variables, isMetric);
            for (int scenario = 0; scenario < sweep.size(); scenario++) {
                for (int position : positions) {
                    Variable variable = variables.get(position);
                    Optional<Map<String, String>> tasks = tasksOf(target, source, variable, scenario);
                    if (tasks.isPresent()) {
                        HubSeries series = new HubSeries(
                                target.target().id(), tasks.get(), scenario, variable.name(), isMetric, position);
                        HubSeries earlier = byTasks.put(tasks.get(), series);
                        if (earlier != null) {
                            throw sameRows(source, earlier, series);
                        }
                    }
                }
            }
        }
        return List.copyOf(byTasks.values());
    }

    private static List<Integer> positionsOf(HubSettings.Target source, List<Variable> variables, boolean isMetric) {
        String name = source.source().text();
        List<Integer> positions = new ArrayList<>();
        for (int i = 0; i < variables.size(); i++) {
            if (variables.get(i).family().equals(name)
                    || variables.get(i).name().equals(name)) {
                positions.add(i);
            }
        }
        if (positions.isEmpty()) {
            throw isMetric
                    ? source.source()
                            .invalid(
                                    source.name().describe() + " has no horizon, so it needs a metric, and '" + name
                                            + "' is an output",
                                    "add a metric such as peak(" + name + "), and name that")
                    : source.source()
                            .invalid(
                                    source.name().describe() + " has values over time, so it needs an output, and '"
                                            + name + "' is a metric",
                                    "name an output or an observation");
        }
        return positions;
    }

    private RuntimeException sameRows(HubSettings.Target source, HubSeries first, HubSeries second) {
        String rows = " would both be the rows of " + HubSeries.describe(first.tasks());
        if (first.scenario() == second.scenario()) {
            return source.source()
                    .invalid(
                            first.variable() + " and " + second.variable() + rows,
                            "give each stratum a task column under 'tasks', or submit a sum over its groups");
        }
        return source.source()
                .invalid(
                        "the scenarios " + first.scenario() + " and " + second.scenario() + rows,
                        sweep.engine(first.scenario()).equals(sweep.engine(second.scenario()))
                                ? "give the cases and each swept parameter a task column, as in 'tasks: {scenario_id: case}'"
                                : "choose one engine");
    }

    /** Returns the task values of an element, or empty if it is omitted or this model task does not take it. */
    private Optional<Map<String, String>> tasksOf(
            ChosenTarget target, HubSettings.Target source, Variable variable, int scenario) {
        Map<String, String> sources = labelsBySource(variable, scenario);
        sources.forEach((name, label) ->
                seenLabels.computeIfAbsent(name, key -> new LinkedHashSet<>()).add(label));
        if (isOmitted(source, sources)) {
            return Optional.empty();
        }
        Element element = new Element(source, variable.name(), scenario);
        Map<String, String> tasks = new LinkedHashMap<>();
        for (Map.Entry<String, AllowedValues> column : target.task().columns().entrySet()) {
            if (!target.task().isTimeColumn(column.getKey())) {
                Label label = label(column.getKey(), column.getValue(), target, source, sources);
                if (!column.getValue().all().contains(label.text)) {
                    refused.putIfAbsent(element, new Refusal(column.getKey(), label, column.getValue()));
                    return Optional.empty();
                }
                tasks.put(column.getKey(), label.text);
            }
        }
        taken.add(element);
        return Optional.of(Collections.unmodifiableMap(tasks));
    }

    /** Returns an element's label in each stratum, its swept values and its case, by the names that 'tasks' uses. */
    private Map<String, String> labelsBySource(Variable variable, int scenario) {
        Map<String, String> labels = new HashMap<>();
        List<String> swept = sweep.sweptNames();
        double[] values = sweep.sweptValues(scenario);
        for (int i = 0; i < values.length; i++) {
            labels.put(swept.get(i), NumberText.exact(values[i]));
        }
        Optional.ofNullable(sweep.caseName(scenario)).ifPresent(name -> labels.put(HubSettings.CASE, name));
        for (int i = 0; i < variable.strata().size(); i++) {
            labels.put(variable.strata().get(i), variable.groups().get(i));
        }
        return labels;
    }

    private boolean isOmitted(HubSettings.Target source, Map<String, String> sources) {
        for (HubSettings.TaskColumn column : settings.tasks().values()) {
            String label = sources.get(column.source().text());
            if (!source.constants().has(column.name().text())
                    && column.omitted().stream()
                            .anyMatch(omitted -> omitted.text().equals(label))) {
                notes.add("the hub's file leaves out " + column.source().text() + " "
                        + NameSuggestions.list(
                                column.omitted().stream().map(ScalarNode::text).toList())
                        + ", as 'omit' asks");
                return true;
            }
        }
        return false;
    }

    private Label label(
            String column,
            AllowedValues allowed,
            ChosenTarget target,
            HubSettings.Target source,
            Map<String, String> sources) {
        if (round.idColumn().equals(Optional.of(column))) {
            return new Label(round.id(), source.name());
        }
        String key = target.target().keys().get(column);
        if (key != null) {
            return new Label(key, source.name());
        }
        Optional<Label> constant = find(source.constants(), column);
        if (constant.isPresent()) {
            return constant.get();
        }
        HubSettings.TaskColumn entry = settings.tasks().get(column);
        if (entry != null && entry.isConstant()) {
            return new Label(entry.source().text(), entry.source());
        }
        String own = sources.get(entry == null ? column : entry.source().text());
        if (own != null) {
            return entry == null
                    ? new Label(own, source.source())
                    : find(entry.labels(), own).orElse(new Label(own, entry.source()));
        }
        String example = allowed.all().iterator().next();
        if (allowed.all().size() == 1) {
            notes.add(source.source().describe() + " is submitted with " + column + " '" + example
                    + "', the only value that the hub takes for it");
            return new Label(example, source.source());
        }
        throw source.source()
                .invalid(
                        "nothing gives " + source.source().describe() + " a value in the hub's column '" + column + "'",
                        entry == null
                                ? "under 'tasks', give '" + column
                                        + "' a stratum, a swept parameter, 'case', or {value: " + example + "}"
                                : "it has no index " + entry.source().describe() + ", so write {from: "
                                        + source.source().text() + ", with: {" + column + ": " + example + "}}");
    }

    private static Optional<Label> find(MappingNode labels, String key) {
        return labels.find(key).map(node -> node.scalar("a label")).map(label -> new Label(label.text(), label));
    }
}
