package dev.horde.client.internal;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;

/** Reads the committed records of whole topics, without a consumer group. */
public final class TopicReader implements AutoCloseable {
    private static final Duration POLL_TIMEOUT = Duration.ofMillis(100);
    private static final Duration API_TIMEOUT = Duration.ofSeconds(30);

    private final KafkaConnection connection;
    private final KafkaConsumer<String, byte[]> consumer;

    public TopicReader(KafkaConnection connection) {
        this.connection = connection;
        Properties properties = connection.properties(Map.of(
                "isolation.level",
                "read_committed",
                "enable.auto.commit",
                false,
                "auto.offset.reset",
                "earliest",
                "allow.auto.create.topics",
                false,
                "fetch.max.wait.ms",
                100,
                "max.poll.records",
                2000,
                "retry.backoff.ms",
                20,
                "default.api.timeout.ms",
                API_TIMEOUT.toMillis()));
        properties.remove("group.id");
        consumer = translatingErrors(
                () -> new KafkaConsumer<>(properties, new StringDeserializer(), new ByteArrayDeserializer()));
    }

    /**
     * Adds a topic to those that are read, starting at these offsets. A partition that has no offset in the list is
     * read from its beginning.
     */
    public TopicReader add(Topic topic, List<Long> offsets) {
        return translatingErrors(() -> {
            List<TopicPartition> added = partitions(topic);
            consumer.assign(Stream.concat(consumer.assignment().stream(), added.stream())
                    .toList());
            added.forEach(partition -> consumer.seek(
                    partition, partition.partition() < offsets.size() ? offsets.get(partition.partition()) : 0));
            return this;
        });
    }

    /** Returns the offset at which the committed records of each partition end. */
    public List<Long> endOffsets(Topic topic) {
        return translatingErrors(() -> {
            List<TopicPartition> partitions = partitions(topic);
            return partitions.stream().map(consumer.endOffsets(partitions)::get).toList();
        });
    }

    /** Polls once, and passes on the records that arrive within a short timeout. */
    public void poll(Consumer<ConsumerRecord<String, byte[]>> handler) {
        translatingErrors(() -> consumer.poll(POLL_TIMEOUT)).forEach(handler);
    }

    /** Passes on all records that have been committed so far. */
    public void catchUp(Consumer<ConsumerRecord<String, byte[]>> handler) {
        readUntil(translatingErrors(() -> consumer.endOffsets(consumer.assignment())), handler);
    }

    /** Reads until these offsets are reached. It waits for any open transaction that lies before them. */
    void readUntil(Map<TopicPartition, Long> endOffsets, Consumer<ConsumerRecord<String, byte[]>> handler) {
        long lastProgressNanos = System.nanoTime();
        long lastRemaining = -1;
        while (true) {
            long remaining = translatingErrors(() -> endOffsets.entrySet().stream()
                    .mapToLong(end -> Math.max(0, end.getValue() - consumer.position(end.getKey())))
                    .sum());
            if (remaining == 0) {
                return;
            }
            if (remaining != lastRemaining) {
                lastProgressNanos = System.nanoTime();
                lastRemaining = remaining;
            } else if (System.nanoTime() - lastProgressNanos > API_TIMEOUT.toNanos()) {
                // This call throws if the reason for the stall is that the broker is unreachable.
                translatingErrors(() -> consumer.endOffsets(endOffsets.keySet()));
                lastProgressNanos = System.nanoTime();
            }
            poll(handler);
        }
    }

    private List<TopicPartition> partitions(Topic topic) {
        String name = connection.topic(topic);
        return IntStream.range(0, consumer.partitionsFor(name).size())
                .mapToObj(i -> new TopicPartition(name, i))
                .toList();
    }

    private <T> T translatingErrors(Supplier<T> call) {
        try {
            return call.get();
        } catch (KafkaException e) {
            throw KafkaErrors.translate(connection, e);
        }
    }

    @Override
    public void close() {
        boolean interrupted = Thread.interrupted();
        consumer.close(CloseOptions.timeout(Duration.ZERO));
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
