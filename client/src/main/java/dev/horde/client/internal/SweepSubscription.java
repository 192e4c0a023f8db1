package dev.horde.client.internal;

import dev.horde.client.error.HordeException;
import dev.horde.schemas.avro.ResultRecord;
import dev.horde.schemas.avro.SweepStatus;
import dev.horde.simulation.diagnostics.Limits;
import java.time.Duration;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** A subscription to one sweep's status, running statistics and results. */
public final class SweepSubscription implements AutoCloseable {
    /**
     * A job that is silent for longer than this is assumed to be down. A running job reports on each of its sweeps
     * every few seconds.
     */
    public static final Duration SILENCE_TIMEOUT = Duration.ofSeconds(12);

    /** How long to wait for the manifest. A sweep that was sent as text has none until the job has read the text. */
    private static final Duration MANIFEST_TIMEOUT = Duration.ofSeconds(3);

    public enum TimeoutPolicy {
        /**
         * Gives up if no message from a job arrives at all. If a job becomes silent later, it may be restarting, so the
         * wait continues.
         */
        FAIL_IF_NO_JOB,
        WAIT_FOREVER
    }

    /**
     * The callbacks of a subscriber.
     *
     * @param result receives each part of each final result exactly once
     * @param waiting is called several times a second with the time since the job's last message about this sweep
     */
    public record Observer(
            Consumer<ResultRecord> result,
            Consumer<ResultRecord> running,
            Consumer<SweepStatus> status,
            Consumer<Duration> waiting) {
        public static Observer ofResults(Consumer<ResultRecord> result) {
            return new Observer(result, part -> {}, status -> {}, silence -> {});
        }
    }

    private final KafkaConnection connection;
    private final String id;
    private final TopicReader reader;
    private final SweepStatusIndex statusIndex;
    private final BitSet complete = new BitSet();
    private final Map<Integer, BitSet> partsSeen = new HashMap<>();
    private int completeCount;
    private long lastMessageNanos = System.nanoTime();
    private boolean receivedMessage;

    public SweepSubscription(KafkaConnection connection, String id) {
        this.connection = connection;
        this.id = id;
        statusIndex = new SweepStatusIndex(id);
        reader = new TopicReader(connection);
        try {
            reader.add(Topic.PROGRESS, List.of()).catchUp(statusIndex::accept);
            while (statusIndex.find(id).isEmpty() && timeSinceLastMessage().compareTo(MANIFEST_TIMEOUT) < 0) {
                reader.poll(statusIndex::accept);
            }
            if (statusIndex.find(id).isEmpty()) {
                throw RejectionReader.unknownSweepError(connection, id);
            }
        } catch (RuntimeException e) {
            reader.close();
            throw e;
        }
    }

    public SweepStatusIndex.Entry entry() {
        return statusIndex.require(id);
    }

    /** Waits until the status satisfies the predicate or the sweep ends. Returns false if no job responds. */
    public boolean await(Predicate<SweepStatus> test) {
        lastMessageNanos = System.nanoTime();
        while (!test.test(entry().status()) && !entry().hasEnded()) {
            if (timeSinceLastMessage().compareTo(SILENCE_TIMEOUT) > 0) {
                return false;
            }
            reader.poll(record -> accept(record, Observer.ofResults(part -> {})));
        }
        return true;
    }

    /** Reads until the sweep has ended and the observer has received all its results. Returns the last status. */
    public SweepStatus follow(Observer observer, TimeoutPolicy timeoutPolicy) {
        SweepStatusIndex.Entry entry = entry();
        observer.status.accept(entry.status());
        reader.add(Topic.RESULTS, entry.manifest().getResultOffsets());
        lastMessageNanos = System.nanoTime();
        while (!entry.hasEnded()) {
            reader.poll(record -> accept(record, observer));
            entry = entry();
            if (!receivedMessage
                    && timeoutPolicy == TimeoutPolicy.FAIL_IF_NO_JOB
                    && timeSinceLastMessage().compareTo(SILENCE_TIMEOUT) > 0) {
                throw noJobError(connection, id);
            }
            observer.waiting.accept(timeSinceLastMessage());
        }
        if (completeCount < entry.status().getScenariosDone()) {
            reader.readUntil(connection.highWatermarks(Topic.RESULTS), record -> accept(record, observer));
        }
        if (completeCount < entry.status().getScenariosDone()) {
            throw new HordeException(
                    "Only " + completeCount + " of the " + entry.status().getScenariosDone() + " results of '" + id
                            + "' are still in " + connection.topic(Topic.RESULTS)
                            + ". Submit the sweep under another id to compute them again.");
        }
        return entry.status();
    }

    public static HordeException noJobError(KafkaConnection connection, String id) {
        return new HordeException("No Horde job seems to be reading " + connection.topic(Topic.SCENARIOS) + " at "
                + connection.bootstrapServers() + ". The sweep '" + id
                + "' is stored, and will continue when a job is running.");
    }

    private void accept(ConsumerRecord<String, byte[]> record, Observer observer) {
        if (!RecordKeys.belongsTo(record.key(), id)) {
            return;
        }
        receivedMessage = true;
        lastMessageNanos = System.nanoTime();
        if (statusIndex.accept(record)) {
            observer.status.accept(entry().status());
        } else if (SweepStatusIndex.tryDecode(record).orElse(null) instanceof ResultRecord part
                && part.getScenario() >= 0
                && part.getScenario() < Limits.SCENARIOS) {
            if (!record.topic().equals(connection.topic(Topic.RESULTS))) {
                observer.running.accept(part);
            } else if (isNew(part)) {
                observer.result.accept(part);
            }
        }
    }

    /**
     * Filters out duplicate parts. A job writes each part once, but a job that starts without state on existing topics
     * writes the same parts again.
     */
    private boolean isNew(ResultRecord part) {
        if (complete.get(part.getScenario()) || part.getPart() < 0 || part.getPart() >= part.getParts()) {
            return false;
        }
        BitSet seen = partsSeen.computeIfAbsent(part.getScenario(), scenario -> new BitSet());
        boolean unseen = !seen.get(part.getPart());
        seen.set(part.getPart());
        if (seen.cardinality() == part.getParts()) {
            partsSeen.remove(part.getScenario());
            complete.set(part.getScenario());
            completeCount++;
        }
        return unseen;
    }

    private Duration timeSinceLastMessage() {
        return Duration.ofNanos(System.nanoTime() - lastMessageNanos);
    }

    @Override
    public void close() {
        reader.close();
    }
}
