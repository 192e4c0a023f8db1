package dev.horde.cli.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.cli.CliDriver;
import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.SweepProducer;
import dev.horde.client.internal.Topic;
import dev.horde.client.internal.TopicReader;
import dev.horde.jobs.JobSettings;
import dev.horde.output.files.Directories;
import dev.horde.schemas.Records;
import dev.horde.schemas.avro.Block;
import dev.horde.schemas.avro.ResultRecord;
import dev.horde.schemas.avro.SweepState;
import dev.horde.simulation.sweep.SweepReader;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Properties;
import org.apache.flink.core.execution.SavepointFormatType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks that the job can be restored from a savepoint, while the broker keeps running. */
class SavepointIT {
    private static final Path FIXTURE =
            Path.of("src/test/resources/savepoint-v1").toAbsolutePath();
    private static final String RESTORE = "execution.state-recovery.path";

    @TempDir
    static Path folder;

    private static EmbeddedKafka kafka;
    private static int port;

    @BeforeAll
    static void startBroker() {
        port = EmbeddedKafka.freePort(0);
        kafka = new EmbeddedKafka(
                folder.resolve("kafka"),
                port,
                Map.of("transaction.abort.timed.out.transaction.cleanup.interval.ms", "200"));
    }

    @AfterAll
    static void stopBroker() {
        kafka.close();
    }

    private static KafkaTestClient topics(String prefix) {
        KafkaTestClient probe = new KafkaTestClient(KafkaConnection.of("127.0.0.1:" + port, prefix, new Properties()));
        probe.horde("topics", "--partitions", 1).expect(0);
        return probe;
    }

    private interface During<T> {
        T apply(EmbeddedFlink flink) throws Exception;
    }

    private static <T> T withJob(JobSettings settings, Map<String, String> options, During<T> during) throws Exception {
        try (DataFolder data = DataFolder.open(null);
                EmbeddedFlink flink = new EmbeddedFlink(data, settings, options)) {
            flink.startJob();
            return during.apply(flink);
        }
    }

    private static JobSettings job(KafkaTestClient probe, int workers) {
        return new JobSettings(probe.connection(), workers, JobSettings.DEFAULT_TRANSACTION_TIMEOUT);
    }

    private static String submit(KafkaTestClient probe, String id, String text) {
        return new SweepProducer(probe.connection()).submit(SweepReader.parse(id, text), id);
    }

    private static void assertFinishes(KafkaTestClient probe, String id, String text, int scenarios) throws Exception {
        probe.await(id, status -> status.getState() == SweepState.DONE);
        probe.horde("results", id, "--out", folder.resolve(id)).expect(0);
        CliDriver.assertSameAsDirect(Files.writeString(folder.resolve(id + ".yaml"), text), folder.resolve(id));
        probe.assertEachResultOnce(id, scenarios);
    }

    @Test
    void restoresAtAnotherParallelismWithACancellationThatCameMeanwhile() throws Exception {
        KafkaTestClient probe = topics("rescale.");
        String text = CliDriver.school(40, 20_000);
        submit(probe, "moved", text);
        submit(probe, "unwanted", CliDriver.school(1, 1_000_000_000));
        // The first result must be committed long before the last is ready.
        String savepoint = withJob(job(probe, 1), Map.of("execution.checkpointing.interval", "200 ms"), flink -> {
            probe.await("moved", status -> status.getScenariosDone() > 0);
            return flink.cluster
                    .stopWithSavepoint(flink.job.getJobID(), folder.toString(), false, SavepointFormatType.CANONICAL)
                    .get();
        });
        assertThat(probe.status("moved").getState()).isEqualTo(SweepState.RUNNING);
        new SweepProducer(probe.connection()).cancel("unwanted");
        withJob(job(probe, 17), Map.of(RESTORE, savepoint), flink -> {
            assertFinishes(probe, "moved", text, 40);
            probe.await("unwanted", status -> status.getState() == SweepState.CANCELLED);
            return null;
        });
    }

    /** Taking a savepoint leaves results in an uncommitted transaction, like a crash just after a checkpoint. */
    @Test
    void resultsOfATransactionThatTimedOutAreWrittenAgain() throws Exception {
        KafkaTestClient probe = topics("expired.");
        String text = CliDriver.school(4, 20);
        Duration timeout = Duration.ofSeconds(8);
        String savepoint = withJob(
                new JobSettings(probe.connection(), 1, timeout),
                Map.of("execution.checkpointing.interval", "1 d", "execution.checkpointing.min-pause", "1 d"),
                flink -> {
                    flink.haste.close();
                    submit(probe, "late", text);
                    probe.await("late", status -> status.getMembersDone() == 80);
                    return flink.cluster
                            .triggerSavepoint(
                                    flink.job.getJobID(), folder.toString(), false, SavepointFormatType.CANONICAL)
                            .get();
                });
        CliDriver.await(() -> {
            try (TopicReader reader = new TopicReader(probe.connection())) {
                return reader.ends(Topic.RESULTS).get(0) > 0;
            }
        });
        assertThat(probe.read(Topic.RESULTS, "late")).isEmpty();
        withJob(job(probe, 2), Map.of(RESTORE, savepoint), flink -> {
            assertFinishes(probe, "late", text, 4);
            return null;
        });
    }

    /** The fixture has an unfinished sweep, with a merged summary, pending batches and a queue. Never change it. */
    @Test
    void aSavepointOfVersionOneFinishesItsSweep() throws Exception {
        if (Boolean.getBoolean("horde.record") && !Files.exists(FIXTURE)) {
            record();
            return;
        }
        KafkaTestClient probe = topics("fixture.");
        withJob(job(probe, 2), Map.of(RESTORE, FIXTURE.toString()), flink -> {
            CliDriver.await(() -> flink.failure().isPresent()
                    || probe.read(Topic.RESULTS, "kept/").size() == 2);
            assertThat(flink.failure()).isEmpty();
            return null;
        });
        probe.read(Topic.RESULTS, "kept/").stream()
                .map(record -> Records.decode(record.value(), ResultRecord.class))
                .forEach(result -> {
                    Block survivors = result.getBlocks().get(0);
                    assertThat(survivors.getMembers()).containsExactly(60_000);
                    assertThat(survivors.getMean().get(0))
                            .isCloseTo(
                                    1000 * Math.exp(-result.getParameters().get("k")),
                                    within(4 * survivors.getSe().get(0)));
                });
    }

    private static void record() throws Exception {
        KafkaTestClient probe = topics("fixture.");
        submit(probe, "kept", """
                model: {compartments: {X: 1000}, parameters: {k: 1}, flows: {death: X -> @ k * X}}
                engine: ssa
                time: {end: 1, at: [1]}
                sweep: {k: [1, 0.1]}
                members: 60000
                quantiles: [0.5]""");
        String taken = withJob(job(probe, 1), Map.of(), flink -> {
            probe.await("kept", status -> status.getMembersDone() > 0);
            return flink.cluster
                    .stopWithSavepoint(flink.job.getJobID(), folder.toString(), false, SavepointFormatType.CANONICAL)
                    .get();
        });
        assertThat(probe.read(Topic.RESULTS, "kept/")).isEmpty();
        Files.createDirectories(FIXTURE);
        for (Path file : Directories.list(Path.of(URI.create(taken).getPath()))) {
            Files.copy(file, FIXTURE.resolve(file.getFileName()));
        }
    }
}
