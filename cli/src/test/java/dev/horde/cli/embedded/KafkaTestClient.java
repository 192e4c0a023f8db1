package dev.horde.cli.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.cli.CliDriver;
import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.SweepStatusIndex;
import dev.horde.client.internal.Topic;
import dev.horde.client.internal.TopicReader;
import dev.horde.schemas.avro.SweepState;
import dev.horde.schemas.avro.SweepStatus;
import java.time.Instant;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** Reads and writes a cluster's topics as an ordinary Kafka client. */
record KafkaTestClient(KafkaConnection connection) {
    void send(Topic topic, String key, byte[] value) throws Exception {
        sendAll(topic, Collections.singletonList(new AbstractMap.SimpleEntry<>(key, value)));
    }

    void sendAll(Topic topic, List<Map.Entry<String, byte[]>> records) throws Exception {
        try (KafkaProducer<String, byte[]> producer = new KafkaProducer<>(
                connection.properties(
                        Map.of("max.request.size", 40 << 20, "buffer.memory", 80 << 20, "compression.type", "lz4")),
                new StringSerializer(),
                new ByteArraySerializer())) {
            for (Future<?> sent : records.stream()
                    .map(r -> producer.send(new ProducerRecord<>(connection.topic(topic), r.getKey(), r.getValue())))
                    .toList()) {
                sent.get();
            }
        }
    }

    /** Returns the committed records whose keys have this prefix. */
    List<ConsumerRecord<String, byte[]>> read(Topic topic, String keyPrefix) {
        List<ConsumerRecord<String, byte[]>> records = new ArrayList<>();
        try (TopicReader reader = new TopicReader(connection)) {
            reader.add(topic, List.of()).catchUp(record -> {
                if (record.key().startsWith(keyPrefix)) {
                    records.add(record);
                }
            });
        }
        return records;
    }

    SweepStatus status(String id) {
        return SweepStatusIndex.read(connection, id)
                .find(id)
                .map(SweepStatusIndex.Entry::status)
                .orElseGet(() -> new SweepStatus(id, SweepState.QUEUED, 0, 0, 0L, 0L, 0L, 0.0, Instant.EPOCH));
    }

    void await(String id, Predicate<SweepStatus> condition) throws Exception {
        CliDriver.await(() -> condition.test(status(id)));
    }

    void assertEachResultOnce(String id, int records) {
        assertThat(read(Topic.RESULTS, id + "/").stream().map(ConsumerRecord::key))
                .hasSize(records)
                .doesNotHaveDuplicates();
    }

    CliDriver.CliResult runCommand(Object... args) {
        return CliDriver.run(Stream.concat(
                        Stream.of(args),
                        Stream.of(
                                "--bootstrap-server",
                                connection.bootstrapServers(),
                                "--topic-prefix",
                                connection.prefix()))
                .toArray());
    }
}
