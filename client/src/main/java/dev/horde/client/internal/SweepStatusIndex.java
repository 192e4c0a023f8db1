package dev.horde.client.internal;

import dev.horde.client.error.RefusedException;
import dev.horde.schemas.Records;
import dev.horde.schemas.avro.SweepManifest;
import dev.horde.schemas.avro.SweepState;
import dev.horde.schemas.avro.SweepStatus;
import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** An index of the progress topic, with the manifest and the latest status of each sweep. */
public final class SweepStatusIndex {
    /** One sweep. {@code parts} contains the sweep's text only if the index is limited to that sweep. */
    public record Entry(SweepManifest manifest, List<byte[]> parts, SweepStatus status) {
        public String id() {
            return manifest.getSweep();
        }

        public Sweep sweep() {
            return SweepReader.parseStored(id(), text());
        }

        public String text() {
            return TextChunks.join(parts);
        }

        /** Whether the sweep should be running, but no job has reported on it recently. */
        public boolean isStale() {
            return !hasEnded()
                    && status.getUpdated()
                            .plus(SweepSubscription.SILENCE_TIMEOUT)
                            .isBefore(Instant.now());
        }

        /** Returns the members per second, or 0 if the sweep is not running. */
        public double rate() {
            return hasEnded() || isStale() ? 0 : status.getMembersPerSecond();
        }

        public boolean hasEnded() {
            return status.getState() == SweepState.DONE || status.getState() == SweepState.CANCELLED;
        }
    }

    private final @Nullable String sweepFilter;
    private final Map<String, SweepManifest> manifests = new HashMap<>();
    private final Map<String, SweepStatus> statuses = new HashMap<>();
    private final Map<Integer, byte[]> parts = new TreeMap<>();

    /** Creates an index of the sweep with this id, or of all sweeps if the id is null. */
    public SweepStatusIndex(@Nullable String sweepFilter) {
        this.sweepFilter = sweepFilter;
    }

    public static SweepStatusIndex read(KafkaConnection connection, @Nullable String sweepFilter) {
        SweepStatusIndex statusIndex = new SweepStatusIndex(sweepFilter);
        try (TopicReader reader = new TopicReader(connection)) {
            reader.add(Topic.PROGRESS, List.of()).catchUp(statusIndex::accept);
        }
        return statusIndex;
    }

    /** Adds a record, and returns whether it was an update for a sweep in this index. */
    public boolean accept(ConsumerRecord<String, byte[]> record) {
        if (!RecordKeys.isStatusOrManifest(record.key())
                || (sweepFilter != null && !RecordKeys.belongsTo(record.key(), sweepFilter))) {
            return false;
        }
        SpecificRecordBase value = tryDecode(record).orElse(null);
        if (value instanceof SweepManifest manifest) {
            if (sweepFilter != null) {
                parts.put(manifest.getPart(), TextChunks.bytes(manifest.getText()));
            }
            manifest.setText(ByteBuffer.allocate(0));
            manifests.put(manifest.getSweep(), manifest);
        } else if (value instanceof SweepStatus status) {
            // A job that is restored from a checkpoint repeats earlier statuses, but a finished sweep stays finished.
            statuses.merge(
                    status.getSweep(), status, (old, latest) -> old.getState() == SweepState.DONE ? old : latest);
        }
        return value != null;
    }

    /**
     * Decodes a record, or returns empty if it is invalid. Anyone may write to a topic, and an invalid record must not
     * stop others from reading it.
     */
    static Optional<SpecificRecordBase> tryDecode(ConsumerRecord<String, byte[]> record) {
        try {
            return Optional.of(Records.decode(record.value()));
        } catch (IllegalArgumentException invalid) {
            return Optional.empty();
        }
    }

    public Optional<Entry> find(String id) {
        return Optional.ofNullable(manifests.get(id))
                .filter(manifest -> sweepFilter == null || parts.size() == manifest.getParts())
                .map(manifest -> new Entry(
                        manifest,
                        List.copyOf(parts.values()),
                        Objects.requireNonNullElseGet(
                                statuses.get(id),
                                () -> new SweepStatus(
                                        id,
                                        SweepState.QUEUED,
                                        manifest.getScenarios(),
                                        0,
                                        manifest.getMembers(),
                                        0L,
                                        0L,
                                        0.0,
                                        manifest.getSubmitted()))));
    }

    public Entry require(String id) {
        return find(id).orElseThrow(() -> unknownSweep(id));
    }

    static RefusedException unknownSweep(String id) {
        return new RefusedException(
                "There is no sweep '" + Diagnostic.sanitize(id) + "'. 'horde status' lists all sweeps.");
    }

    /** Returns the sweeps, oldest first. */
    public List<Entry> entries() {
        return manifests.keySet().stream()
                .flatMap(id -> find(id).stream())
                .sorted(Comparator.comparing((Entry entry) -> entry.manifest.getSubmitted())
                        .thenComparing(Entry::id))
                .toList();
    }
}
