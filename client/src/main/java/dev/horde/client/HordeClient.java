package dev.horde.client;

import dev.horde.client.error.HordeException;
import dev.horde.client.error.RefusedException;
import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.SweepProducer;
import dev.horde.client.internal.SweepStatusIndex;
import dev.horde.client.internal.SweepSubscription;
import dev.horde.client.internal.Topic;
import dev.horde.schemas.avro.ResultRecord;
import dev.horde.schemas.avro.SweepStatus;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A client that submits sweeps to a cluster and reads their results. It holds no connection between calls, and is
 * thread-safe. Every method throws a {@link HordeException} if the cluster cannot be reached.
 */
public final class HordeClient {
    private final KafkaConnection connection;

    /** Creates a client for a cluster that has no security and whose topics have the prefix {@code horde.}. */
    public HordeClient(String bootstrapServers) {
        this(bootstrapServers, Topic.DEFAULT_PREFIX, new Properties());
    }

    /** Creates a client with standard Kafka client properties, such as those for TLS and SASL. */
    public HordeClient(String bootstrapServers, String topicPrefix, Properties kafka) {
        connection = KafkaConnection.of(bootstrapServers, topicPrefix, kafka);
    }

    /**
     * Submits a sweep file, together with the files that it refers to, and returns the sweep's id. Throws a
     * {@link RefusedException} if the sweep is invalid.
     */
    public String submit(Path file) {
        return submit(() -> SweepReader.read(file, Overrides.NONE), null);
    }

    /**
     * Submits a sweep as YAML or JSON text, and returns its id. Repeating the call with the same id and text has no
     * further effect.
     */
    public String submit(String id, String text) {
        return submit(() -> SweepReader.parse(id, text), id);
    }

    private String submit(Supplier<Sweep> read, @Nullable String id) {
        try {
            Sweep sweep = read.get();
            return new SweepProducer(connection.verified()).submit(sweep, id);
        } catch (InvalidInputException invalidInput) {
            throw new RefusedException(invalidInput.getMessage());
        }
    }

    /** Returns the status of every sweep, oldest first. */
    public List<SweepStatus> status() {
        return SweepStatusIndex.read(connection.verified(), null).entries().stream()
                .map(SweepStatusIndex.Entry::status)
                .toList();
    }

    public SweepStatus status(String id) {
        return SweepStatusIndex.read(connection.verified(), id).require(id).status();
    }

    /**
     * Waits for a sweep to end, and returns its last status. Each part of each result is passed to {@code each} as it
     * arrives.
     */
    public SweepStatus results(String id, Consumer<ResultRecord> each) {
        try (SweepSubscription subscription = new SweepSubscription(connection.verified(), id)) {
            return subscription.follow(
                    SweepSubscription.Observer.ofResults(each), SweepSubscription.TimeoutPolicy.FAIL_IF_NO_JOB);
        }
    }

    /** Cancels a sweep. The results that it has already produced are kept. */
    public void cancel(String id) {
        new SweepProducer(connection.verified()).cancel(id);
    }
}
