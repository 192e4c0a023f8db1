package dev.horde.output.hub;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.TextFiles;
import dev.horde.simulation.io.YamlReader;
import dev.horde.simulation.sweep.Overrides;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds a round in a hub's {@code tasks.json}, in versions 2 to 6 of the hubverse's schema. */
final class HubConfigReader {
    /** The ids that the hubverse allows in a file's name. None can lead out of a folder. */
    private static final Pattern ROUND_ID = Pattern.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}|[A-Za-z0-9_]+");

    private final Path file;
    private final MappingNode config;
    private final List<MappingNode> rounds;

    HubConfigReader(Path file) {
        this.file = file;
        config = readJson(file);
        rounds = HubJson.objects(config, "rounds");
    }

    HubRound round(@Nullable String wanted) {
        Map<String, MappingNode> byId = new LinkedHashMap<>();
        for (MappingNode round : rounds) {
            for (String id : idsOf(round)) {
                if (byId.put(id, round) != null && id.equals(wanted)) {
                    throw round.invalid("two rounds have the id " + id, HubJson.HINT);
                }
            }
        }
        String id = choose(wanted, List.copyOf(byId.keySet()));
        MappingNode round = byId.getOrDefault(id, config);
        if (!ROUND_ID.matcher(id).matches()) {
            throw round.invalid(
                    "the round's id '" + id + "' cannot be part of a file's name",
                    "a round's id is a date, or a word of letters, digits and underscores");
        }
        Optional<String> idColumn = idColumn(round);
        List<MappingNode> written = HubJson.objects(round, "model_tasks");
        return new HubRound(
                id,
                idColumn,
                written.stream()
                        .map(ModelTaskReader::read)
                        .filter(task -> idColumn.flatMap(task::values)
                                .map(values -> values.all().contains(id))
                                .orElse(true))
                        .toList(),
                new ColumnTypes(config).columnsOf(written),
                HubJson.texts(round.entry("derived_task_ids").isPresent() ? round : config, "derived_task_ids"),
                formats(round));
    }

    private String choose(@Nullable String wanted, List<String> ids) {
        if (ids.isEmpty()) {
            throw config.invalid("the hub has no round with an id", HubJson.HINT);
        }
        if (wanted == null) {
            if (ids.size() > 1) {
                throw new InvalidInputException(
                        ErrorCode.MISSING_KEY,
                        new Source(file.toString(), "").start(),
                        "the hub has " + ids.size() + " rounds, from " + Collections.min(ids) + " to "
                                + Collections.max(ids),
                        "choose one, as in --reference-date " + Collections.max(ids));
            }
            return ids.get(0);
        }
        ScalarNode id = Overrides.option("--reference-date", wanted);
        if (!ids.contains(id.text())) {
            List<String> sorted = ids.stream().sorted().toList();
            int next = -Collections.binarySearch(sorted, id.text()) - 1;
            throw id.invalid(
                    id.describe() + " is not a round of " + file,
                    "choose one that it has, such as "
                            + NameSuggestions.list(
                                    sorted.subList(Math.max(0, next - 1), Math.min(sorted.size(), next + 1))));
        }
        return id.text();
    }

    private static Optional<String> idColumn(MappingNode round) {
        return HubJson.require(round, "round_id_from_variable")
                        .scalar("true or false")
                        .asBoolean()
                ? Optional.of(HubJson.text(round, "round_id"))
                : Optional.empty();
    }

    private static List<String> idsOf(MappingNode round) {
        Optional<String> column = idColumn(round);
        if (column.isEmpty()) {
            return List.of(HubJson.text(round, "round_id"));
        }
        List<String> ids = new ArrayList<>();
        for (MappingNode task : HubJson.objects(round, "model_tasks")) {
            ids.addAll(HubJson.allowed(task.section("task_ids").section(column.get()))
                    .all());
        }
        return ids.stream().distinct().toList();
    }

    /** A round's own formats replace those of the hub, which are in {@code admin.json}. */
    private List<String> formats(MappingNode round) {
        Path admin = file.resolveSibling("admin.json");
        return HubJson.texts(
                round.has("file_format") || !Files.isRegularFile(admin) ? round : readJson(admin), "file_format");
    }

    private static MappingNode readJson(Path path) {
        DiagnosticCollector diagnostics = new DiagnosticCollector();
        Source source = TextFiles.read(path, new Source(path.toString(), "").start(), diagnostics);
        // The errors that the reader collects and does not throw are advice for YAML that people write.
        Node root = YamlReader.read(source, diagnostics);
        if (root instanceof MappingNode object) {
            return object;
        }
        throw root.invalid("this is not a JSON object", HubJson.HINT);
    }
}
