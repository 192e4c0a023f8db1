package dev.horde.simulation.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.Slow;
import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares models that are kept as arrays with closed forms. */
class LargeModelTest {
    /** Each traveller moves on at rate 1, so the number of moves by time 2 is Poisson. */
    @ParameterizedTest
    @ValueSource(strings = {"ode", "ssa", "tau-leap"})
    void travellersFollowASparseTable(String engine, @TempDir Path folder) throws IOException {
        Files.writeString(
                folder.resolve("roads.csv"),
                IntStream.rangeClosed(1, 1000)
                        .mapToObj(town -> town + "," + ((town + 6) % 1000 + 1) + ",1\n")
                        .collect(Collectors.joining("", "from,to,rate\n", "")));
        Path file =
                Files.writeString(folder.resolve("roads.yaml"), """
                model:
                  strata: {town: 1000}
                  compartments: {"P[town]": "if(town == 1, 30, 0)"}
                  parameters:
                    road[a in town, b in town]: {file: roads.csv, by: [from, to], value: rate, missing: 0}
                  flows:
                    move[a in town, b in town]: P[a] -> P[b] @ road[a, b] * P[a]
                engine: %s
                members: %d
                time: {end: 2, at: [2]}
                outputs: {there: "P[22]", all: P}
                """.formatted(engine, engine.equals("ode") ? 1 : 500));
        SweepFixture result = SweepFixture.of(SweepReader.read(file, Overrides.NONE), 2);
        double p = new PoissonDistribution(2).probability(3);
        assertThat(result.mean("there", 2))
                .isCloseTo(30 * p, within(engine.equals("ode") ? 1e-6 : 4 * Math.sqrt(30 * p * (1 - p) / 500)));
        assertThat(result.mean("all", 2)).isCloseTo(30, within(1e-9));
    }

    /** The survivors are binomial. One group is so small that its flow is simulated exactly, between the leaps. */
    @Test
    void tauLeapingHandlesLargeAndSmallGroupsTogether() {
        SweepFixture result = SweepFixture.of("""
                model:
                  strata: {group: 400}
                  compartments: {"A[group]": "if(group == 1, 5, 1e6)"}
                  flows: {"death[group]": "A[group] -> @ A[group]"}
                engine: tau-leap
                members: 300
                time: {end: 1, at: [1]}
                outputs: {small: "A[1]", large: "A[2]", all: A}
                """);
        double p = Math.exp(-1);
        result.assertMeanIs(result.index("small", 1), 5 * p);
        assertThat(result.mean("all", 1)).isCloseTo(399e6 * p, withinPercentage(1));
        assertThat(result.sd("large", 1)).isCloseTo(Math.sqrt(1e6 * p * (1 - p)), withinPercentage(17));
    }

    /** The factors of a chain have no fill. */
    @Test
    void aStiffChainIsSolvedDirectly() {
        assertSlowestModeDecays(3000, 1);
    }

    /** The factors of a cube are too dense, so this takes the iterative solver. */
    @Slow
    @Test
    void aStiffCubeIsSolvedIteratively() {
        assertSlowestModeDecays(24, 24);
    }

    /** A cosine is an eigenvector of movement between neighbours. Its rate of decay is made to be 1. */
    private static void assertSlowestModeDecays(int length, int width) {
        StringBuilder flows = new StringBuilder();
        int count = 0;
        for (String to :
                new String[] {"a + 1, b, c", "a - 1, b, c", "a, b + 1, c", "a, b - 1, c", "a, b, c + 1", "a, b, c - 1"
                }) {
            flows.append("\"move%d[a, b, c]\": \"U[a, b, c] -> U[%s] @ rate * U[a, b, c]\", ".formatted(count++, to));
        }
        SweepFixture result = SweepFixture.of("""
                model:
                  strata: {a: %1$d, b: %2$d, c: %2$d}
                  compartments: {"U[a, b, c]": "2 + cos(pi * (a - 0.5) / %1$d)"}
                  define: {rate: "1 / (2 - 2 * cos(pi / %1$d))"}
                  flows: {%3$s}
                ode: {method: rodas4, rtol: 1e-7}
                time: {end: 1, at: [1]}
                outputs: {corner: "U[1, 1, 1]"}
                """.formatted(length, width, flows));
        assertThat(result.mean("corner", 1)).isCloseTo(2 + Math.cos(Math.PI / 2 / length) / Math.E, within(1e-6));
    }

    @Test
    void aLowerLimitSaysWhyTheModelIsWrittenOut() {
        assertThat(SweepFixture.invalidInput("""
                model:
                  strata: {town: 3000, age: 5}
                  compartments: {"S[town, age]": "alive[age]"}
                  define: {"alive[age]": "if(age == 1, 1, 0.9 * alive[age - 1])"}
                time: {end: 1}
                """))
                .hasMessageContaining("limit applies because 'alive' is defined in terms of its other groups");
    }
}
