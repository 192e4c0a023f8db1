package dev.horde.cli.embedded;

import dev.horde.client.error.HordeException;
import dev.horde.client.internal.KafkaConnection;
import dev.horde.jobs.JobSettings;
import dev.horde.simulation.io.SystemErrors;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.slf4j.LoggerFactory;

/** An embedded Kafka broker and Flink cluster that run the job. They resume from the state in the data folder. */
public final class EmbeddedCluster implements AutoCloseable {
    /** Whether a job that keeps failing is restarted a few times, or without limit. */
    public enum Restarts {
        LIMITED,
        UNLIMITED
    }

    /** The settings of the cluster. Port 0 means any free port. */
    public record Settings(int parallelism, String topicPrefix, int kafkaPort, int dashboardPort, Restarts restarts) {}

    private final KafkaConnection connection;
    private final CompletableFuture<EmbeddedKafka> kafka;
    private final CompletableFuture<EmbeddedFlink> flink;

    /** Starts Kafka and Flink concurrently in the background. */
    public EmbeddedCluster(DataFolder data, Settings settings) {
        int port = EmbeddedKafka.requireFreePort(settings.kafkaPort());
        if (settings.dashboardPort() != 0) {
            EmbeddedKafka.requireFreePort(settings.dashboardPort());
        }
        KafkaConnection own =
                KafkaConnection.of(EmbeddedKafka.LOOPBACK + ":" + port, settings.topicPrefix(), new Properties());
        JobSettings job = new JobSettings(own, settings.parallelism(), JobSettings.DEFAULT_TRANSACTION_TIMEOUT);
        connection = own;
        kafka = inBackground(() -> new EmbeddedKafka(data.kafka(), port, Map.of()));
        flink = inBackground(() -> new EmbeddedFlink(
                data,
                job,
                Map.of(
                        "rest.bind-port",
                        String.valueOf(settings.dashboardPort()),
                        "restart-strategy.exponential-delay.attempts-before-reset-backoff",
                        String.valueOf(settings.restarts() == Restarts.UNLIMITED ? Integer.MAX_VALUE : 3))));
    }

    /** Waits until the topics exist and the job is submitted. */
    public void awaitStart(DataFolder data) throws IOException, InterruptedException {
        try {
            kafka.get();
            connection.createTopics(1, Optional.of((short) 1));
            flink.get().startJob();
        } catch (ExecutionException e) {
            LoggerFactory.getLogger(EmbeddedCluster.class).error("Could not start", e);
            throw new HordeException(
                    "Kafka and Flink could not start: "
                            + (e.getCause() instanceof HordeException known
                                    ? known.getMessage()
                                    : SystemErrors.explain(e) + "."),
                    e);
        }
        data.writeBrokerAddress(connection.bootstrapServers());
    }

    public KafkaConnection connection() {
        return connection;
    }

    public URI dashboard() {
        return flink.join().dashboard();
    }

    /** Throws if the job has stopped and will not restart. */
    public void requireRunning() {
        Optional<String> failure = flink.join().failure();
        if (failure.isPresent()) {
            throw new HordeException("The Flink job has stopped: " + failure.get());
        }
    }

    /** Stops the job first, because it needs the broker to end its transactions. */
    @Override
    public void close() {
        boolean interrupted = Thread.interrupted();
        for (CompletableFuture<? extends AutoCloseable> service : List.of(flink, kafka)) {
            try {
                service.join().close();
            } catch (Exception e) {
                LoggerFactory.getLogger(EmbeddedCluster.class)
                        .warn("Could not stop cleanly; the next start recovers", e);
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private static <T> CompletableFuture<T> inBackground(Callable<T> start) {
        CompletableFuture<T> started = new CompletableFuture<>();
        new Thread(
                        () -> {
                            try {
                                started.complete(start.call());
                            } catch (Throwable e) {
                                started.completeExceptionally(e);
                            }
                        },
                        "horde-start")
                .start();
        return started;
    }
}
