package dev.horde.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.Topic;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetIdentifier;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacetProvider;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.TransactionNamingStrategy;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.streaming.api.datastream.DataStreamSource;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;

/** The job's Kafka source and sinks. They move bytes without decoding them, so no record can make them throw. */
final class KafkaConnectors {
    private static final int MAX_KEY_BYTES = 200;

    private KafkaConnectors() {}

    static DataStreamSource<Incoming> source(StreamExecutionEnvironment env, JobSettings settings) {
        KafkaConnection connection = settings.connection();
        KafkaSource<Incoming> source = KafkaSource.<Incoming>builder()
                .setProperties(connection.properties(Map.of(
                        "isolation.level",
                        "read_committed",
                        "commit.offsets.on.checkpoint",
                        false,
                        "register.consumer.metrics",
                        false,
                        "retry.backoff.ms",
                        20)))
                .setTopics(Stream.of(Topic.SWEEPS, Topic.SCENARIOS, Topic.FEEDBACK, Topic.RECEIPTS)
                        .map(connection::topic)
                        .toList())
                .setStartingOffsets(OffsetsInitializer.earliest())
                .setDeserializer(new IncomingDeserializer())
                .build();
        return env.fromSource(source, WatermarkStrategy.noWatermarks(), "Read topics");
    }

    static KafkaSink<Outgoing> exactlyOnce(JobSettings settings) {
        return KafkaSink.<Outgoing>builder()
                .setKafkaProducerConfig(producerProperties(
                        settings,
                        Map.of(
                                "transaction.timeout.ms",
                                settings.transactionTimeout().toMillis())))
                .setRecordSerializer(
                        new OutgoingSerializer(settings.connection().prefix()))
                .setDeliveryGuarantee(DeliveryGuarantee.EXACTLY_ONCE)
                .setTransactionalIdPrefix(settings.connection().prefix() + "results")
                .setTransactionNamingStrategy(TransactionNamingStrategy.POOLING)
                .build();
    }

    static KafkaSink<Outgoing> atLeastOnce(JobSettings settings) {
        return KafkaSink.<Outgoing>builder()
                .setKafkaProducerConfig(producerProperties(settings, Map.of("linger.ms", 15)))
                .setRecordSerializer(
                        new OutgoingSerializer(settings.connection().prefix()))
                .setDeliveryGuarantee(DeliveryGuarantee.AT_LEAST_ONCE)
                .build();
    }

    private static Properties producerProperties(JobSettings settings, Map<String, ?> more) {
        Properties properties = settings.connection().properties(more);
        properties.putIfAbsent("compression.type", "lz4");
        properties.putIfAbsent("batch.size", String.valueOf(256 << 10));
        properties.putAll(Map.of("acks", "all", "retry.backoff.ms", "20", "register.producer.metrics", "false"));
        return properties;
    }

    private static final class IncomingDeserializer implements KafkaRecordDeserializationSchema<Incoming> {
        private static final long serialVersionUID = 1;

        @Override
        public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<Incoming> out) {
            String key = record.key() == null
                    ? ""
                    : new String(record.key(), 0, Math.min(MAX_KEY_BYTES, record.key().length), UTF_8);
            out.collect(new Incoming(record.topic(), record.partition(), record.offset(), key, record.value()));
        }

        @Override
        public TypeInformation<Incoming> getProducedType() {
            return TypeInformation.of(Incoming.class);
        }
    }

    /**
     * The sink asks this schema which topics it writes to, in order to find the transactions that an earlier run left
     * open.
     */
    private record OutgoingSerializer(String prefix)
            implements KafkaRecordSerializationSchema<Outgoing>, KafkaDatasetFacetProvider {
        @Override
        public ProducerRecord<byte[], byte[]> serialize(Outgoing record, KafkaSinkContext context, Long timestamp) {
            return new ProducerRecord<>(
                    record.topic().named(prefix), record.key().getBytes(UTF_8), record.value());
        }

        @Override
        public Optional<KafkaDatasetFacet> getKafkaDatasetFacet() {
            List<String> topics = List.of(Topic.RESULTS.named(prefix), Topic.RECEIPTS.named(prefix));
            return Optional.of(new DefaultKafkaDatasetFacet(DefaultKafkaDatasetIdentifier.ofTopics(topics)));
        }
    }
}
