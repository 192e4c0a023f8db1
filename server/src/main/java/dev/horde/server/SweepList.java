package dev.horde.server;

import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.SweepStatusIndex;
import dev.horde.client.internal.Topic;
import dev.horde.client.internal.TopicReader;
import dev.horde.output.json.Json;
import dev.horde.output.json.JsonObject;
import dev.horde.output.terminal.HumanUnits;
import dev.horde.schemas.avro.SweepStatus;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The list of sweeps on the live page. Each request reads only the progress records that are new since the last one.
 */
final class SweepList implements AutoCloseable {
    private static final int MAX_SHOWN = 200;

    /**
     * One sweep in the list.
     *
     * @param timeLeft the estimated remaining time, or empty if it is unknown
     */
    record Row(
            String id,
            String name,
            String state,
            int scenarios,
            int scenariosDone,
            long members,
            long membersDone,
            long failed,
            String timeLeft) {
        Json toJson() {
            return new JsonObject()
                    .put("id", id)
                    .put("name", name)
                    .put("state", state)
                    .put("scenarios", scenarios)
                    .put("scenariosDone", scenariosDone)
                    .put("members", members)
                    .put("membersDone", membersDone)
                    .put("failed", failed)
                    .put("left", timeLeft);
        }
    }

    private final KafkaConnection connection;
    private final SweepStatusIndex statusIndex = new SweepStatusIndex(null);
    private @Nullable TopicReader reader;

    SweepList(KafkaConnection connection) {
        this.connection = connection;
    }

    /** Returns the sweeps, newest first. */
    synchronized List<Row> rows() {
        if (reader == null) {
            reader = new TopicReader(connection).add(Topic.PROGRESS, List.of());
        }
        reader.catchUp(statusIndex::accept);
        List<SweepStatusIndex.Entry> entries = new ArrayList<>(statusIndex.entries());
        Collections.reverse(entries);
        return entries.stream()
                .limit(MAX_SHOWN)
                .map(entry -> {
                    SweepStatus status = entry.status();
                    return new Row(
                            entry.id(),
                            entry.manifest().getName(),
                            status.getState().name().toLowerCase(Locale.ROOT),
                            status.getScenarios(),
                            status.getScenariosDone(),
                            status.getMembers(),
                            status.getMembersDone(),
                            status.getMembersFailed(),
                            entry.rate() > 0
                                    ? HumanUnits.duration(
                                            (double) (status.getMembers() - status.getMembersDone()) / entry.rate())
                                    : "");
                })
                .toList();
    }

    @Override
    public synchronized void close() {
        if (reader != null) {
            reader.close();
        }
    }
}
