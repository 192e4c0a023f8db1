package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.experiment.ObservedDataReader;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.io.TextFiles;
import dev.horde.simulation.io.YamlReader;
import dev.horde.simulation.language.IndexedName;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The command-line overrides of a sweep file. Values stay as text, so that they are parsed and validated like the
 * file's own.
 *
 * @param settings each is {@code name=value}, where the value is a number or, to sweep it, a list or a range
 * @param keep entries for the key {@code keep}
 */
public record Overrides(
        @Nullable String members,
        @Nullable String seed,
        List<String> engines,
        List<String> settings,
        Map<String, String> keep) {
    public static final Overrides NONE = new Overrides(null, null, List.of(), List.of(), Map.of());

    MappingNode apply(MappingNode file, DiagnosticCollector diagnostics) {
        MappingNode changed = file;
        if (members != null) {
            changed = changed.with("members", option("--members", members));
        }
        if (seed != null) {
            changed = changed.with("seed", option("--seed", seed));
        }
        if (!engines.isEmpty()) {
            changed = changed.with(
                    "engine",
                    new SequenceNode(
                            engines.stream()
                                    .<Node>map(engine -> option("--engine", engine))
                                    .toList(),
                            file.span()));
        }
        for (Map.Entry<String, String> entry : new TreeMap<>(keep).entrySet()) {
            changed = changed.with(
                    "keep",
                    changed.section("keep").with(entry.getKey(), option("--keep-" + entry.getKey(), entry.getValue())));
        }
        for (String setting : settings) {
            changed = set(changed, option("--set", setting), diagnostics);
        }
        return changed;
    }

    /** Returns a sweep file as it was written, with another table under {@code data}. The path starts from here. */
    public static MappingNode withData(MappingNode written, Path table) {
        MappingNode keys = dataKeys(written);
        ScalarNode path =
                new ScalarNode(table.toAbsolutePath().toString(), new Source("--data", table.toString()).whole());
        return written.with(
                "data", keys.without(List.of(ObservedDataReader.SERIES)).with("file", path));
    }

    /** The keys under {@code data} in a file as it was written. They are none if it has no data. */
    public static MappingNode dataKeys(MappingNode written) {
        return written.find("data").map(FileInliner::dataKeys).orElse(new MappingNode(List.of(), written.span()));
    }

    /** Wraps an option's value as a node, so that it is parsed and validated like a value in a file. */
    public static ScalarNode option(String name, String value) {
        Source source = TextFiles.normalise(name, value.strip());
        if (source.text().isEmpty()) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE, source.start(), "the value is empty", "give one, or leave the option out");
        }
        return new ScalarNode(source.text(), source.whole());
    }

    /**
     * Applies one {@code --set}. It overrides every other value that the file gives the parameter. A parameter that was
     * swept keeps its column.
     */
    private static MappingNode set(MappingNode file, ScalarNode setting, DiagnosticCollector diagnostics) {
        int sign = setting.text().indexOf('=');
        if (sign < 1 || sign == setting.text().length() - 1) {
            throw setting.unexpected("name=value");
        }
        ScalarNode key = new ScalarNode(setting.text().substring(0, sign).strip(), setting.spanOf(0, sign));
        String text = setting.text().substring(sign + 1).strip();
        Node value = text.matches("(?s)[\\[{].*")
                ? YamlReader.read(new Source("--set " + key.text(), text), diagnostics)
                : new ScalarNode(text, setting.spanOf(sign + 1, setting.text().length()));
        UnaryOperator<Node> dropping = node -> node instanceof MappingNode entries
                ? entries.without(entries.entries().stream()
                        .filter(e -> e.name().equals(key.text())
                                || IndexedName.nameOf(e.key()).equals(key.text()))
                        .map(MappingNode.Entry::name)
                        .toList())
                : node;
        MappingNode changed = file.mapValue(
                        "uncertain",
                        node -> dropping.apply(
                                node instanceof MappingNode all
                                        ? all.mapValue(UncertainParameter.TOGETHER, dropping)
                                        : node))
                .mapValue("fit", node -> node instanceof MappingNode fit ? fit.mapValue("parameters", dropping) : node)
                .mapValue("set", dropping)
                .mapValue(
                        "cases",
                        cases -> cases instanceof MappingNode all
                                ? all.mapValues(entry -> dropping.apply(entry.value()))
                                : cases);
        if (file.section("sweep").has(key.text())) {
            return changed.with("sweep", changed.section("sweep").with(key.text(), value));
        }
        String section = value instanceof ScalarNode ? "set" : "sweep";
        return changed.with(
                section,
                new MappingNode(
                        Stream.concat(
                                        changed.section(section).entries().stream(),
                                        Stream.of(new MappingNode.Entry(key, value)))
                                .toList(),
                        file.span()));
    }
}
