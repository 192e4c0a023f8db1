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

    /** For a cluster with a data folder of its own. */
    static void to(Path file) {
        System.getProperties().putIfAbsent(FILE, file.toString());
        System.getProperties().putIfAbsent(LEVEL, "info");
    }

    /** For commands that have no folder: warnings only, in a file that exists only if there are any. */
    static void toTemporaryFile() {
        System.getProperties()
                .putIfAbsent(
                        FILE,
                        Path.of(System.getProperty("java.io.tmpdir"), "horde-" + UUID.randomUUID() + ".log")
                                .toString());
        System.getProperties().putIfAbsent(LEVEL, "warn");
    }

    /** Removes a temporary log, after a command that went well. */
    static void discard() throws IOException {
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
