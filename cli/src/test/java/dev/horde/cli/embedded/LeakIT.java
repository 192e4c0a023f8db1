package dev.horde.cli.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.cli.CliDriver;
import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.Topic;
import dev.horde.client.internal.TopicReader;
import dev.horde.jobs.JobSettings;
import dev.horde.output.files.Directories;
import dev.horde.schemas.Records;
import dev.horde.schemas.avro.ScenarioRecord;
import dev.horde.schemas.avro.SweepState;
import dev.horde.schemas.avro.SweepStatus;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.flink.core.execution.SavepointFormatType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks for memory leaks: after much work, the heap, the metaspace and the Flink state have not grown. */
class LeakIT {
    private static final int MODELS = 2000;
    private static final int MODELS_PER_GROUP = 50;

    @TempDir
    Path folder;

    private record MemoryUse(long heap, long metaspace, long state) {}

    @Test
    void heapMetaspaceAndStateReturnToTheirInitialSizes() throws Exception {
        CliDriver.skipUnlessSlow("the test of 100,000 scenarios and 2,000 models");
        int port = EmbeddedKafka.freePort(0);
        KafkaTestClient testClient =
                new KafkaTestClient(KafkaConnection.of("127.0.0.1:" + port, Topic.DEFAULT_PREFIX, new Properties()));
        try (EmbeddedKafka unused = new EmbeddedKafka(folder.resolve("kafka"), port, Map.of());
                DataFolder data = DataFolder.open(folder.resolve("data"));
                EmbeddedFlink flink = new EmbeddedFlink(
                        data,
                        new JobSettings(testClient.connection(), 2, JobSettings.DEFAULT_TRANSACTION_TIMEOUT),
                        Map.of())) {
            testClient.runCommand("topics", "--partitions", 1).expectStatus(0);
            flink.startJob();
            runScenarios(testClient, 10_000);
            runModels(testClient, -2 * MODELS_PER_GROUP, 0);
            MemoryUse before = measureMemory(flink);

            runScenarios(testClient, 100_000);
            assertNoGrowth(before, measureMemory(flink));
            runModels(testClient, 0, MODELS);
            assertNoGrowth(before, measureMemory(flink));
        }
    }

    /** A leak of 200 bytes for each scenario, or of each model's classes, would exceed these bounds. */
    private static void assertNoGrowth(MemoryUse before, MemoryUse after) {
        System.out.println(before + " then " + after);
        assertThat(after.heap).isLessThan(before.heap + (20 << 20));
        assertThat(after.metaspace).isLessThan(before.metaspace + (8 << 20));
        assertThat(after.state).isLessThan(before.state + 1000);
    }

    private void runScenarios(KafkaTestClient testClient, int count) throws IOException {
        Path sweep = Files.writeString(
                folder.resolve("many.yaml"),
                "model: {compartments: {X: 1}, parameters: {k: 1}, flows: {f: X -> @ k * X}}\n"
                        + "time: {end: 1, at: [1]}\nsweep: {k: {from: 0, to: 1, count: "
                        + count + "}}");
        testClient.runCommand("run", sweep, "--out", folder.resolve("many")).expectStatus(0);
        CliDriver.assertSameAsDirect(sweep, folder.resolve("many"));
    }

    /** Sends the models as scenario records and not as submissions, which saves 2,000 transactions. */
    private static void runModels(KafkaTestClient testClient, int from, int to) throws Exception {
        Set<String> done = new HashSet<>();
        try (TopicReader progress = new TopicReader(testClient.connection()).add(Topic.PROGRESS, List.of())) {
            for (int first = from; first < to; first += MODELS_PER_GROUP) {
                List<Map.Entry<String, byte[]>> group = IntStream.range(first, first + MODELS_PER_GROUP)
                        .mapToObj(i -> Map.entry(
                                "m" + i,
                                Records.encode(new ScenarioRecord(
                                        "m" + i,
                                        0,
                                        1,
                                        "ode",
                                        null,
                                        Map.of(),
                                        1,
                                        1,
                                        1L,
                                        "model: {compartments: {X: 1}, flows: {f: X -> @ X / (" + (i + 1000)
                                                + " + X)}}\ntime: {end: 1, at: [1]}"))))
                        .toList();
                testClient.sendAll(Topic.SCENARIOS, group);
                while (!group.stream().allMatch(model -> done.contains(model.getKey()))) {
                    progress.poll(record -> {
                        if (record.value() != null
                                && Records.decode(record.value()) instanceof SweepStatus status
                                && status.getState() == SweepState.DONE) {
                            done.add(status.getSweep());
                        }
                    });
                }
            }
        }
    }

    private MemoryUse measureMemory(EmbeddedFlink flink) throws Exception {
        long state = 0;
        for (Path file : Directories.list(Path.of(URI.create(flink.cluster
                        .triggerSavepoint(flink.job.getJobID(), folder.toString(), false, SavepointFormatType.CANONICAL)
                        .get())
                .getPath()))) {
            state += Files.size(file);
        }
        ManagementFactory.getMemoryMXBean().gc();
        long metaspace = ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getName().equals("Metaspace"))
                .mapToLong(pool -> pool.getUsage().getUsed())
                .sum();
        return new MemoryUse(
                ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed(), metaspace, state);
    }
}
