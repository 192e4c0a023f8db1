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

    private static KafkaTestClient createTopics(String prefix) {
        KafkaTestClient testClient =
                new KafkaTestClient(KafkaConnection.of("127.0.0.1:" + port, prefix, new Properties()));
        testClient.runCommand("topics", "--partitions", 1).expectStatus(0);
        return testClient;
    }

    private interface JobAction<T> {
        T apply(EmbeddedFlink flink) throws Exception;
    }

    private static <T> T withJob(JobSettings settings, Map<String, String> options, JobAction<T> action)
            throws Exception {
        try (DataFolder data = DataFolder.open(null);
                EmbeddedFlink flink = new EmbeddedFlink(data, settings, options)) {
            flink.startJob();
            return action.apply(flink);
        }
    }

    private static JobSettings jobSettings(KafkaTestClient testClient, int workers) {
        return new JobSettings(testClient.connection(), workers, JobSettings.DEFAULT_TRANSACTION_TIMEOUT);
    }

    private static String submit(KafkaTestClient testClient, String id, String text) {
        return new SweepProducer(testClient.connection()).submit(SweepReader.parse(id, text), id);
    }

    private static void assertFinishes(KafkaTestClient testClient, String id, String text, int scenarios)
            throws Exception {
        testClient.await(id, status -> status.getState() == SweepState.DONE);
        testClient.runCommand("results", id, "--out", folder.resolve(id)).expectStatus(0);
        CliDriver.assertSameAsDirect(Files.writeString(folder.resolve(id + ".yaml"), text), folder.resolve(id));
        testClient.assertEachResultOnce(id, scenarios);
    }

    @Test
    void restoresAtAnotherParallelismAndAppliesACancellationSentWhileStopped() throws Exception {
        CliDriver.skipUnlessSlow("the test that restores a savepoint at another parallelism");
        KafkaTestClient testClient = createTopics("rescale.");
        String text = CliDriver.boardingSchoolSweep(40, 20_000);
        submit(testClient, "moved", text);
        submit(testClient, "unwanted", CliDriver.boardingSchoolSweep(1, 1_000_000_000));
        // The first result must be committed long before the last is ready.
        String savepoint =
                withJob(jobSettings(testClient, 1), Map.of("execution.checkpointing.interval", "200 ms"), flink -> {
                    testClient.await("moved", status -> status.getScenariosDone() > 0);
                    return flink.cluster
                            .stopWithSavepoint(
                                    flink.job.getJobID(), folder.toString(), false, SavepointFormatType.CANONICAL)
                            .get();
                });
        assertThat(testClient.status("moved").getState()).isEqualTo(SweepState.RUNNING);
        new SweepProducer(testClient.connection()).cancel("unwanted");
        withJob(jobSettings(testClient, 17), Map.of(RESTORE, savepoint), flink -> {
            assertFinishes(testClient, "moved", text, 40);
            testClient.await("unwanted", status -> status.getState() == SweepState.CANCELLED);
            return null;
        });
    }

    /** Taking a savepoint leaves results in an uncommitted transaction, like a crash just after a checkpoint. */
    @Test
    void resultsOfATransactionThatTimedOutAreWrittenAgain() throws Exception {
        CliDriver.skipUnlessSlow("the test that waits for a transaction to time out");
        KafkaTestClient testClient = createTopics("expired.");
        String text = CliDriver.boardingSchoolSweep(4, 20);
        Duration timeout = Duration.ofSeconds(8);
        String savepoint = withJob(
                new JobSettings(testClient.connection(), 1, timeout),
                Map.of("execution.checkpointing.interval", "1 d", "execution.checkpointing.min-pause", "1 d"),
                flink -> {
                    flink.checkpointTrigger.close();
                    submit(testClient, "late", text);
                    testClient.await("late", status -> status.getMembersDone() == 80);
                    return flink.cluster
                            .triggerSavepoint(
                                    flink.job.getJobID(), folder.toString(), false, SavepointFormatType.CANONICAL)
                            .get();
                });
        CliDriver.await(() -> {
            try (TopicReader reader = new TopicReader(testClient.connection())) {
                return reader.endOffsets(Topic.RESULTS).get(0) > 0;
            }
        });
        assertThat(testClient.read(Topic.RESULTS, "late")).isEmpty();
        withJob(jobSettings(testClient, 2), Map.of(RESTORE, savepoint), flink -> {
            assertFinishes(testClient, "late", text, 4);
            return null;
        });
    }

    /** The fixture has an unfinished sweep, with a merged summary, pending batches and a queue. Never change it. */
    @Test
    void aSavepointOfVersionOneFinishesItsSweep() throws Exception {
        if (Boolean.getBoolean("horde.record") && !Files.exists(FIXTURE)) {
            recordFixture();
            return;
        }
        KafkaTestClient testClient = createTopics("fixture.");
        withJob(jobSettings(testClient, 2), Map.of(RESTORE, FIXTURE.toString()), flink -> {
            CliDriver.await(() -> flink.failure().isPresent()
                    || testClient.read(Topic.RESULTS, "kept/").size() == 2);
            assertThat(flink.failure()).isEmpty();
            return null;
        });
        testClient.read(Topic.RESULTS, "kept/").stream()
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

    private static void recordFixture() throws Exception {
        KafkaTestClient testClient = createTopics("fixture.");
        submit(testClient, "kept", """
                model: {compartments: {X: 1000}, parameters: {k: 1}, flows: {death: X -> @ k * X}}
                engine: ssa
                time: {end: 1, at: [1]}
                sweep: {k: [1, 0.1]}
                members: 60000
                quantiles: [0.5]""");
        String savepoint = withJob(jobSettings(testClient, 1), Map.of(), flink -> {
            testClient.await("kept", status -> status.getMembersDone() > 0);
            return flink.cluster
                    .stopWithSavepoint(flink.job.getJobID(), folder.toString(), false, SavepointFormatType.CANONICAL)
                    .get();
        });
        assertThat(testClient.read(Topic.RESULTS, "kept/")).isEmpty();
        Files.createDirectories(FIXTURE);
        for (Path file : Directories.list(Path.of(URI.create(savepoint).getPath()))) {
            Files.copy(file, FIXTURE.resolve(file.getFileName()));
        }
    }
}
