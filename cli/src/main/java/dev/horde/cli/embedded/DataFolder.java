package dev.horde.cli.embedded;

import dev.horde.client.error.RefusedException;
import dev.horde.output.files.Directories;
import dev.horde.simulation.io.SystemErrors;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The folder in which an embedded cluster keeps its topics, checkpoints and log. Only one process at a time may use it.
 */
public final class DataFolder implements Closeable {
    /** The name of a marker file, which gives the version of the layout and shows that Horde manages the folder. */
    private static final String FORMAT_MARKER = "horde-data-1";

    private static final String LOCK = "lock";
    private static final String ADDRESS = "bootstrap-server";

    private enum Lifetime {
        TEMPORARY,
        PERMANENT
    }

    private final Path root;
    private final boolean temporary;
    private final FileChannel lock;

    private DataFolder(Path root, Lifetime lifetime) throws IOException {
        this.root = root.toAbsolutePath();
        temporary = lifetime == Lifetime.TEMPORARY;
        Files.createDirectories(root);
        List<String> present = Directories.list(root).stream()
                .map(path -> path.getFileName().toString())
                .filter(name -> !name.startsWith(".") && !name.equals("lost+found"))
                .toList();
        if (!present.isEmpty() && !present.contains(FORMAT_MARKER)) {
            boolean newerFormat = present.stream().anyMatch(name -> name.matches("horde-data-\\d+"));
            throw new RefusedException(
                    newerFormat
                            ? root + " was written by a later version of Horde."
                            : root + " holds other files. Give --data an empty folder, or one that Horde made.");
        }
        Files.write(root.resolve(FORMAT_MARKER), new byte[0]);
        lock = Directories.tryLock(root.resolve(LOCK))
                .orElseThrow(() -> new RefusedException("The data folder " + root
                        + " is in use by another Horde process. Stop that one, submit to it, or give another --data."));
        Files.deleteIfExists(root.resolve(ADDRESS));
        Directories.delete(scratch());
        Files.createDirectories(scratch());
    }

    /** Opens and locks a folder. If the path is null, it creates a temporary folder that is deleted on close. */
    public static DataFolder open(@Nullable Path path) {
        try {
            return path == null
                    ? new DataFolder(Files.createTempDirectory("horde-"), Lifetime.TEMPORARY)
                    : new DataFolder(path, Lifetime.PERMANENT);
        } catch (IOException e) {
            throw new RefusedException("Cannot use " + (path == null ? "a temporary folder" : path) + " for data: "
                    + SystemErrors.explain(e) + ". Choose another with --data.");
        }
    }

    /** Returns the broker address of the process that is using the folder, if there is one. */
    public static Optional<String> runningBrokerAddress(Path root) throws IOException {
        if (!Files.exists(root.resolve(ADDRESS))) {
            return Optional.empty();
        }
        Optional<FileChannel> free = Directories.tryLock(root.resolve(LOCK));
        if (free.isPresent()) {
            free.get().close();
            return Optional.empty();
        }
        return Optional.of(Files.readString(root.resolve(ADDRESS)).strip());
    }

    void writeBrokerAddress(String bootstrapServer) throws IOException {
        Files.move(
                Files.writeString(scratch().resolve(ADDRESS), bootstrapServer + "\n"),
                root.resolve(ADDRESS),
                StandardCopyOption.ATOMIC_MOVE);
    }

    public boolean isTemporary() {
        return temporary;
    }

    public Path log() {
        return root.resolve("horde.log");
    }

    Path kafka() {
        return root.resolve("kafka");
    }

    Path checkpoints() {
        return root.resolve("checkpoints");
    }

    Path scratch() {
        return root.resolve("tmp");
    }

    /** Returns the last completed checkpoint, and deletes the checkpoint folders of all other runs of the job. */
    Optional<Path> lastCheckpoint() throws IOException {
        List<Path> complete = new ArrayList<>();
        for (Path job : Directories.list(checkpoints())) {
            Directories.list(job).stream()
                    .filter(path -> path.getFileName().toString().matches("chk-\\d+")
                            && Files.exists(path.resolve("_metadata")))
                    .forEach(complete::add);
        }
        Optional<Path> last = complete.stream()
                .max(Comparator.comparingLong(
                        path -> Long.parseLong(path.getFileName().toString().substring("chk-".length()))));
        for (Path job : Directories.list(checkpoints())) {
            if (last.filter(path -> path.startsWith(job)).isEmpty()) {
                Directories.delete(job);
            }
        }
        return last;
    }

    @Override
    public void close() throws IOException {
        try (lock) {
            Files.deleteIfExists(root.resolve(ADDRESS));
            Directories.delete(scratch());
        }
        if (temporary) {
            Directories.delete(root);
        }
    }
}
