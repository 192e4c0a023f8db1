package dev.horde.client.internal;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.horde.client.error.RefusedException;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SweepProducerTest {
    @TempDir
    Path folder;

    /** Reads a sweep whose groups have labels of a thousand characters. */
    private Sweep sweep(int groups, String parameters, String rest) throws IOException {
        Files.writeString(
                folder.resolve("t.csv"),
                IntStream.range(0, groups)
                        .mapToObj(i -> i + "x".repeat(1000))
                        .collect(Collectors.joining("\n", "id\n", "\n")));
        String text = """
                model:
                  strata: {g: {file: t.csv, column: id}}
                  compartments: {X: 1}
                  parameters: {%s}
                time: {end: 1}
                %s
                """.formatted(parameters, rest);
        return SweepReader.read(Files.writeString(folder.resolve("s.yaml"), text), Overrides.NONE);
    }

    @Test
    void refusesTablesThatAreTooLargeForThePipeline() throws IOException {
        SweepProducer.checkSize(sweep(1000, "", ""));
        Sweep large = sweep(13_000, "", "");
        assertThatThrownBy(() -> SweepProducer.checkSize(large))
                .isInstanceOf(RefusedException.class)
                .hasMessageContainingAll("at most 16 MiB", "--direct");
    }

    @Test
    void refusesCasesThatDoNotFitInARecord() throws IOException {
        Sweep sweep = sweep(1000, "'p[g]': 1", "cases: {low: {p: 0}, high: {p: 2}}");
        assertThatThrownBy(() -> SweepProducer.checkSize(sweep))
                .isInstanceOf(RefusedException.class)
                .hasMessageContainingAll("1,000 varied parameters", "--direct");
    }
}
