package dev.horde.output.tables;

import dev.horde.output.files.Directories;
import dev.horde.output.files.InvalidOutputException;
import dev.horde.simulation.analysis.fit.Fitter;
import dev.horde.simulation.analysis.stability.StabilityAnalysis;
import dev.horde.simulation.io.SystemErrors;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * The folder to which a command writes its files. They are staged in a hidden folder inside it, and replace an earlier
 * result only when all of them are complete. Files that Horde does not write are not touched.
 */
public final class OutputFolder implements AutoCloseable {
    public static final String SWEEP = "sweep-as-run.yaml";
    public static final String FITTED = "fitted-sweep.yaml";
    public static final String REPORT = "report.html";

    /**
     * All files that a result may have, so that no file of an earlier result remains next to a later one. The last file
     * marks the result as complete.
     */
    public static final List<String> RESULT = files(
            ResultTables.names().stream()
                    .flatMap(table -> Stream.of(table + ".csv", table + ".parquet"))
                    .toList(),
            SWEEP);

    public static final List<String> REPLAY =
            files(List.of("trajectory.csv", "field.csv", "positions.csv", "changes.csv"), "member.csv");
    public static final List<String> STABILITY =
            files(StabilityAnalysis.FILES.subList(1, StabilityAnalysis.FILES.size()), StabilityAnalysis.FILES.get(0));
    public static final List<String> FIT = files(Fitter.FILES, FITTED);

    public static final String SCORES = "scores.csv";

    private static final String STAGING_PREFIX = ".horde-partial-";

    private final Path folder;
    private final List<String> fileNames;
    private final Path staging;
    private final boolean created;
    private final FileChannel lock;

    /**
     * Opens a folder for one of the file lists above. It throws at once if the files cannot be written there, so that
     * no run is wasted.
     */
    public OutputFolder(Path folder, List<String> fileNames) {
        this.folder = folder;
        this.fileNames = fileNames;
        created = !Files.exists(folder);
        try {
            Files.createDirectories(folder);
            requireNoForeignFiles();
            deleteAbandonedStaging();
            staging = Files.createDirectory(folder.resolve(STAGING_PREFIX + UUID.randomUUID()));
            lock = Directories.tryLock(staging.resolve(".lock"))
                    .orElseThrow(() -> new IOException("its lock is taken"));
        } catch (IOException e) {
            throw new InvalidOutputException(
                    "Cannot write to the folder " + folder + ": " + SystemErrors.explain(e) + ".",
                    "Choose another with --out.");
        }
    }

    private static List<String> files(List<String> tables, String last) {
        return Stream.concat(tables.stream(), Stream.of(REPORT, last)).toList();
    }

    /** A folder under {@code results} that is named after the sweep. */
    public static Path defaultFor(String name) {
        String safe = name.replaceAll("[^A-Za-z0-9._-]+", "-").replaceAll("^[.-]+|[.-]+$", "");
        return Path.of("results", safe.isEmpty() ? "sweep" : safe.substring(0, Math.min(100, safe.length())));
    }

    public Path path() {
        return folder;
    }

    /** Returns a message that says where the files were written. */
    public String writtenMessage(List<String> files) {
        return "Wrote " + folder + File.separator + ": " + String.join(", ", files);
    }

    /** Returns the path at which to write a file before {@link #publish} is called. */
    public Path staged(String name) {
        return staging.resolve(name);
    }

    /** Whether {@link #publish} moves a file of this name into the folder. */
    public boolean publishes(String name) {
        return fileNames.contains(name);
    }

    public boolean holdsResult() {
        return Files.exists(folder.resolve(SWEEP));
    }

    /**
     * Moves the staged files into the folder, and returns their names. All old files are moved out before any new file
     * is moved in, so the two sets are never mixed.
     */
    public List<String> publish() throws IOException {
        List<String> names = fileNames;
        if (fileNames.contains(REPORT) && !fileNames.contains(SWEEP) && holdsResult()) {
            // The existing report belongs to the sweep's result, so the new report is named after the last file in its
            // own list.
            String report = fileNames.get(fileNames.size() - 1).replaceFirst("\\.\\w+$", ".html");
            Files.move(staged(REPORT), staged(report));
            names = fileNames.stream()
                    .map(name -> name.equals(REPORT) ? report : name)
                    .toList();
        }
        List<String> written =
                names.stream().filter(name -> Files.exists(staged(name))).toList();
        Path old = Files.createDirectory(staged("replaced"));
        for (int i = names.size() - 1; i >= 0; i--) {
            String name = names.get(i);
            if (Files.isRegularFile(folder.resolve(name))
                    && (written.contains(name) || Files.exists(old.resolve(names.get(names.size() - 1))))) {
                Files.move(folder.resolve(name), old.resolve(name), StandardCopyOption.ATOMIC_MOVE);
            }
        }
        for (String name : written) {
            Files.move(staged(name), folder.resolve(name), StandardCopyOption.ATOMIC_MOVE);
        }
        return written;
    }

    /**
     * If the folder holds no earlier result, a file with one of the output names belongs to the user, and may even be
     * this run's input.
     */
    private void requireNoForeignFiles() throws IOException {
        boolean earlier = Files.exists(folder.resolve(fileNames.get(fileNames.size() - 1)))
                || (fileNames.contains(SWEEP) && head(fileNames.get(0)).startsWith("scenario,engine,"));
        // A forecast that fits first may replace the files of a fit.
        earlier |= fileNames.contains(FITTED)
                && Files.exists(folder.resolve(FITTED))
                && fileNames.stream()
                        .filter(name -> !FIT.contains(name))
                        .noneMatch(name -> Files.exists(folder.resolve(name)));
        if (fileNames.contains(SCORES)) {
            // This file is the only one of its command, so nothing beside it shows that Horde wrote it.
            earlier = head(SCORES).matches("(?s)model,[^\\n]*,observed,wis,.*");
        }
        for (String name : fileNames) {
            if (!earlier
                    && Files.exists(folder.resolve(name))
                    && !(name.equals(REPORT) && head(name).contains("<title>Horde</title>"))) {
                throw new InvalidOutputException(
                        "The folder " + folder + " has a " + name
                                + " that is not from an earlier result, and it would be lost.",
                        "Move it, or choose another folder with --out.");
            }
        }
    }

    private String head(String name) throws IOException {
        if (!Files.isRegularFile(folder.resolve(name))) {
            return "";
        }
        try (InputStream in = Files.newInputStream(folder.resolve(name))) {
            return new String(in.readNBytes(1000), StandardCharsets.UTF_8);
        }
    }

    /** Deletes the staging folders that killed runs have left behind. */
    private void deleteAbandonedStaging() throws IOException {
        for (Path other : Directories.list(folder)) {
            if (other.getFileName().toString().startsWith(STAGING_PREFIX) && Files.exists(other.resolve(".lock"))) {
                Optional<FileChannel> free = Directories.tryLock(other.resolve(".lock"));
                if (free.isPresent()) {
                    free.get().close();
                    Directories.delete(other);
                }
            }
        }
    }

    @Override
    public void close() throws IOException {
        lock.close();
        Directories.delete(staging);
        if (created && Directories.list(folder).isEmpty()) {
            Files.deleteIfExists(folder);
        }
    }
}
