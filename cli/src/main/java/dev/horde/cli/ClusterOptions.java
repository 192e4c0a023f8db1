package dev.horde.cli;

import dev.horde.cli.embedded.DataFolder;
import dev.horde.client.error.HordeException;
import dev.horde.client.internal.KafkaConnection;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that select the running cluster to which a command connects. */
final class ClusterOptions {
    static final String DEFAULT_DATA = "horde-data";

    private static final String VARIABLE = "HORDE_BOOTSTRAP_SERVER";

    @Mixin
    KafkaOptions kafka;

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "Instead of an address: the folder of a running 'horde up' (default: " + DEFAULT_DATA + ").")
    @Nullable
    Path data;

    KafkaConnection connection() {
        return kafka.connection(() -> {
            String fromEnvironment = System.getenv(VARIABLE);
            if (data == null && fromEnvironment != null && !fromEnvironment.isBlank()) {
                return fromEnvironment;
            }
            Path folder = data == null ? Path.of(DEFAULT_DATA) : data;
            try {
                return DataFolder.runningBrokerAddress(folder)
                        .orElseThrow(() -> new HordeException("No Horde is running on the folder " + folder
                                + ". Start one with 'horde up', or name a cluster with --bootstrap-server, --data or "
                                + VARIABLE + "."));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }
}
