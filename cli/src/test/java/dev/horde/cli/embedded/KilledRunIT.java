package dev.horde.cli.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.cli.CliDriver;
import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.SweepStatusIndex;
import dev.horde.client.internal.Topic;
import dev.horde.schemas.Records;
import dev.horde.schemas.avro.Acknowledgement;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KilledRunIT {
    @Test
    void aKilledRunResumesFromItsDataFolder(@TempDir Path folder) throws Exception {
        CliDriver.skipUnlessSlow("the test that kills a run and resumes it");
        Path sweep = Files.writeString(folder.resolve("s.yaml"), CliDriver.boardingSchoolSweep(60, 20_000));
        Path data = folder.resolve("data & more");
        Object[] command = {"run", sweep, "--data", data, "--out", folder.resolve("out"), "--parallelism", 2};
        Process first = CliDriver.start(folder.resolve("first.log"), List.of(), command);
        CliDriver.await(
                () -> !first.isAlive() || DataFolder.runningBrokerAddress(data).isPresent());
        assertThat(CliDriver.run("up", "--data", data).expectStatus(2).err())
                .contains("in use by another Horde process");
        KafkaTestClient before = new KafkaTestClient(KafkaConnection.of(
                DataFolder.runningBrokerAddress(data).orElseThrow(), Topic.DEFAULT_PREFIX, new Properties()));
        CliDriver.await(() -> before.read(Topic.RESULTS, "").size() >= 10);
        first.destroyForcibly().waitFor();
        assertThat(folder.resolve("out/series.csv")).doesNotExist();

        assertThat(CliDriver.start(folder.resolve("second.log"), List.of("--add-modules=jdk.incubator.vector"), command)
                        .waitFor())
                .isZero();
        CliDriver.assertSameAsDirect(sweep, folder.resolve("out"));
        int port = EmbeddedKafka.freePort(0);
        try (EmbeddedKafka unused = new EmbeddedKafka(data.resolve("kafka"), port, Map.of())) {
            KafkaTestClient after = new KafkaTestClient(
                    KafkaConnection.of("127.0.0.1:" + port, Topic.DEFAULT_PREFIX, new Properties()));
            String id = SweepStatusIndex.read(after.connection(), null)
                    .entries()
                    .get(0)
                    .id();
            after.assertEachResultOnce(id, 60);
            // A scenario's last merge is acknowledged, so checkpointed work that was repeated would appear twice.
            List<Acknowledgement> merges = after.read(Topic.FEEDBACK, id).stream()
                    .map(record -> Records.decode(record.value(), Acknowledgement.class))
                    .toList();
            assertThat(merges)
                    .filteredOn(merge -> merge.getScenario() < 5 && merge.getEnough())
                    .hasSize(5);
        }
    }
}
