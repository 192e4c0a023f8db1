package dev.horde.cli.embedded;

import dev.horde.client.error.HordeException;
import dev.horde.client.internal.KafkaConnection;
import dev.horde.jobs.JobSettings;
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

/** Embedded Kafka and Flink with the job running, going on from whatever the data folder holds. */
public final class EmbeddedCluster implements AutoCloseable {
    /**
     * Ports are 0 for any free one.
     *
     * @param lasting whether the job is restarted however often it fails
     */
    public record Settings(int parallelism, String topicPrefix, int kafkaPort, int dashboardPort, boolean lasting) {}

    private final KafkaConnection connection;
    private final CompletableFuture<EmbeddedKafka> kafka;
    private final CompletableFuture<EmbeddedFlink> flink;

    /** Begins to start both side by side. */
    public EmbeddedCluster(DataFolder data, Settings settings) {
        int port = EmbeddedKafka.claim(settings.kafkaPort());
        if (settings.dashboardPort() != 0) {
            EmbeddedKafka.claim(settings.dashboardPort());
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
                        String.valueOf(settings.lasting() ? Integer.MAX_VALUE : 3))));
    }

    /** Waits until the topics exist and the job is submitted. */
    public void awaitStart(DataFolder data) throws IOException, InterruptedException {
        try {
            kafka.get();
            connection.createTopics(1, Optional.of((short) 1));
            flink.get().startJob();
        } catch (ExecutionException e) {
            LoggerFactory.getLogger(EmbeddedCluster.class).error("Could not start", e);
            throw new HordeException("Kafka and Flink could not start: " + e.getCause(), e);
        }
        data.announce(connection.bootstrapServers());
    }

    public KafkaConnection connection() {
        return connection;
    }

    public URI dashboard() {
        return flink.join().dashboard();
    }

    /** Throws if the job has stopped for good. */
    public void requireRunning() {
        Optional<String> failure = flink.join().failure();
        if (failure.isPresent()) {
            throw new HordeException("The Flink job has stopped: " + failure.get());
        }
    }

    /** The job goes first, since it needs the broker to end its transactions. */
    @Override
    public void close() {
        boolean interrupted = Thread.interrupted();
        for (CompletableFuture<? extends AutoCloseable> service : List.of(flink, kafka)) {
            try {
                service.join().close();
            } catch (Exception e) {
                LoggerFactory.getLogger(EmbeddedCluster.class)
                        .warn("Could not stop in good order; the next start recovers", e);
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
