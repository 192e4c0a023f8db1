package dev.horde.simulation.sweep;

import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SweepCalendar;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The key {@code hub}, which says how a sweep's results become the rows of a hubverse hub's file. Names keep their
 * source locations, because most of them can be checked only against the hub's own rules.
 *
 * @param tasks where the values of each task column come from, by the column's name
 * @param types the optional output types to write; if empty, all that the hub takes and the sweep can give
 * @param horizonZero the date of horizon 0, or its distance in days from the round's reference date
 * @param roundsValues whether values are rounded where the hub takes only integers
 */
public record HubSettings(
        ScalarNode model,
        List<Target> targets,
        Map<String, TaskColumn> tasks,
        Optional<ScalarNode> format,
        Optional<List<ScalarNode>> types,
        Optional<ScalarNode> horizonZero,
        boolean roundsValues) {
    /** The source of a task column whose values are the names of the cases. */
    public static final String CASE = "case";

    private static final String EXAMPLE = "{model: team-model, targets: {wk inc flu hosp: admissions}}";
    private static final Pattern MODEL_ID = Pattern.compile("[A-Za-z0-9_]+-[A-Za-z0-9_]+");

    /**
     * An output or a metric that stands for one of the hub's targets. A target may have several.
     *
     * @param constants the values that task columns have for this source alone
     */
    public record Target(ScalarNode name, ScalarNode source, MappingNode constants) {}

    /**
     * The source of a task column's values.
     *
     * @param source the constant itself, or the name of a stratum, of a swept parameter or {@link #CASE}
     * @param labels the hub's spelling of those labels that the sweep spells differently
     * @param omitted the labels that are not submitted
     */
    public record TaskColumn(
            ScalarNode name, ScalarNode source, boolean isConstant, MappingNode labels, List<ScalarNode> omitted) {}

    /** Returns a sweep's settings. It throws if the sweep has none. */
    public static HubSettings of(Sweep sweep) {
        return sweep.experiment()
                .get(SweepKeys.HUB)
                .orElseThrow(() -> sweep.file().missingKey("hub", EXAMPLE));
    }

    /** Reads the settings from the tree of a whole sweep file, whose other keys need not be valid yet. */
    public static HubSettings of(MappingNode file) {
        file.require("hub", EXAMPLE);
        return read(file.section("hub"));
    }

    static HubSettings read(MappingNode hub) {
        hub.requireKnownKeys(
                "hub", List.of("model", "targets", "tasks", "format", "types", "horizon_zero", "round_values"));
        Map<String, TaskColumn> tasks = new LinkedHashMap<>();
        hub.section("tasks").entries().forEach(entry -> tasks.put(entry.name(), readTaskColumn(entry)));
        return new HubSettings(
                readModel(hub.require("model", "team-model")),
                readTargets(hub.require("targets", "{wk inc flu hosp: admissions}")),
                Collections.unmodifiableMap(tasks),
                hub.find("format").map(node -> word(node, "a file format", List.of("csv", "parquet"))),
                hub.find("types").map(HubSettings::readTypes),
                hub.find("horizon_zero").map(HubSettings::readHorizonZero),
                hub.find("round_values")
                        .map(node -> node.scalar("true or false").asBoolean())
                        .orElse(false));
    }

    private static ScalarNode readModel(Node node) {
        ScalarNode model = node.scalar("a model id such as team-model");
        if (!MODEL_ID.matcher(model.text()).matches()) {
            throw model.invalid(
                    model.describe() + " is not a model id that hubs take",
                    "write team-model, with one hyphen between two words of letters, digits and underscores");
        }
        return model;
    }

    private static List<Target> readTargets(Node node) {
        String expected = "the hub's targets with their outputs, such as {wk inc flu hosp: admissions}";
        MappingNode targets = node.mapping(expected);
        if (targets.entries().isEmpty()) {
            throw node.unexpected(expected);
        }
        return targets.entries().stream()
                .flatMap(entry -> {
                    if (entry.value().items().isEmpty()) {
                        throw entry.value().unexpected("an output or a metric");
                    }
                    return entry.value().items().stream().map(item -> readTarget(entry.key(), item));
                })
                .toList();
    }

    private static Target readTarget(ScalarNode name, Node node) {
        if (!(node instanceof MappingNode keys)) {
            return new Target(name, node.scalar("an output or a metric"), new MappingNode(List.of(), node.span()));
        }
        keys.requireKnownKeys("a target", List.of("from", "with"));
        return new Target(
                name, keys.require("from", "national").scalar("an output or a metric"), labels(keys.section("with")));
    }

    private static TaskColumn readTaskColumn(MappingNode.Entry entry) {
        String expected = "a stratum, a swept parameter or 'case'";
        MappingNode none = new MappingNode(List.of(), entry.value().span());
        if (!(entry.value() instanceof MappingNode keys)) {
            return new TaskColumn(entry.key(), entry.value().scalar(expected), false, none, List.of());
        }
        if (keys.has("value")) {
            keys.requireKnownKeys("a constant task column", List.of("value"));
            return new TaskColumn(entry.key(), keys.require("value", "US").scalar("a label"), true, none, List.of());
        }
        keys.requireKnownKeys("a task column", List.of("from", "labels", "omit", "value"));
        return new TaskColumn(
                entry.key(),
                keys.require("from", "state").scalar(expected),
                false,
                labels(keys.section("labels")),
                keys.find("omit").map(Node::items).orElse(List.of()).stream()
                        .map(label -> label.scalar("a label"))
                        .toList());
    }

    private static MappingNode labels(MappingNode entries) {
        return entries.mapValues(entry -> entry.value().scalar("a label"));
    }

    private static List<ScalarNode> readTypes(Node node) {
        return node.items().stream()
                .map(item ->
                        word(item, "an output type that Horde writes", List.of("mean", "median", "quantile", "sample")))
                .toList();
    }

    private static ScalarNode readHorizonZero(Node node) {
        String expected = "a date, or a whole number of days from the reference date";
        ScalarNode text = node.scalar(expected);
        if (SweepCalendar.isoDate(text).isEmpty() && !text.text().matches("[-+]?[0-9]{1,4}")) {
            throw text.unexpected(expected);
        }
        return text;
    }

    private static ScalarNode word(Node node, String what, List<String> words) {
        ScalarNode word = node.scalar(what);
        word.oneOf(what, words);
        return word;
    }
}
