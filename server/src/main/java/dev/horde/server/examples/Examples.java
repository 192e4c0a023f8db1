package dev.horde.server.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.horde.client.error.RefusedException;
import dev.horde.output.json.Json;
import dev.horde.output.json.JsonObject;
import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.io.YamlWriter;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The example sweeps, which the build puts in the jar. */
public final class Examples {
    private static final Pattern FILE_REFERENCE = Pattern.compile("[\\w./-]+\\.(yaml|csv|png|xml)\\b");
    private static final Lazy<Path> FOLDER = new Lazy<>(Examples::open);

    /** An example. {@code description} is the first sentence of its opening comment. */
    public record Example(String name, String description) {
        public Json toJson() {
            return new JsonObject().put("name", name).put("about", description);
        }
    }

    private Examples() {}

    /** Returns all examples. The general ones, which are not in a subfolder, come first. */
    public static List<Example> list() throws IOException {
        List<Example> examples = new ArrayList<>();
        try (Stream<Path> files = Files.walk(FOLDER.get())) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".yaml")).toList()) {
                String name = FOLDER.get()
                        .relativize(file)
                        .toString()
                        .replace('\\', '/')
                        .replaceFirst("\\.yaml$", "");
                if (!name.startsWith("models/")) {
                    examples.add(new Example(
                            name,
                            openingComment(file)
                                    .lines()
                                    .map(line -> line.substring(1).strip())
                                    .collect(Collectors.joining(" "))
                                    .replaceFirst("(?<=[.?])\\s+\\p{Lu}.*", "")));
                }
            }
        }
        examples.sort(Comparator.comparing((Example example) -> example.name.contains("/"))
                .thenComparing(Example::name));
        return examples;
    }

    /** Returns the text of an example, with the files that it refers to inlined. */
    public static String selfContainedText(String name) throws IOException {
        Path file = find(name);
        String text = Files.readString(file);
        return referencedFiles(file, text.replaceAll("#.*", "")).isEmpty()
                ? text
                : openingComment(file)
                        + YamlWriter.write(
                                SweepReader.read(file, Overrides.NONE).file().without(List.of("version")));
    }

    /**
     * Copies an example to {@code target}, and the files that it refers to into a folder next to it. Returns the paths
     * of all files written.
     */
    public static List<Path> copy(String name, Path target) throws IOException {
        Path file = find(name);
        String folder =
                target.getFileName().toString().replaceFirst("\\.[^.]*$", "").replaceAll("[^\\w.-]", "-") + "-files";
        Map<Path, byte[]> files = new LinkedHashMap<>();
        collectFiles(file, target, target.resolveSibling(folder), folder + "/", files);
        return write(files);
    }

    /** Throws if any of the files already exists. */
    private static List<Path> write(Map<Path, byte[]> files) throws IOException {
        files.keySet().stream().filter(Files::exists).findFirst().ifPresent(file -> {
            throw new RefusedException(file + " exists already, and is left as it is. Give another name.");
        });
        for (Map.Entry<Path, byte[]> file : files.entrySet()) {
            Files.createDirectories(
                    requireNonNull(file.getKey().toAbsolutePath().getParent()));
            Files.write(file.getKey(), file.getValue(), StandardOpenOption.CREATE_NEW);
        }
        return List.copyOf(files.keySet());
    }

    private static void collectFiles(Path file, Path target, Path folder, String prefix, Map<Path, byte[]> files)
            throws IOException {
        files.put(target, Files.readAllBytes(file));
        if (file.toString().endsWith(".yaml")) {
            String text = Files.readString(file);
            for (String name : referencedFiles(file, text)) {
                Path other = file.resolveSibling(name).normalize();
                collectFiles(other, folder.resolve(other.getFileName().toString()), folder, "", files);
                text = text.replace(name, prefix + other.getFileName());
            }
            files.put(target, text.getBytes(UTF_8));
        }
    }

    private static List<String> referencedFiles(Path file, String text) {
        return FILE_REFERENCE
                .matcher(text)
                .results()
                .map(MatchResult::group)
                .distinct()
                .filter(name -> !file.resolveSibling(name).normalize().equals(file)
                        && Files.isRegularFile(file.resolveSibling(name).normalize()))
                .toList();
    }

    private static Path find(String given) throws IOException {
        String name = given.replaceFirst("^examples/", "").replaceFirst("\\.yaml$", "");
        List<String> names = list().stream().map(Example::name).toList();
        if (!names.contains(name)) {
            throw new RefusedException("There is no example '" + Diagnostic.sanitize(given) + "'"
                    + NameSuggestions.didYouMean(name, names)
                            .map(guess -> "; " + guess)
                            .orElse(".") + " 'horde examples' lists them.");
        }
        return FOLDER.get().resolve(name + ".yaml");
    }

    private static String openingComment(Path file) throws IOException {
        return Files.readString(file)
                .lines()
                .takeWhile(line -> line.startsWith("#"))
                .map(line -> line + "\n")
                .collect(Collectors.joining());
    }

    private static Path open() {
        try {
            Path code = Path.of(Examples.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation()
                    .toURI());
            return (Files.isDirectory(code)
                            ? code
                            : FileSystems.newFileSystem(code).getPath("/"))
                    .resolve("dev/horde/examples");
        } catch (IOException | URISyntaxException e) {
            throw new IllegalStateException("the examples cannot be opened", e);
        }
    }
}
