package dev.horde.output.files;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Utilities for listing, deleting and locking directories. */
public final class Directories {
    /**
     * The locks that this process holds. Closing any channel to a file releases all of the process's locks on that
     * file, so these files must not be opened again.
     */
    private static final Map<Path, FileChannel> HELD_LOCKS = new HashMap<>();

    private Directories() {}

    /** Returns the sorted entries of a folder, or an empty list if the folder does not exist. */
    public static List<Path> list(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            return List.of();
        }
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.sorted().toList();
        }
    }

    /** Deletes a file or folder recursively. Symbolic links are removed, never followed. */
    public static void delete(Path path) throws IOException {
        if (!Files.isSymbolicLink(path)) {
            for (Path entry : list(path)) {
                delete(entry);
            }
        }
        Files.deleteIfExists(path);
    }

    /**
     * Takes a file lock, which lasts until the channel is closed or the process ends for any reason. Returns empty if
     * the lock is already held.
     */
    public static synchronized Optional<FileChannel> tryLock(Path file) throws IOException {
        Path real = file.toAbsolutePath().resolveSibling(".").toRealPath().resolve(file.getFileName());
        HELD_LOCKS.values().removeIf(channel -> !channel.isOpen());
        if (HELD_LOCKS.containsKey(real)) {
            return Optional.empty();
        }
        FileChannel channel = FileChannel.open(real, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        if (channel.tryLock() == null) {
            channel.close();
            return Optional.empty();
        }
        HELD_LOCKS.put(real, channel);
        return Optional.of(channel);
    }
}
