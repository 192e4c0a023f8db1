package dev.horde.client.internal;

import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Horde's Kafka topics, with the settings that they need. */
public enum Topic {
    SWEEPS(Cleanup.DELETE, Duration.ofDays(30)),
    SCENARIOS(Cleanup.DELETE, Duration.ofDays(30)),
    /** This topic is compacted and every key is unique, so results stay until someone deletes them. */
    RESULTS(Cleanup.COMPACT, Duration.ZERO),
    PROGRESS(Cleanup.COMPACT, Duration.ZERO),
    REJECTED(Cleanup.DELETE, Duration.ofDays(30)),
    FEEDBACK(Cleanup.DELETE, Duration.ofDays(30)),
    RECEIPTS(Cleanup.DELETE, Duration.ofDays(30));

    private enum Cleanup {
        DELETE,
        COMPACT
    }

    public static final String DEFAULT_PREFIX = "horde.";

    private static final long SEGMENT_BYTES = 64 << 20;

    private final boolean compacted;
    private final Duration retention;

    Topic(Cleanup cleanup, Duration retention) {
        compacted = cleanup == Cleanup.COMPACT;
        this.retention = retention;
    }

    public String named(String prefix) {
        return prefix + name().toLowerCase(Locale.ROOT);
    }

    Map<String, String> settings() {
        Map<String, String> settings = new TreeMap<>();
        settings.put("cleanup.policy", compacted ? "compact" : "delete");
        settings.put("retention.ms", String.valueOf(compacted ? -1 : retention.toMillis()));
        if (this == PROGRESS) {
            // Commands read this topic from its start, and only closed segments are compacted.
            settings.put("segment.ms", String.valueOf(Duration.ofMinutes(10).toMillis()));
            settings.put("segment.bytes", String.valueOf(SEGMENT_BYTES));
            settings.put("min.cleanable.dirty.ratio", "0.1");
        }
        return settings;
    }
}
