package dev.horde.simulation.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Uses a table that has too many pairs to store. It links each town to the next by 0.5, and X is the town's number. */
class SparseTableTest {
    private static final String LINKED = "W[a, b] * X[b]";

    @TempDir
    Path folder;

    /** Y grows at the rate of a sum over all towns. This returns the Y of towns 2 and 3 at time 1. */
    private double[] grow(String term, String inModel, String inSweep) throws IOException {
        Files.writeString(
                folder.resolve("links.csv"),
                IntStream.range(1, 5000)
                        .mapToObj(town -> town + "," + (town + 1) + ",0.5\n")
                        .collect(Collectors.joining("", "from,to,weight\n", "")));
        Path file = Files.writeString(folder.resolve("links.yaml"), """
                model:
                  strata: {town: 5000}
                  compartments: {"X[town]": town, "Y[town]": 0}
                  parameters:
                    W[a in town, b in town]: {file: links.csv, by: [from, to], value: weight, missing: 0}
                  equations:
                    Y[a in town]: sum(b in town, %s)
                  %s
                time: {end: 1, at: [1]}
                outputs: {second: "Y[2]", third: "Y[3]"}
                %s
                """.formatted(term, inModel, inSweep));
        SweepFixture result = SweepFixture.of(SweepReader.read(file, Overrides.NONE), 1);
        return new double[] {result.mean("second", 1), result.mean("third", 1)};
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1 - (1 - W[a, b])^X[b]              | 0.875
            1 - exp(-W[a, b] * X[b])            | 0.7768698398515702
            log(1 + W[a, b] * X[b])             | 0.9162907318741551
            if(a == b, 10, W[a, b]) * X[b]      | 21.5
            (10 * (b == a) + W[a, b]) * X[b]    | 21.5
            """)
    void whatIsZeroWithoutARowStaysSparse(String term, double expected) throws IOException {
        assertThat(grow(term, "", "")[0]).isCloseTo(expected, within(1e-12));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            W[2, town]: 3 * W[2, town]  | 3     | 2
            W[town, 4]: W[town, 4] / 2  | 1.5   | 1.5
            W[2, 3]: 1.5                | 3     | 2
            """)
    void anEventChangesPartOfIt(String set, double second, double third) throws IOException {
        assertThat(grow(LINKED, "events:\n    - at: 0.5\n      set:\n        " + set, ""))
                .containsExactly(new double[] {second, third}, within(1e-12));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            W           | 0   | 0
            W[2, town]  | 0   | 2
            W[town, 4]  | 1.5 | 0
            W[2, 9]     | 1.5 | 2
            """)
    void aSweepSetsItToZero(String key, double second, double third) throws IOException {
        assertThat(grow(LINKED, "", "set: {\"" + key + "\": 0}"))
                .containsExactly(new double[] {second, third}, within(1e-12));
    }
}
