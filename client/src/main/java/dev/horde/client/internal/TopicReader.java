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
    private static final Duration POLL = Duration.ofMillis(100);
    private static final Duration LOOKUP = Duration.ofSeconds(30);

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
                LOOKUP.toMillis()));
        properties.remove("group.id");
        consumer =
                explained(() -> new KafkaConsumer<>(properties, new StringDeserializer(), new ByteArrayDeserializer()));
    }

    /**
     * Adds a topic to those that are read, starting at these offsets. A partition that has no offset in the list is
     * read from its beginning.
     */
    public TopicReader add(Topic topic, List<Long> offsets) {
        return explained(() -> {
            List<TopicPartition> added = partitions(topic);
            consumer.assign(Stream.concat(consumer.assignment().stream(), added.stream())
                    .toList());
            added.forEach(partition -> consumer.seek(
                    partition, partition.partition() < offsets.size() ? offsets.get(partition.partition()) : 0));
            return this;
        });
    }

    /** Returns the offset at which the committed records of each partition end. */
    public List<Long> ends(Topic topic) {
        return explained(() -> {
            List<TopicPartition> partitions = partitions(topic);
            return partitions.stream().map(consumer.endOffsets(partitions)::get).toList();
        });
    }

    /** Polls once, and passes on the records that arrive within a short timeout. */
    public void poll(Consumer<ConsumerRecord<String, byte[]>> each) {
        explained(() -> consumer.poll(POLL)).forEach(each);
    }

    /** Passes on all records that have been committed so far. */
    public void catchUp(Consumer<ConsumerRecord<String, byte[]>> each) {
        readUntil(explained(() -> consumer.endOffsets(consumer.assignment())), each);
    }

    /** Reads until these offsets are reached. It waits for any open transaction that lies before them. */
    void readUntil(Map<TopicPartition, Long> ends, Consumer<ConsumerRecord<String, byte[]>> each) {
        long lastNews = System.nanoTime();
        long lastLeft = -1;
        while (true) {
            long left = explained(() -> ends.entrySet().stream()
                    .mapToLong(end -> Math.max(0, end.getValue() - consumer.position(end.getKey())))
                    .sum());
            if (left == 0) {
                return;
            }
            if (left != lastLeft) {
                lastNews = System.nanoTime();
                lastLeft = left;
            } else if (System.nanoTime() - lastNews > LOOKUP.toNanos()) {
                // This call throws if the reason for the stall is that the broker is unreachable.
                explained(() -> consumer.endOffsets(ends.keySet()));
                lastNews = System.nanoTime();
            }
            poll(each);
        }
    }

    private List<TopicPartition> partitions(Topic topic) {
        String name = connection.topic(topic);
        return IntStream.range(0, consumer.partitionsFor(name).size())
                .mapToObj(i -> new TopicPartition(name, i))
                .toList();
    }

    private <T> T explained(Supplier<T> call) {
        try {
            return call.get();
        } catch (KafkaException e) {
            throw KafkaErrors.explain(connection, e);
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
