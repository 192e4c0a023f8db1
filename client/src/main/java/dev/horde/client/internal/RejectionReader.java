package dev.horde.client.internal;

import dev.horde.client.error.RefusedException;
import dev.horde.schemas.avro.Rejection;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/**
 * Reads why the job rejected records with a given sweep id. A user who sends a sweep as text with a plain Kafka client
 * gets no other reply.
 */
public final class RejectionReader {
    private RejectionReader() {}

    public static RefusedException unknownSweepError(KafkaConnection connection, String id) {
        return latestReason(connection, id, Instant.EPOCH)
                .map(reason -> new RefusedException("The job rejected '" + id + "':\n" + reason))
                .orElseGet(() -> SweepStatusIndex.unknownSweep(id));
    }

    /**
     * Returns a warning if a later record with this sweep's id was rejected. Its sender might otherwise think that
     * these results are for that record.
     */
    public static Optional<String> laterRejectionWarning(KafkaConnection connection, SweepStatusIndex.Entry sweep) {
        return latestReason(connection, sweep.id(), sweep.manifest().getSubmitted())
                .map(reason -> "warning: this is the first sweep with the id '" + sweep.id()
                        + "'. A later record was rejected:\n" + reason);
    }

    private static Optional<String> latestReason(KafkaConnection connection, String id, Instant from) {
        Deque<String> reasons = new ArrayDeque<>();
        try (TopicReader rejected = new TopicReader(connection)) {
            rejected.add(Topic.REJECTED, List.of()).catchUp(record -> {
                if (id.equals(record.key())
                        && record.timestamp() >= from.toEpochMilli()
                        && SweepStatusIndex.tryDecode(record).orElse(null) instanceof Rejection rejection) {
                    reasons.push(rejection.getReason());
                }
            });
        }
        return Optional.ofNullable(reasons.peek()).map(reason -> reason.replaceAll("[\\p{Cc}&&[^\\n]]", " "));
    }
}
