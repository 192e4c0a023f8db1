package dev.horde.cli;

import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.Topic;
import java.nio.file.Path;
import java.util.Properties;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options for connecting to Kafka. */
final class KafkaOptions {
    @Option(
            names = "--bootstrap-server",
            paramLabel = "HOST:PORT",
            description = "The Kafka address of a running cluster.")
    @Nullable
    String servers;

    @Option(names = "--kafka-config", paramLabel = "FILE", description = "Kafka client properties, for TLS and SASL.")
    @Nullable
    Path properties;

    @Option(
            names = "--topic-prefix",
            paramLabel = "TEXT",
            description = "What the topics' names start with (default: horde.).")
    String prefix = Topic.DEFAULT_PREFIX;

    boolean specifiesCluster() {
        return servers != null || properties != null;
    }

    /** Returns the connection that the options specify. If they give no address, the fallback supplies it. */
    KafkaConnection connection(Supplier<String> fallback) {
        LogSetup.toTemporaryFile();
        Properties kafka = properties == null ? new Properties() : KafkaConnection.load(properties);
        String address = servers != null ? servers : kafka.getProperty("bootstrap.servers");
        return KafkaConnection.of(address != null ? address : fallback.get(), prefix, kafka);
    }
}
