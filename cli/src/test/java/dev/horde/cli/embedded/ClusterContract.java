package dev.horde.cli.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.horde.cli.CliDriver;
import dev.horde.client.HordeClient;
import dev.horde.client.error.RefusedException;
import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.Topic;
import dev.horde.jobs.JobSettings;
import dev.horde.schemas.Records;
import dev.horde.schemas.avro.Cancellation;
import dev.horde.schemas.avro.Receipt;
import dev.horde.schemas.avro.Rejection;
import dev.horde.schemas.avro.ResultRecord;
import dev.horde.schemas.avro.ScenarioRecord;
import dev.horde.schemas.avro.SweepState;
import dev.horde.simulation.execution.BatchWorker;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** The contract tests of a shared cluster. Each subclass runs them against its own Kafka broker. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class ClusterContract {
    /** Each PDE scenario has one member that takes hours, which keeps a worker busy with a single batch. */
    private static final String ENDLESS = """
            model: {compartments: {X: 1}, parameters: {k: 1}, equations: {X: 0}}
            engine: [ode, pde]
            space: {size: [1, 1]}
            pde: {cells: 100, diffusion: {X: 1e-9}, method: euler, step: 1e-9}
            sweep: {k: [1, 2, 3]}
            time: {end: 1, every: 1}
            """;

    private Path folder;
    private KafkaTestClient testClient;
    private DataFolder data;
    private EmbeddedFlink flink;
    private boolean started;

    /** Starts the broker and returns its address. */
    abstract String startBroker(Path folder);

    abstract void stopBroker();

    @BeforeAll
    void start(@TempDir Path temporary) throws Exception {
        folder = temporary;
        testClient = new KafkaTestClient(
                KafkaConnection.of(startBroker(folder.resolve("kafka")), "team.", new Properties()));
        started = true;
        assertThat(testClient.runCommand("status").expectStatus(1).err()).contains("horde topics");
        assertThat(testClient
                        .runCommand("topics", "--partitions", 3)
                        .expectStatus(0)
                        .out())
                .containsPattern("team.results +created");
        data = DataFolder.open(folder.resolve("data"));
        flink = new EmbeddedFlink(
                data,
                new JobSettings(testClient.connection(), 2, JobSettings.DEFAULT_TRANSACTION_TIMEOUT),
                Map.of("restart-strategy.type", "none"));
        flink.startJob();
    }

    @AfterEach
    void theJobHasNotFailed() {
        assertThat(flink.failure()).isEmpty();
    }

    @AfterAll
    void stop() throws Exception {
        if (started) {
            flink.close();
            data.close();
            stopBroker();
        }
    }

    private Path submit(String id, String text) throws IOException {
        Path file = Files.writeString(folder.resolve(id + ".yaml"), text);
        assertThat(testClient
                        .runCommand("submit", file, "--id", id)
                        .expectStatus(0)
                        .out()
                        .strip())
                .isEqualTo(id);
        return file;
    }

    private void assertResultsMatchDirectRun(String id, Path sweep, int status) throws IOException {
        testClient.runCommand("results", id, "--out", folder.resolve(id)).expectStatus(status);
        CliDriver.assertSameAsDirect(sweep, folder.resolve(id));
    }

    private AccessExecutionGraph graph() throws Exception {
        return flink.cluster.getExecutionGraph(flink.job.getJobID()).get();
    }

    @Test
    void aSubmissionRunsOnceHoweverOftenItIsSent() throws Exception {
        Path sweep = submit("once", CliDriver.boardingSchoolSweep(5, 600));
        submit("once", CliDriver.boardingSchoolSweep(5, 600));
        testClient.send(
                Topic.SWEEPS, "once", CliDriver.boardingSchoolSweep(5, 600).getBytes(UTF_8));
        List<String> lines = testClient
                .runCommand("watch", "once", "--json")
                .expectStatus(0)
                .out()
                .lines()
                .toList();
        assertThat(lines)
                .filteredOn(line -> line.startsWith("{\"type\":\"result\""))
                .hasSize(5);
        assertThat(lines.get(lines.size() - 1)).contains("\"state\":\"DONE\"");
        assertResultsMatchDirectRun("once", sweep, 0);
        assertThat(testClient.runCommand("status").expectStatus(0).out())
                .containsPattern("once +done +100% +5/5 +3,000");
        assertThat(testClient
                        .runCommand("submit", sweep, "--id", "once", "--seed", 1)
                        .expectStatus(2)
                        .err())
                .contains("belongs to a different sweep");
        testClient.send(
                Topic.SWEEPS, "once", CliDriver.boardingSchoolSweep(1, 5).getBytes(UTF_8));
        CliDriver.await(() -> !testClient.read(Topic.REJECTED, "once").isEmpty());
        assertThat(testClient.runCommand("watch", "once").expectStatus(0).err())
                .contains("A later record was rejected", "different sweep");
        assertThat(testClient.read(Topic.SCENARIOS, "once")).hasSize(5);
        testClient.assertEachResultOnce("once", 5);
    }

    @Test
    void textFromAnyClientIsASubmission() throws Exception {
        String json = "{\"name\": \"j\", \"model\": {\"compartments\": {\"X\": 1}, \"equations\": {\"X\": \"X^2\"}}, "
                + "\"time\": {\"end\": 2}}";
        testClient.send(Topic.SWEEPS, "json", json.getBytes(StandardCharsets.UTF_16));
        testClient.await("json", status -> status.getState() == SweepState.DONE);
        assertResultsMatchDirectRun("json", Files.writeString(folder.resolve("json.json"), json), 3);
    }

    @Test
    void theJavaApiSubmitsAndReads() {
        HordeClient client = new HordeClient(testClient.connection().bootstrapServers(), "team.", new Properties());
        List<ResultRecord> results = new ArrayList<>();
        assertThat(client.results(client.submit("api", CliDriver.boardingSchoolSweep(2, 10)), results::add)
                        .getState())
                .isEqualTo(SweepState.DONE);
        assertThat(results).extracting(ResultRecord::getScenario).containsExactlyInAnyOrder(0, 1);
        assertThatThrownBy(() -> client.submit("api", "model: 3")).isInstanceOf(RefusedException.class);
    }

    @Test
    void largeModelsAndResultsAreSplitIntoSeveralRecords() throws Exception {
        String padding = IntStream.range(0, 30_000)
                .mapToObj(i -> "a_parameter_with_a_long_name_" + i + ": " + i)
                .collect(Collectors.joining(", "));
        Path sweep = submit("large", """
                model: {compartments: {X: 1}, parameters: {%s}}
                engine: pde
                space: {size: [9, 9], place: {X: {gaussian: [2, 3], sd: 1}}}
                pde: {cells: 300}
                fields: {of: X}
                time: {end: 1, every: 1}
                """.formatted(padding));
        assertResultsMatchDirectRun("large", sweep, 0);
        testClient.assertEachResultOnce("large", 3);
        assertThat(testClient.read(Topic.SCENARIOS, "large")).hasSize(3);
    }

    @Test
    void aStoppingRuleStopsAtTheSameMemberAsInADirectRun() throws Exception {
        assertResultsMatchDirectRun(
                "precise",
                submit("precise", CliDriver.boardingSchoolSweep(3, 1_000_000) + "precision: {metric: peak, se: 3}"),
                0);
        assertThat(folder.resolve("precise/scenarios.csv")).content().containsPattern(",[1-3]\\d{3},0,\n");
    }

    @Test
    void anEndlessSweepStarvesNoOtherAndCanBeCancelled() throws Exception {
        submit("endless", ENDLESS);
        submit("long", CliDriver.boardingSchoolSweep(2, 100_000_000));
        testClient.await("endless", status -> status.getScenariosDone() == 3);
        CliDriver.await(() -> !testClient.read(Topic.PROGRESS, "long/0/").isEmpty());
        // Results become visible only when a checkpoint completes, so this also proves that checkpoints continue.
        assertResultsMatchDirectRun("small", submit("small", CliDriver.boardingSchoolSweep(2, 50)), 0);
        assertThat(testClient.runCommand("status", "long").expectStatus(0).out())
                .containsPattern("long +running +\\d% .*/s +\\d+");

        assertThat(testClient.runCommand("cancel", "endless").expectStatus(0).err())
                .contains("3 of its 6 scenarios");
        testClient.runCommand("cancel", "long").expectStatus(0);
        CliDriver.await(() -> Thread.getAllStackTraces().values().stream()
                .flatMap(Stream::of)
                .noneMatch(frame -> frame.getClassName().equals(BatchWorker.class.getName())));
        testClient
                .runCommand("results", "endless", "--out", folder.resolve("part"))
                .expectStatus(1);
        assertThat(Files.readAllLines(folder.resolve("part/scenarios.csv"))).hasSize(4);
        assertThat(testClient
                        .runCommand("results", "endless", "--out", folder.resolve("small"))
                        .expectStatus(1)
                        .err())
                .contains("holds a finished result");
        CliDriver.assertSameAsDirect(folder.resolve("small.yaml"), folder.resolve("small"));
    }

    @Test
    void eachKindOfInvalidRecordIsRejectedWithItsReason() throws Exception {
        String definition = "model: {compartments: {X: 1}}\ntime: {end: 1}";
        byte[] unknown = Records.encode(new Cancellation("x"));
        unknown[5]++;
        record InvalidRecord(Topic topic, byte[] value, String reason) {}
        List<InvalidRecord> invalidRecords = List.of(
                new InvalidRecord(Topic.SWEEPS, new byte[] {1, 2, 3}, "control character"),
                new InvalidRecord(Topic.SWEEPS, null, "no value"),
                new InvalidRecord(
                        Topic.SWEEPS, "model: /etc/hostname\ntime: {end: 1}".getBytes(UTF_8), "cannot name a file"),
                new InvalidRecord(Topic.SWEEPS, " ".repeat(17 << 20).getBytes(UTF_8), "over the limit"),
                new InvalidRecord(Topic.SCENARIOS, "garbage".getBytes(UTF_8), "single-object"),
                new InvalidRecord(Topic.SCENARIOS, null, "no value"),
                new InvalidRecord(Topic.SCENARIOS, unknown, "unknown"),
                new InvalidRecord(Topic.SCENARIOS, Records.encode(new Receipt("x", 0L)), "does not belong"),
                new InvalidRecord(
                        Topic.SCENARIOS,
                        Records.encode(new ScenarioRecord(
                                "bad-a",
                                0,
                                1,
                                "ode",
                                null,
                                Map.of(),
                                1,
                                1,
                                1L,
                                "model: /etc/hostname\ntime: {end: 1}")),
                        "an inline model"),
                new InvalidRecord(
                        Topic.SCENARIOS,
                        Records.encode(new ScenarioRecord(
                                "bad-b", 0, 1, "ode", null, Map.of("no", 1.0), 1, 1, 1L, definition)),
                        "no parameter"),
                new InvalidRecord(
                        Topic.SCENARIOS,
                        Records.encode(new ScenarioRecord("bad-c", 0, 1, "ode", null, Map.of(), -1, 0, 1L, definition)),
                        "cannot have"),
                new InvalidRecord(
                        Topic.SCENARIOS,
                        Records.encode(new ScenarioRecord("bad-d", 4, 1, "ode", null, Map.of(), 1, 1, 1L, definition)),
                        "expected scenario 0"),
                new InvalidRecord(Topic.FEEDBACK, new byte[0], "single-object"),
                new InvalidRecord(Topic.RECEIPTS, new byte[0], "single-object"));
        for (int i = 0; i < invalidRecords.size(); i++) {
            testClient.send(
                    invalidRecords.get(i).topic(),
                    "bad-" + i,
                    invalidRecords.get(i).value());
        }
        testClient.send(Topic.PROGRESS, "after/status", new byte[] {9});
        CliDriver.await(() -> testClient.read(Topic.REJECTED, "bad-").size() >= invalidRecords.size());
        List<String> reasons = testClient.read(Topic.REJECTED, "bad-").stream()
                .map(record -> Records.decode(record.value(), Rejection.class))
                .map(r -> r.getTopic() + " " + r.getReason())
                .toList();
        invalidRecords.forEach(invalid -> assertThat(reasons)
                .anyMatch(reason -> reason.startsWith(testClient.connection().topic(invalid.topic()))
                        && reason.contains(invalid.reason())));
        assertThat(testClient.runCommand("watch", "bad-2").expectStatus(2).err())
                .contains("cannot name a file");
        assertThat(testClient.runCommand("status", "bad-2").expectStatus(2).err())
                .contains("cannot name a file");
        assertResultsMatchDirectRun("after", submit("after", CliDriver.boardingSchoolSweep(1, 5)), 0);
    }

    @Test
    void theDashboardNamesItsOperatorsAndMetrics() throws Exception {
        assertThat(flink.job.getName()).isEqualTo("Horde");
        submit("seen", CliDriver.boardingSchoolSweep(1, 5));
        StringBuilder metrics = new StringBuilder();
        CliDriver.await(() -> {
            for (Object vertex : graph().getAllVertices().keySet()) {
                try (InputStream in = flink.dashboard()
                        .resolve("/jobs/" + flink.job.getJobID() + "/vertices/" + vertex + "/metrics")
                        .toURL()
                        .openStream()) {
                    metrics.append(new String(in.readAllBytes(), UTF_8));
                }
            }
            return Stream.of(
                            "Simulate_members.membersPerSecond",
                            "pendingBatches",
                            "failedMembers",
                            "activeSweeps",
                            "rejectedRecords")
                    .allMatch(name -> metrics.indexOf(name) >= 0);
        });
        assertThat(metrics).contains("Hand_out_batches", "Merge_statistics", "Publish_results");
    }
}
