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
 * Submits sweeps to a cluster and reads their results. It holds no connection between calls, and is safe to share between
 * threads. Every method throws a {@link HordeException} if the cluster cannot be reached.
 */
public final class HordeClient {
    private final KafkaConnection connection;

    /** For a cluster without security, whose topics have the prefix {@code horde.}. */
    public HordeClient(String bootstrapServers) {
        this(bootstrapServers, Topic.DEFAULT_PREFIX, new Properties());
    }

    /** The properties are those of any Kafka client, for TLS and SASL. */
    public HordeClient(String bootstrapServers, String topicPrefix, Properties kafka) {
        connection = KafkaConnection.of(bootstrapServers, topicPrefix, kafka);
    }

    /** Submits a sweep file with the files that it names, and gives its id. Throws a {@link RefusedException} for a mistake in it. */
    public String submit(Path file) {
        return submit(() -> SweepReader.read(file, Overrides.NONE), null);
    }

    /** Submits a sweep as YAML or JSON text. Doing so again with the same id and text does no harm. */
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

    /** All sweeps, oldest first. */
    public List<SweepStatus> status() {
        return SweepStatusIndex.read(connection.verified(), null).entries().stream()
                .map(SweepStatusIndex.Entry::status)
                .toList();
    }

    public SweepStatus status(String id) {
        return SweepStatusIndex.read(connection.verified(), id).require(id).status();
    }

    /** Waits for a sweep to end, passing on each part of each result as it comes. Gives the last status. */
    public SweepStatus results(String id, Consumer<ResultRecord> each) {
        try (SweepSubscription subscription = new SweepSubscription(connection.verified(), id)) {
            return subscription.follow(
                    SweepSubscription.Observer.ofResults(each), SweepSubscription.TimeoutPolicy.UNTIL_SILENT);
        }
    }

    /** Stops a sweep. The results that it has stay. */
    public void cancel(String id) {
        new SweepProducer(connection.verified()).cancel(id);
    }
}
