package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.CsvTable;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.PackedText;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.io.SweepCalendar;
import dev.horde.simulation.io.TableKeys;
import dev.horde.simulation.io.TextFiles;
import dev.horde.simulation.io.YamlReader;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.Stratum;
import dev.horde.simulation.model.reader.ModelReader;
import dev.horde.simulation.model.space.RasterMask;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Inlines the contents of the files that a sweep refers to. No later phase opens a file. */
final class FileInliner {
    private record InlinedModel(MappingNode keys, Map<String, Stratum> strata) {}

    private static final Pattern SBML = Pattern.compile("(?is).*\\.(xml|sbml)");
    private static final Pattern TABLE = Pattern.compile("(?is).*\\.(csv|tsv|txt)");

    /**
     * The file against which paths are resolved. It is null for a text that came from no file, which may not name any.
     */
    private final @Nullable Path file;

    private final DiagnosticCollector diagnostics;

    /** The long tables that have been decoded, by their paths as written. One often gives several values. */
    private final Map<String, Source> tables = new HashMap<>();

    FileInliner(@Nullable Path file, DiagnosticCollector diagnostics) {
        this.file = file;
        this.diagnostics = diagnostics;
    }

    MappingNode inlineSweep(MappingNode written) {
        MappingNode sweep = SweepCalendar.attachTo(importModel(written));
        InlinedModel model =
                inlineModel(sweep.require("model", "{compartments: {X: 10}, flows: {decay: X -> @ 0.5 * X}}"));
        MappingNode parameters = model.keys.section("parameters");
        Map<String, ScalarNode> declarations = new HashMap<>();
        for (MappingNode.Entry entry : parameters.entries()) {
            declarations.putIfAbsent(IndexedName.nameOf(entry.key()), entry.key());
        }
        UnaryOperator<Node> values = node -> node instanceof MappingNode entries
                ? entries.mapValues(entry -> {
                    ScalarNode declared = declarations.get(IndexedName.nameOf(entry.key()));
                    return declared == null
                            ? entry.value()
                            : inlineTable(
                                    entry.value(),
                                    () -> IndexedName.selecting(
                                            entry.key(),
                                            IndexedName.declaring(declared, model.strata)
                                                    .dimensions()));
                })
                : node;
        return sweep.with("model", model.keys)
                .mapValue(
                        "space",
                        space -> space instanceof MappingNode keys
                                ? keys.mapValue(
                                        "regions",
                                        regions -> regions instanceof MappingNode all
                                                ? all.mapValues(entry -> inlineShapes(entry.value()))
                                                : regions)
                                : space)
                .mapValue("data", data -> inlineData(data, sweep.section("observe"), model.strata))
                .mapValue("set", values)
                .mapValue(
                        "cases",
                        cases -> cases instanceof MappingNode all
                                ? all.mapValues(entry -> values.apply(entry.value()))
                                : cases)
                .mapValue(
                        "design",
                        design -> design instanceof MappingNode kinds
                                        && kinds.find("rows").orElse(kinds) instanceof ScalarNode path
                                ? kinds.with(
                                        "rows",
                                        NumericDateCheck.checked(
                                                path, ParameterTableReader.design(read(path), parameters), diagnostics))
                                : design);
    }

    /** If the sweep names an SBML file as its model, replaces that with the translated model. */
    private MappingNode importModel(MappingNode sweep) {
        if (!(sweep.find("model").orElse(sweep) instanceof ScalarNode path)
                || !SBML.matcher(path.text()).matches()) {
            return sweep;
        }
        Source source = TextFiles.read(resolve(path), path.span(), diagnostics);
        ModelImporter.Imported imported = ServiceLoader.load(ModelImporter.class, FileInliner.class.getClassLoader())
                .findFirst()
                .orElseThrow(() -> new InvalidInputException(
                        ErrorCode.SBML,
                        path.span(),
                        "reading SBML needs the library horde-sbml",
                        "add it to the class path"))
                .read(source, diagnostics);
        MappingNode with = sweep.with("model", imported.model());
        return sweep.has("outputs") ? with : with.with("outputs", imported.outputs());
    }

    private InlinedModel inlineModel(Node node) {
        if (node instanceof ScalarNode path) {
            Path found = resolve(path);
            SweepCalendar calendar = path.calendar();
            Node content =
                    YamlReader.read(TextFiles.read(found, Limits.SWEEP_BYTES, path.span(), diagnostics), diagnostics);
            // If the file is another sweep, its model is used.
            Node model = content instanceof MappingNode other
                            && other.find("model").orElse(path) instanceof MappingNode inner
                    ? inner
                    : content;
            return new FileInliner(found, diagnostics)
                    .inlineModel((calendar == null ? model : calendar.attach(model))
                            .mapping("a model, with keys such as 'compartments'"));
        }
        MappingNode model =
                node.mapping("a model, or the path of its file").requireKnownKeys("a model", ModelReader.KEYS);
        Map<String, Stratum> strata = new LinkedHashMap<>();
        MappingNode groups = model.section("strata").mapValues(entry -> inlineStratum(entry, strata));
        UnaryOperator<Node> values = section -> section instanceof MappingNode entries
                ? entries.mapValues(
                        entry -> inlineTable(entry.value(), () -> IndexedName.declaring(entry.key(), strata)))
                : section;
        return new InlinedModel(
                (strata.isEmpty() ? model : model.with("strata", groups))
                        .mapValue("compartments", values)
                        .mapValue("parameters", values)
                        .mapValue(
                                "inputs",
                                inputs -> inputs instanceof MappingNode all
                                        ? all.mapValues(entry -> inlineInput(entry, strata))
                                        : inputs),
                strata);
    }

