package dev.horde.client.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.horde.client.error.HordeException;
import dev.horde.client.error.RefusedException;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.TextFiles;
import java.io.IOException;
import java.io.Serializable;
import java.io.StringReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TopicExistsException;

/**
 * The address, topic prefix and client settings of a Kafka cluster. The settings may contain secrets, so they are never
 * printed.
 */
public record KafkaConnection(String bootstrapServers, String prefix, Map<String, String> settings)
        implements Serializable {
    /** How long a broker may take to answer before it is reported as unreachable. */
    static final Duration RESPONSE_TIMEOUT = Duration.ofSeconds(6);

    private static final Duration ADMIN_TIMEOUT = Duration.ofSeconds(60);

    public KafkaConnection {
        if (!prefix.matches("[A-Za-z0-9._-]{0,100}")) {
            throw new RefusedException(
                    "'" + prefix + "' cannot be a topic prefix: use letters, digits, '.', '_' and '-'");
        }
        settings = Map.copyOf(settings);
    }

    public static KafkaConnection of(String bootstrapServers, String prefix, Properties kafka) {
        return new KafkaConnection(
                bootstrapServers,
                prefix,
                kafka.stringPropertyNames().stream().collect(Collectors.toMap(key -> key, kafka::getProperty)));
    }

    /** Reads a standard Kafka properties file. */
    public static Properties load(Path file) {
        Properties properties = new Properties();
        try {
            String text = new String(TextFiles.bytes(file, new Source(file.toString(), "").start()), UTF_8);
            properties.load(new StringReader(text.startsWith("\uFEFF") ? text.substring(1) : text));
        } catch (InvalidInputException e) {
            throw new RefusedException(e.getMessage());
        } catch (IOException | IllegalArgumentException e) {
            throw new RefusedException(file
                    + " is not a properties file: a \\u in it is not followed by four hexadecimal digits."
                    + " Write paths with /.");
        }
        return properties;
    }

    public String topic(Topic topic) {
        return topic.named(prefix);
    }

    /**
     * Returns the properties for a Kafka client. The user's settings override Horde's defaults, and the required
     * settings override both.
     */
    public Properties properties(Map<String, ?> required) {
        Properties properties = new Properties();
        properties.put("enable.metrics.push", "false");
        properties.putAll(settings);
        properties.put("bootstrap.servers", bootstrapServers);
        required.forEach((key, value) -> properties.put(key, value.toString()));
        return properties;
    }

    /** Checks that the broker answers and has all the topics, and returns this connection. */
    public KafkaConnection verified() {
        List<String> missing = withAdmin(RESPONSE_TIMEOUT, this::missingTopics).stream()
                .map(this::topic)
                .toList();
        if (!missing.isEmpty()) {
            throw new HordeException("Kafka at " + bootstrapServers + " has no topic " + missing.get(0)
                    + ". Create the topics with 'horde topics', or check --topic-prefix.");
        }
        return this;
    }

    /**
     * Creates the topics that are missing, and returns their names. If no replication factor is given, the broker's
     * default is used.
     */
    public List<String> createTopics(int partitions, Optional<Short> replication) {
        List<Topic> missing = withAdmin(RESPONSE_TIMEOUT, this::missingTopics);
        return withAdmin(ADMIN_TIMEOUT, admin -> {
            List<NewTopic> topics = missing.stream()
                    .map(topic ->
                            new NewTopic(topic(topic), Optional.of(partitions), replication).configs(topic.settings()))
                    .toList();
            for (KafkaFuture<Void> creation :
                    admin.createTopics(topics).values().values()) {
                try {
                    creation.get();
                } catch (ExecutionException e) {
                    if (!(e.getCause() instanceof TopicExistsException)) {
                        throw e;
                    }
                }
            }
            // A new topic takes a moment to appear in the broker's metadata.
            for (int i = 0; i < 200 && !missingTopics(admin).isEmpty(); i++) {
                Thread.sleep(20);
            }
            return missing.stream().map(this::topic).toList();
        });
    }

    /** Returns the end offset of each partition, including the records of open transactions. */
    Map<TopicPartition, Long> highWatermarks(Topic topic) {
        String name = topic(topic);
        return withAdmin(ADMIN_TIMEOUT, admin -> {
            int count = requireNonNull(admin.describeTopics(List.of(name))
                            .allTopicNames()
                            .get()
                            .get(name))
                    .partitions()
                    .size();
            Map<TopicPartition, OffsetSpec> latest = IntStream.range(0, count)
                    .boxed()
                    .collect(Collectors.toMap(i -> new TopicPartition(name, i), i -> OffsetSpec.latest()));
            return admin.listOffsets(latest).all().get().entrySet().stream()
                    .collect(Collectors.toMap(
                            Map.Entry::getKey, end -> end.getValue().offset()));
        });
    }

    private List<Topic> missingTopics(Admin admin) throws ExecutionException, InterruptedException {
        Set<String> present = admin.listTopics().names().get();
        return Stream.of(Topic.values())
                .filter(topic -> !present.contains(topic(topic)))
                .toList();
    }

    private interface AdminAction<T> {
        T apply(Admin admin) throws ExecutionException, InterruptedException;
    }

    private <T> T withAdmin(Duration timeout, AdminAction<T> action) {
        Admin admin = null;
        try {
            admin = Admin.create(properties(Map.of(
                    "default.api.timeout.ms",
                    timeout.toMillis(),
                    "request.timeout.ms",
                    timeout.toMillis(),
                    "retry.backoff.ms",
                    50)));
            return action.apply(admin);
        } catch (ExecutionException | KafkaException e) {
            throw KafkaErrors.translate(this, e);
        } catch (InterruptedException e) {
            throw KafkaErrors.interrupted();
        } finally {
            if (admin != null) {
                admin.close(Duration.ZERO);
            }
        }
    }

    @Override
    public String toString() {
        return bootstrapServers + " " + prefix + "*";
    }
}
