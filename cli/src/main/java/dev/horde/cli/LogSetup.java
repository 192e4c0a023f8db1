package dev.horde.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;

/** Chooses the file to which Kafka and Flink log. log4j2.properties reads the choice when the first line is logged. */
final class LogSetup {
    private static final String FILE = "horde.log";
    private static final String LEVEL = "horde.log.level";

    private LogSetup() {}

    /** Logs to this file, for a cluster that has its own data folder. */
    static void toFile(Path file) {
        System.getProperties().putIfAbsent(FILE, file.toString());
        System.getProperties().putIfAbsent(LEVEL, "info");
    }

    /**
     * Logs only warnings, to a temporary file that is created only if there are any. This is for commands that have no
     * data folder.
     */
    static void toTemporaryFile() {
        System.getProperties()
                .putIfAbsent(
                        FILE,
                        Path.of(System.getProperty("java.io.tmpdir"), "horde-" + UUID.randomUUID() + ".log")
                                .toString());
        System.getProperties().putIfAbsent(LEVEL, "warn");
    }

    /** Deletes the temporary log after a command has succeeded. */
    static void deleteTemporaryLog() throws IOException {
        Path file = Path.of(System.getProperty(FILE, FILE));
        if (file.getFileName().toString().matches("horde-[-0-9a-f]{36}\\.log")) {
            Files.deleteIfExists(file);
        }
    }

    static String hint() {
        String file = System.getProperty(FILE);
        return file != null && Files.exists(Path.of(file)) ? "\nThe log is in " + file : "";
    }
}