    private Node inlineData(Node data, MappingNode observe, Map<String, Stratum> strata) {
        MappingNode keys = dataKeys(data);
        return keys.has("file")
                ? DataTableReader.read(keys, observe, strata, longTable(TableKeys.file(keys)), diagnostics)
                : keys;
    }

    /** The key {@code data} may be just the path of its file. */
    static MappingNode dataKeys(Node data) {
        return data instanceof ScalarNode path
                ? new MappingNode(List.of(), path.span()).with("file", path)
                : data.mapping("keys such as {file: cases.csv, time: date}");
    }

    private Node inlineInput(MappingNode.Entry entry, Map<String, Stratum> strata) {
        return entry.value() instanceof MappingNode keys && keys.has("file")
                ? diagnostics.attempt(
                        () -> SeriesTableReader.read(
                                IndexedName.declaring(entry.key(), strata), keys, this::longTable, diagnostics),
                        new MappingNode(List.of(), keys.span())
                                .with("at", "0")
                                .with("values", "1")
                                .with("outside", "hold"))
                : entry.value();
    }

    /** Adds a stratum to the others, and returns its groups as they stand in the sweep's text. */
    private Node inlineStratum(MappingNode.Entry entry, Map<String, Stratum> strata) {
        if (entry.value() instanceof MappingNode keys && !keys.has(PackedText.KEY)) {
            IndexedName.requireName(entry.key(), entry.name());
            Stratum stratum = StratumTableReader.read(entry.name(), keys, this::longTable, diagnostics);
            strata.put(entry.name(), stratum);
            return stratum.toNode(keys.span());
        }
        strata.put(entry.name(), Stratum.read(entry));
        return entry.value();
    }

    private Node inlineShapes(Node node) {
        if (node instanceof SequenceNode list) {
            return new SequenceNode(
                    list.items().stream().map(this::inlineShapes).toList(), list.span());
        }
        if (node instanceof MappingNode shape && shape.find("map").orElse(shape) instanceof ScalarNode path) {
            return RasterMask.encode(shape, TextFiles.bytes(resolve(path), path.span()));
        }
        return node;
    }

    private Node inlineTable(Node value, Supplier<IndexedName> indexedName) {
        if (value instanceof ScalarNode path && TABLE.matcher(path.text()).matches()) {
            return diagnostics.attempt(
                    () -> NumericDateCheck.checked(
                            path,
                            ParameterTableReader.byGroup(read(path), indexedName.get(), path, diagnostics),
                            diagnostics),
                    new ScalarNode("1", path.span()));
        }
        if (value instanceof MappingNode keys && (keys.has("file") || keys.has("value"))) {
            return diagnostics.attempt(
                    () -> {
                        IndexedName name = indexedName.get();
                        return namesLongTable(keys, name.freeDimensions())
                                ? LongTableReader.read(name, keys, this::longTable, diagnostics)
                                : value;
                    },
                    new ScalarNode("1", value.span()));
        }
        return value;
    }

    /**
     * Tells a long table from a mapping by label, whose stratum may have groups called file or value. A path that ends
     * in .csv is no expression, so it cannot be such a group's value.
     */
    private static boolean namesLongTable(MappingNode keys, List<Stratum> strata) {
        if (strata.isEmpty()) {
            return true;
        }
        Stratum first = strata.get(0);
        if (keys.find("file").orElse(keys) instanceof ScalarNode path
                && TABLE.matcher(path.text()).matches()) {
            return true;
        }
        return first.position(keys.has("file") ? "file" : "value") < 0;
    }

    private Source longTable(ScalarNode path) {
        return tables.computeIfAbsent(
                path.text(), text -> TextFiles.read(resolve(path), Limits.TABLE_BYTES, path.span(), diagnostics));
    }

    private CsvTable read(ScalarNode path) {
        return CsvTable.read(TextFiles.read(resolve(path), path.span(), diagnostics));
    }

    private Path resolve(ScalarNode path) {
        if (file == null) {
            throw new InvalidInputException(
                    ErrorCode.FILE,
                    path.span(),
                    "a sweep sent as text cannot name a file",
                    "write the contents in its place, or use 'horde submit'");
        }
        try {
            return file.resolveSibling(path.text().replace('\\', '/'));
        } catch (InvalidPathException e) {
            throw new InvalidInputException(
                    ErrorCode.FILE,
                    path.span(),
                    path.describe() + " has a character that a path on this system cannot have",
                    "rename the file");
        }
    }
}
