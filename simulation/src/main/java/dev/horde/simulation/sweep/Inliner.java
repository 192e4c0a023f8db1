package dev.horde.simulation.sweep;

import dev.horde.simulation.input.Code;
import dev.horde.simulation.input.CsvTable;
import dev.horde.simulation.input.Mapping;
import dev.horde.simulation.input.Node;
import dev.horde.simulation.input.Problems;
import dev.horde.simulation.input.Refusal;
import dev.horde.simulation.input.Scalar;
import dev.horde.simulation.input.Sequence;
import dev.horde.simulation.input.Source;
import dev.horde.simulation.input.TextFiles;
import dev.horde.simulation.input.YamlReader;
import dev.horde.simulation.language.Head;
import dev.horde.simulation.language.Stratum;
import dev.horde.simulation.model.ModelReader;
import dev.horde.simulation.space.MapFile;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Puts the files that a sweep names into it. Nothing after this opens a path. */
final class Inliner {
    private static final Pattern SBML = Pattern.compile("(?is).*\\.(xml|sbml)");
    private static final Pattern TABLE = Pattern.compile("(?is).*\\.(csv|tsv|txt)");

    /** Paths start from here. Null for a text that came from no file, and so may name none. */
    private final @Nullable Path file;

    private final Problems problems;

    Inliner(@Nullable Path file, Problems problems) {
        this.file = file;
        this.problems = problems;
    }

    Mapping sweep(Mapping written) {
        Mapping sweep = imported(written);
        Mapping model = model(sweep.require("model", "{compartments: {X: 10}, flows: {decay: X -> @ 0.5 * X}}"));
        Map<String, Stratum> strata = Stratum.readAll(model.section("strata"));
        Mapping parameters = model.section("parameters");
        UnaryOperator<Node> values = node -> node instanceof Mapping entries
                ? entries.changingAll(entry -> parameters.entries().stream()
                        .filter(declared -> Head.nameOf(declared.key()).equals(Head.nameOf(entry.key())))
                        .findFirst()
                        .map(declared -> table(
                                entry.value(),
                                () -> Head.selecting(
                                        entry.key(),
                                        Head.declaring(declared.key(), strata).dimensions())))
                        .orElse(entry.value()))
                : node;
        return sweep.with("model", model)
                .changing(
                        "space",
                        space -> space instanceof Mapping keys
                                ? keys.changing(
                                        "regions",
                                        regions -> regions instanceof Mapping all
                                                ? all.changingAll(entry -> shapes(entry.value()))
                                                : regions)
                                : space)
                .changing("set", values)
                .changing(
                        "cases",
                        cases -> cases instanceof Mapping all
                                ? all.changingAll(entry -> values.apply(entry.value()))
                                : cases)
                .changing(
                        "design",
                        design -> design instanceof Mapping kinds
                                        && kinds.find("rows").orElse(kinds) instanceof Scalar path
                                ? kinds.with("rows", Tables.design(read(path), parameters))
                                : design);
    }

    /** The sweep with a model in another format translated. */
    private Mapping imported(Mapping sweep) {
        if (!(sweep.find("model").orElse(sweep) instanceof Scalar path)
                || !SBML.matcher(path.text()).matches()) {
            return sweep;
        }
        Source source = TextFiles.read(resolve(path), path.span(), problems);
        Importer.Imported imported = ServiceLoader.load(Importer.class, Inliner.class.getClassLoader())
                .findFirst()
                .orElseThrow(() -> new Refusal(
                        Code.SBML,
                        path.span(),
                        "reading SBML needs the library horde-sbml",
                        "add it to the class path"))
                .read(source, problems);
        Mapping with = sweep.with("model", imported.model());
        return sweep.has("outputs") ? with : with.with("outputs", imported.outputs());
    }

    private Mapping model(Node node) {
        if (node instanceof Scalar path) {
            Path found = resolve(path);
            Node content = YamlReader.read(TextFiles.read(found, path.span(), problems), problems);
            // Another sweep file lends its model.
            Node model = content instanceof Mapping other && other.find("model").orElse(path) instanceof Mapping inner
                    ? inner
                    : content;
            return new Inliner(found, problems).model(model.mapping("a model, with keys such as 'compartments'"));
        }
        Mapping model = node.mapping("a model, or the path of its file").only("a model", ModelReader.KEYS);
        Map<String, Stratum> strata = Stratum.readAll(model.section("strata"));
        UnaryOperator<Node> tables = section -> section instanceof Mapping entries
                ? entries.changingAll(entry -> table(entry.value(), () -> Head.declaring(entry.key(), strata)))
                : section;
        return model.changing("compartments", tables).changing("parameters", tables);
    }

    private Node shapes(Node node) {
        if (node instanceof Sequence list) {
            return new Sequence(list.items().stream().map(this::shapes).toList(), list.span());
        }
        if (node instanceof Mapping shape && shape.find("map").orElse(shape) instanceof Scalar path) {
            return MapFile.inPlace(shape, TextFiles.bytes(resolve(path), path.span()));
        }
        return node;
    }

    private Node table(Node value, Supplier<Head> head) {
        if (value instanceof Scalar path && TABLE.matcher(path.text()).matches()) {
            return problems.attempt(
                    () -> Tables.byGroup(read(path), head.get(), path, problems), new Scalar("1", path.span()));
        }
        return value;
    }

    private CsvTable read(Scalar path) {
        return CsvTable.read(TextFiles.read(resolve(path), path.span(), problems));
    }

    private Path resolve(Scalar path) {
        if (file == null) {
            throw new Refusal(
                    Code.FILE,
                    path.span(),
                    "a sweep sent as text cannot name a file",
                    "write the contents in its place, or use 'horde submit'");
        }
        try {
            return file.resolveSibling(path.text().replace('\\', '/'));
        } catch (InvalidPathException e) {
            throw new Refusal(
                    Code.FILE,
                    path.span(),
                    path.describe() + " is not a path here: " + e.getReason(),
                    "rename the file");
        }
    }
}
