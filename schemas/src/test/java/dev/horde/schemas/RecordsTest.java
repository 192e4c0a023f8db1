package dev.horde.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.horde.schemas.avro.Acknowledgement;
import dev.horde.schemas.avro.Block;
import dev.horde.schemas.avro.BlockKind;
import dev.horde.schemas.avro.Cancellation;
import dev.horde.schemas.avro.DefinitionPart;
import dev.horde.schemas.avro.Receipt;
import dev.horde.schemas.avro.Rejection;
import dev.horde.schemas.avro.ResultRecord;
import dev.horde.schemas.avro.ScenarioRecord;
import dev.horde.schemas.avro.SweepManifest;
import dev.horde.schemas.avro.SweepState;
import dev.horde.schemas.avro.SweepStatus;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecordBase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The fixtures are records that were written with each version of their schema. Add new ones, but never change one. */
class RecordsTest {
    static List<SpecificRecordBase> samples() {
        Instant noon = Instant.parse("2026-12-20T12:00:00Z");
        Block block = new Block(
                BlockKind.SERIES,
                "I",
                "",
                1,
                0,
                List.of(0.0, 0.5),
                List.of(9, 9),
                List.of(1.0, 2.5),
                List.of(0.0, 0.3),
                List.of(0.0, 0.1),
                List.of(1.0, 2.0),
                List.of(1.0, 3.0),
                List.of(List.of(1.0, 2.0)));
        return List.of(
                new ScenarioRecord("flu", 1, 2, "ssa", "mild", Map.of("β", 0.5), 10, 4, 20L, "time: {end: 1}"),
                new DefinitionPart("flu", 0, 1, ByteBuffer.wrap("time: {end: 1}".getBytes(UTF_8))),
                new Cancellation("flu"),
                new ResultRecord(
                        "flu",
                        1,
                        2,
                        "ssa",
                        null,
                        Map.of("β", 0.5),
                        10,
                        1,
                        "blew up",
                        0,
                        1,
                        List.of(0.5),
                        List.of(block)),
                new SweepManifest(
                        "flu",
                        "Flu",
                        2,
                        20L,
                        noon,
                        "00ff",
                        List.of(7L),
                        0,
                        1,
                        ByteBuffer.wrap("name: Flu".getBytes(UTF_8))),
                new SweepStatus("flu", SweepState.RUNNING, 2, 1, 20L, 14L, 1L, 3.5, noon),
                new Rejection("horde.sweeps", 0, 12L, "flu", "no value"),
                new Acknowledgement("flu", 1, 2, false, 1000L, 64),
                new Receipt("flu", 3L));
    }

    @ParameterizedTest
    @MethodSource("samples")
    void readsWhatVersionOneWrote(SpecificRecordBase sample) throws IOException {
        Path fixture = Path.of("src/test/resources/v1", sample.getSchema().getName() + ".bin");
        if (Boolean.getBoolean("horde.record") && !Files.exists(fixture)) {
            Files.write(
                    Files.createDirectories(fixture.getParent()).resolve(fixture.getFileName()),
                    Records.encode(sample));
        }
        assertThat(Records.decode(Files.readAllBytes(fixture))).isEqualTo(sample);
        assertThat(Records.decode(Records.encode(sample))).isEqualTo(sample);
    }

    @Test
    void everySchemaHasASample() throws IOException {
        try (Stream<Path> schemas = Files.list(Path.of("src/main/avro"))) {
            assertThat(schemas.map(file -> file.getFileName().toString()))
                    .containsExactlyInAnyOrderElementsOf(samples().stream()
                            .map(sample -> sample.getSchema().getName() + ".avsc")
                            .toList());
        }
    }

    @Test
    void aTruncatedRecordIsRejected() {
        byte[] whole = Records.encode(samples().get(3));
        IntStream.range(0, whole.length)
                .forEach(length -> assertThatThrownBy(() -> Records.decode(Arrays.copyOf(whole, length)))
                        .isInstanceOf(IllegalArgumentException.class));
    }
}
