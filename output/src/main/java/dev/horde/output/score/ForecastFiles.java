package dev.horde.output.score;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Source;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds a hub's files in folders, and the model that a file's name stands for. */
final class ForecastFiles {
    private static final Pattern HUB_NAME =
            Pattern.compile("(?:[0-9]{4}-[0-9]{2}-[0-9]{2}|\\w+)-(\\w+-\\w+)(?:\\.\\w+)?\\.(?:csv|parquet)");

    /** A file such as 2026-11-21.csv has three parts too, but names no model. */
    private static final Pattern DATE_NAME = Pattern.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}\\..*");

    private ForecastFiles() {}

    /** Returns each file once. A folder stands for the files below it that are named as hubs name them. */
    static List<Path> expand(List<Path> paths, DiagnosticCollector diagnostics) throws IOException {
        Map<Path, Path> files = new LinkedHashMap<>();
        for (Path path : paths) {
            for (Path file : Files.isDirectory(path) ? below(path, diagnostics) : List.of(path)) {
                files.putIfAbsent(file.toAbsolutePath().normalize(), file);
            }
        }
        return List.copyOf(files.values());
    }

    /** Returns {@code team-model} for {@code ROUND-team-model.csv}, and otherwise the name without dates and extension. */
    static String modelOf(Path file) {
        String name = String.valueOf(file.getFileName());
        Matcher parts = HUB_NAME.matcher(name);
        if (hasHubName(file) && parts.matches()) {
            return parts.group(1);
        }
        String stem = name.replaceFirst("\\.[^.]*$", "").replaceAll("[-_]?[0-9]{4}-[0-9]{2}-[0-9]{2}[-_]?", "");
        return stem.isEmpty() ? "forecast" : stem;
    }

    private static boolean hasHubName(Path file) {
        String name = String.valueOf(file.getFileName());
        return HUB_NAME.matcher(name).matches() && !DATE_NAME.matcher(name).matches();
    }

    private static List<Path> below(Path folder, DiagnosticCollector diagnostics) throws IOException {
        List<Path> tables;
        try (Stream<Path> all = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            tables = all.filter(Files::isRegularFile)
                    .filter(file -> file.toString().matches("(?s).*\\.(csv|parquet|arrow)"))
                    .filter(file -> !isHidden(folder.relativize(file)))
                    .sorted()
                    .toList();
        }
        List<Path> files = tables.stream().filter(ForecastFiles::hasHubName).toList();
        if (files.isEmpty()) {
            throw new InvalidInputException(
                    ErrorCode.FILE,
                    new Source(folder.toString(), "").start(),
                    "the folder has no file with a name like 2026-11-21-team-model.csv",
                    "name the files themselves");
        }
        if (files.size() < tables.size()) {
            diagnostics.note(folder + ": skipped " + NumberText.counted(tables.size() - files.size(), "table")
                    + " without a name like ROUND-team-model.csv or .parquet");
        }
        return files;
    }

    private static boolean isHidden(Path relative) {
        for (Path part : relative) {
            if (part.toString().startsWith(".")) {
                return true;
            }
        }
        return false;
    }
}
