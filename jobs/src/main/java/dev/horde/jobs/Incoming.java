package dev.horde.jobs;

import dev.horde.client.internal.Topic;
import dev.horde.schemas.Records;
import dev.horde.schemas.avro.Rejection;
import org.jspecify.annotations.Nullable;

/** A record as it was read from Kafka. A missing key is the empty string. */
public record Incoming(String topic, int partition, long offset, String key, byte @Nullable [] value) {
    private static final int MAX_REASON_LENGTH = 50_000;

    Incoming withKey(String other) {
        return new Incoming(topic, partition, offset, other, value);
    }

    Outgoing rejected(String reason) {
        Rejection rejection = new Rejection(
                topic,
                partition,
                offset,
                key.isEmpty() ? null : key,
                reason.substring(0, Math.min(MAX_REASON_LENGTH, reason.length())));
        return new Outgoing(Topic.REJECTED, key, Records.encode(rejection));
    }
}
