package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.CsvTable;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.io.TextFiles;
import dev.horde.simulation.io.YamlReader;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.Stratum;
import dev.horde.simulation.model.reader.ModelReader;
import dev.horde.simulation.model.space.RasterMask;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Inlines the contents of the files that a sweep refers to. No later phase opens a file. */
final class FileInliner {
    private static final Pattern SBML = Pattern.compile("(?is).*\\.(xml|sbml)");
    private static final Pattern TABLE = Pattern.compile("(?is).*\\.(csv|tsv|txt)");

    /**
     * The file against which paths are resolved. It is null for a text that came from no file, which may not name any.
     */
    private final @Nullable Path file;

    private final DiagnosticCollector diagnostics;

    FileInliner(@Nullable Path file, DiagnosticCollector diagnostics) {
        this.file = file;
        this.diagnostics = diagnostics;
    }

    MappingNode inlineSweep(MappingNode written) {
        MappingNode sweep = importModel(written);
        MappingNode model =
                inlineModel(sweep.require("model", "{compartments: {X: 10}, flows: {decay: X -> @ 0.5 * X}}"));
        Map<String, Stratum> strata = Stratum.readAll(model.section("strata"));
        MappingNode parameters = model.section("parameters");
        UnaryOperator<Node> values = node -> node instanceof MappingNode entries
                ? entries.mapValues(entry -> parameters.entries().stream()
                        .filter(declared -> IndexedName.nameOf(declared.key()).equals(IndexedName.nameOf(entry.key())))
                        .findFirst()
                        .map(declared -> inlineTable(
                                entry.value(),
                                () -> IndexedName.selecting(
                                        entry.key(),
                                        IndexedName.declaring(declared.key(), strata)
                                                .dimensions())))
                        .orElse(entry.value()))
                : node;
        return sweep.with("model", model)
                .mapValue(
                        "space",
                        space -> space instanceof MappingNode keys
                                ? keys.mapValue(
                                        "regions",
                                        regions -> regions instanceof MappingNode all
                                                ? all.mapValues(entry -> inlineShapes(entry.value()))
                                                : regions)
                                : space)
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
                                ? kinds.with("rows", ParameterTableReader.design(read(path), parameters))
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

    private MappingNode inlineModel(Node node) {
        if (node instanceof ScalarNode path) {
            Path found = resolve(path);
            Node content = YamlReader.read(TextFiles.read(found, path.span(), diagnostics), diagnostics);
            // If the file is another sweep, its model is used.
            Node model = content instanceof MappingNode other
                            && other.find("model").orElse(path) instanceof MappingNode inner
                    ? inner
                    : content;
            return new FileInliner(found, diagnostics)
                    .inlineModel(model.mapping("a model, with keys such as 'compartments'"));
        }
        MappingNode model =
                node.mapping("a model, or the path of its file").requireKnownKeys("a model", ModelReader.KEYS);
        Map<String, Stratum> strata = Stratum.readAll(model.section("strata"));
        UnaryOperator<Node> tables = section -> section instanceof MappingNode entries
                ? entries.mapValues(
                        entry -> inlineTable(entry.value(), () -> IndexedName.declaring(entry.key(), strata)))
                : section;
        return model.mapValue("compartments", tables).mapValue("parameters", tables);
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
                    () -> ParameterTableReader.byGroup(read(path), indexedName.get(), path, diagnostics),
                    new ScalarNode("1", path.span()));
        }
        return value;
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
