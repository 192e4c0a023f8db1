package dev.horde.client.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.horde.client.error.RefusedException;
import dev.horde.schemas.Records;
import dev.horde.schemas.avro.Cancellation;
import dev.horde.schemas.avro.DefinitionPart;
import dev.horde.schemas.avro.ScenarioRecord;
import dev.horde.schemas.avro.SweepManifest;
import dev.horde.schemas.avro.SweepState;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.sweep.Scenario;
import dev.horde.simulation.sweep.Sweep;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;

/** Publishes a sweep's manifest and scenarios to Kafka. It uses one transaction, so a submission is atomic. */
public final class SweepProducer {
    /** A definition that is longer than this is sent once, instead of with each scenario. */
    private static final int MAX_INLINE_DEFINITION_LENGTH = 16 << 10;

    private static final String RUN_DIRECTLY = " Run it with --direct, which gives the same results.";
    private static final int MAX_NAME_LENGTH = 200;
    private static final Duration MAX_BLOCK_TIME = Duration.ofSeconds(30);

    private final KafkaConnection connection;

    public SweepProducer(KafkaConnection connection) {
        this.connection = connection;
    }

    /**
     * Submits a sweep and returns its id. If no id is given, it is derived from the sweep. If the sweep with the
     * derived id was cancelled, a new run of it starts under a numbered id.
     */
    public String submit(Sweep sweep, @Nullable String id) {
        checkSize(sweep);
        if (id != null) {
            publish(sweep, RecordKeys.requireId(id));
            return id;
        }
        String base = RecordKeys.idOf(sweep);
        String candidate = base;
        for (int run = 2; publish(sweep, candidate) == SweepState.CANCELLED; run++) {
            candidate = base + "-" + run;
        }
        return candidate;
    }

    /** Refuses a sweep whose tables are too large for the pipeline. It needs no connection. */
    public static void checkSize(Sweep sweep) {
        int bytes = sweep.text().getBytes(UTF_8).length;
        if (bytes > Limits.PIPELINE_BYTES) {
            throw new RefusedException("With its tables, this sweep takes " + NumberText.grouped(bytes)
                    + " bytes, and Kafka and Flink take at most " + (Limits.PIPELINE_BYTES >> 20)
                    + " MiB, because each batch carries the tables." + RUN_DIRECTLY);
        }
        // All scenarios vary the same parameters, so the longest name of a case decides.
        Set<String> varied = sweep.scenario(0).parameters().keySet();
        String caseName = sweep.caseNames().stream()
                .max(Comparator.comparingInt(name -> name.getBytes(UTF_8).length))
                .orElse(null);
        if (!ResultRecordCodec.fitsInRecord(caseName, varied)) {
            throw new RefusedException("The names of a scenario's case and of its "
                    + NumberText.counted(varied.size(), "varied parameter") + " do not fit in a Kafka record."
                    + RUN_DIRECTLY);
        }
    }

    /** Cancels a sweep, unless it has already ended. */
    public void cancel(String id) {
        if (!SweepStatusIndex.read(connection, id).require(id).hasEnded()) {
            withProducer(
                    Map.of(),
                    producer -> producer.send(record(Topic.SCENARIOS, id, new Cancellation(id)))
                            .get());
        }
    }

