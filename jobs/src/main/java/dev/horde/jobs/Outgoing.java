package dev.horde.jobs;

import dev.horde.client.internal.Topic;
import org.jspecify.annotations.Nullable;

/** A record to be written to Kafka. If it has no value, it is a tombstone. */
public record Outgoing(Topic topic, String key, byte @Nullable [] value) {}
