package dev.horde.client.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.horde.client.error.HordeException;
import dev.horde.schemas.Records;
import dev.horde.schemas.avro.Block;
import dev.horde.schemas.avro.BlockKind;
import dev.horde.schemas.avro.ResultRecord;
import dev.horde.schemas.avro.ScenarioRecord;
import dev.horde.simulation.experiment.ResultBlock;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.experiment.ResultTable;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.statistics.ScenarioStatistics.Measure;
import dev.horde.simulation.statistics.ScenarioWarning;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.Scenario;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ResultRecordCodecTest {
    private static final Path V1 = Path.of("src", "test", "resources", "v1");
    private static final Sweep SWEEP = SweepReader.read(V1.resolve("every-kind.yaml"), Overrides.NONE);

    private static ScenarioRecord secondScenario() {
        Scenario scenario = SWEEP.scenario(1);
        return new ScenarioRecord(
                "every-kind",
                1,
                2,
                scenario.engine(),
                scenario.caseName(),
                scenario.parameters(),
                scenario.members(),
                scenario.batchSize(),
                SWEEP.totalMembers(),
                null);
    }

    private static ResultRecord stored() throws IOException {
        return Records.decode(Files.readAllBytes(V1.resolve("every-kind.bin")), ResultRecord.class);
    }

    /** Returns a layout with a kind that the Avro schema lacks. The values of its two blocks are interleaved. */
    private static ResultLayout layoutWithNewKind(int length) {
        ResultKind added = new ResultKind(
                "NEW",
                ResultKind.Origin.ESTIMATE,
                ResultKind.Storage.MOMENTS_AND_RANGE,
                (kind, experiment, first) -> List.of(
                        new ResultBlock(kind, "a", "", List.of(), first, 2, length),
                        new ResultBlock(kind, "b", "", List.of(), first + 1, 2, length)),
                new ResultTable("new", List.of(ResultTable.Label.VARIABLE), experiment -> true),
                List.of());
        return new ResultLayout(
                SWEEP.experiment(1),
                Stream.concat(ResultKind.all().stream(), Stream.of(added)).toList());
    }

    /** Returns statistics in which the mean of each value is its index. */
    private static ScenarioStatistics numbered(ResultLayout layout) {
        ScenarioStatistics statistics = new ScenarioStatistics(
                20, 0, "", layout.size(), layout.experiment().outputValueCount(), 1);
        IntStream.range(0, layout.size()).forEach(index -> statistics.set(index, 20, Measure.MEAN, index));
        return statistics;
    }

    private static void assertNumbered(ScenarioStatistics statistics) {
        assertThat(IntStream.range(0, statistics.size()))
                .allMatch(index -> statistics.get(index, Measure.MEAN) == index);
    }

    @Test
    void aVersion1ResultWithEveryKindRoundTripsToTheSameBytes() throws IOException {
        ResultRecord stored = stored();
        assertThat(stored.getBlocks())
                .extracting(Block::getKind)
                .containsAll(Stream.of(BlockKind.values())
                        .filter(kind -> kind != BlockKind.OTHER)
                        .toList());
        ScenarioStatistics read = ResultRecordCodec.join(List.of(stored), SWEEP.layout(1));
        assertThat(ResultRecordCodec.split(secondScenario(), SWEEP.layout(1), read))
                .singleElement()
                .extracting(Records::encode)
                .isEqualTo(Files.readAllBytes(V1.resolve("every-kind.bin")));
    }

    /** The longest blocks need several records. */
    @Property(tries = 8, seed = "1")
    void aNewKindIsEncodedAsOtherAndRoundTrips(@ForAll @IntRange(min = 1, max = 30_000) int length) {
        ResultLayout layout = layoutWithNewKind(length);
        List<ResultRecord> parts = ResultRecordCodec.split(secondScenario(), layout, numbered(layout));
        assertThat(parts)
                .allMatch(part -> Records.encode(part).length < 1 << 20)
                .flatExtracting(ResultRecord::getBlocks)
                .filteredOn(block -> block.getKind() == BlockKind.OTHER)
                .isNotEmpty()
                .allMatch(block -> block.getFactor().equals("NEW:"));
        assertNumbered(ResultRecordCodec.join(parts, layout));
    }

    @Test
    void aReaderSkipsAnUnknownKind() {
        ResultLayout newer = layoutWithNewKind(3);
        assertNumbered(ResultRecordCodec.join(
                ResultRecordCodec.split(secondScenario(), newer, numbered(newer)), SWEEP.layout(1)));
    }

    @Test
    void aBlockThatDoesNotFitItsSweepIsAnError() throws IOException {
        ResultRecord record = stored();
        record.getBlocks().get(0).setKind(BlockKind.FIELD);
        assertThatThrownBy(() -> ResultRecordCodec.join(List.of(record), SWEEP.layout(1)))
                .isInstanceOf(HordeException.class)
                .hasMessageContaining("'X'");
    }

    @Test
    void warningsTravelAsBlocksThatEarlierReadersSkip() throws IOException {
        ScenarioStatistics statistics = ResultRecordCodec.join(List.of(stored()), SWEEP.layout(1));
        List<ScenarioWarning> warnings = List.of(new ScenarioWarning("below zero", 7, 3, "Süd goes below zero."));
        statistics.setWarnings(warnings);
        List<ResultRecord> parts = ResultRecordCodec.split(secondScenario(), SWEEP.layout(1), statistics);
        assertThat(ResultRecordCodec.join(parts, SWEEP.layout(1)).warnings()).isEqualTo(warnings);
        assertThat(parts.get(0).getBlocks())
                .filteredOn(block -> block.getKind() != BlockKind.OTHER)
                .isEqualTo(stored().getBlocks());
        assertThat(parts.get(0).getReason()).isEqualTo(stored().getReason());
    }
}
