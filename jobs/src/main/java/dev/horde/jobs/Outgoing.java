package dev.horde.jobs;

import dev.horde.client.internal.Topic;
import org.jspecify.annotations.Nullable;

/** A record on its way to Kafka. Without a value it is a tombstone. */
public record Outgoing(Topic topic, String key, byte @Nullable [] value) {}