    private SweepState publish(Sweep sweep, String id) {
        // An open transaction blocks readers, so it must time out soon if this client dies.
        long timeout = 20_000L + sweep.size() / 2;
        return withProducer(
                Map.of("transactional.id", connection.prefix() + "submit." + id, "transaction.timeout.ms", timeout),
                producer -> {
                    // This also fences off any other producer with this id, so the result of the lookup below stays
                    // valid.
                    producer.initTransactions();
                    producer.beginTransaction();
                    SweepStatusIndex statusIndex = new SweepStatusIndex(id);
                    List<Long> resultOffsets;
                    try (TopicReader reader = new TopicReader(connection)) {
                        reader.add(Topic.PROGRESS, List.of())
                                .readUntil(connection.highWatermarks(Topic.PROGRESS), statusIndex::accept);
                        resultOffsets = reader.endOffsets(Topic.RESULTS);
                    }
                    Optional<SweepStatusIndex.Entry> earlier = statusIndex.find(id);
                    if (earlier.isPresent()) {
                        // The digest covers the version too, so it would refuse the same sweep after an upgrade.
                        if (!sweep.hasText(earlier.get().text())) {
                            throw new RefusedException("The id '" + id
                                    + "' belongs to a different sweep, or to the same one under another name."
                                    + " Choose another id.");
                        }
                        return earlier.get().status().getState();
                    }
                    sendScenarios(producer, sweep, id);
                    List<ByteBuffer> parts = TextChunks.split(sweep.text());
                    String name = sweep.name()
                            .substring(0, Math.min(MAX_NAME_LENGTH, sweep.name().length()));
                    String digest = RecordKeys.digest(sweep);
                    Instant now = Instant.now();
                    for (int part = 0; part < parts.size(); part++) {
                        send(
                                producer,
                                Topic.PROGRESS,
                                RecordKeys.manifest(id, part),
                                new SweepManifest(
                                        id,
                                        name,
                                        sweep.size(),
                                        sweep.totalMembers(),
                                        now,
                                        digest,
                                        resultOffsets,
                                        part,
                                        parts.size(),
                                        parts.get(part)));
                    }
                    producer.commitTransaction();
                    return SweepState.QUEUED;
                });
    }

    private void sendScenarios(KafkaProducer<String, byte[]> producer, Sweep sweep, String id) {
        boolean inline = sweep.definition().length() <= MAX_INLINE_DEFINITION_LENGTH;
        List<ByteBuffer> parts = inline ? List.of() : TextChunks.split(sweep.definition());
        for (int part = 0; part < parts.size(); part++) {
            send(producer, Topic.SCENARIOS, id, new DefinitionPart(id, part, parts.size(), parts.get(part)));
        }
        long members = sweep.totalMembers();
        for (int index = 0; index < sweep.size(); index++) {
            MemberRunner.checkCancelled();
            Scenario s = sweep.scenario(index);
            send(
                    producer,
                    Topic.SCENARIOS,
                    id,
                    new ScenarioRecord(
                            id,
                            index,
                            sweep.size(),
                            s.engine(),
                            s.caseName(),
                            s.parameters(),
                            s.members(),
                            s.batchSize(),
                            members,
                            inline ? sweep.definition() : null));
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // In a transaction, a failure to send fails the commit.
    private void send(KafkaProducer<String, byte[]> producer, Topic topic, String key, SpecificRecordBase value) {
        producer.send(record(topic, key, value));
    }

    private ProducerRecord<String, byte[]> record(Topic topic, String key, SpecificRecordBase value) {
        return new ProducerRecord<>(connection.topic(topic), key, Records.encode(value));
    }

    private interface ProducerAction<T> {
        T apply(KafkaProducer<String, byte[]> producer) throws ExecutionException, InterruptedException;
    }

    private <T> T withProducer(Map<String, ?> settings, ProducerAction<T> action) {
        Map<String, Object> all = new HashMap<>(settings);
        all.putAll(Map.of(
                "compression.type",
                "lz4",
                "batch.size",
                256 << 10,
                "retry.backoff.ms",
                20,
                "max.block.ms",
                MAX_BLOCK_TIME.toMillis(),
                "acks",
                "all"));
        KafkaProducer<String, byte[]> producer = null;
        boolean interrupted = false;
        try {
            producer =
                    new KafkaProducer<>(connection.properties(all), new StringSerializer(), new ByteArraySerializer());
            return action.apply(producer);
        } catch (KafkaException | ExecutionException e) {
            throw KafkaErrors.translate(connection, e);
        } catch (InterruptedException e) {
            throw KafkaErrors.interrupted();
        } finally {
            if (producer != null) {
                // Closing aborts a transaction that is still open, unless the thread is marked as interrupted.
                interrupted = Thread.interrupted();
                producer.close(Duration.ofSeconds(2));
            }
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
