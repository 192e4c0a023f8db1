package dev.horde.simulation.engine.agents;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.model.space.SpatialDomain;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.util.Arrays;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SquareTest {
    /**
     * Each of the 300 zombies is in a human's square with probability p, which is that square's share of the area. The
     * human then survives with probability (1 - p + p exp(-0.002 / p))^300. The table lists how many squares there are
     * of which share.
     */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            [20, 10] | periodic | false | 5  | Z                    | 8 0.125
            [20, 10] | none     | false | 5  | 2 * weighted(Z, 0.5) | 8 0.125
            [20]     | closed   | false | 4  | Z                    | 5 0.2
            [19, 9]  | periodic | true  | 5  | Z                    | 8 0.125
            [10, 10] | closed   | false | 8  | Z                    | 1 0.64 2 0.16 1 0.04
            [9, 9]   | periodic | true  | 8  | weighted(Z, 1)       | 1 0.64 2 0.16 1 0.04
            [10, 10] | closed   | false | 50 | Z                    | 1 1
            """)
    void densityIsTheCountInTheSquareOverItsShareOfTheArea(
            String size, String walls, boolean lattice, int side, String zombies, String squares) {
        SweepFixture result = SweepFixture.of("""
                model:
                  compartments: {S: 500, Z: 300}
                  flows:
                    bite: S -> @ 0.002 * S * %s
                engine: agents
                space: {size: %s, walls: %s}
                agents: {step: 1, square: %d, lattice: %s}
                time: {end: 1, every: 1}
                members: 500
                """.formatted(zombies, size, walls, side, lattice));
        double[] numbers = Arrays.stream(squares.split(" "))
                .mapToDouble(Double::parseDouble)
                .toArray();
        double survival = 0;
        for (int i = 0; i < numbers.length; i += 2) {
            double p = numbers[i + 1];
            survival += numbers[i] * p * Math.pow(1 - p + p * Math.exp(-0.002 / p), 300);
        }
        result.assertMeanIs(result.index("S", 1), 500 * survival);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            closed   | 4   | 0.1, 0.1 | 3.9, 3.9  | 1
            closed   | 4   | 3.9, 1   | 4, 1      | 0
            closed   | 5   | 5, 5     | 10, 10    | 1
            closed   | 4   | 8, 8     | 10, 10    | 1
            closed   | 0.1 | 0.3, 0.7 | 0.35, 0.75 | 1
            periodic | 4   | 9.9, 1   | 0.1, 1    | 0
            periodic | 5   | 10, 1    | 0.1, 1    | 1
            none     | 5   | 9, 9     | 10, 10    | 0
            """)
    void twoAgentsMeetOnlyInOneSquare(String walls, double side, String human, String zombie, double bitten) {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {S: 1, Z: 1, I: 0}, flows: {bite: S -> I @ 0}}
                engine: agents
                space: {size: [10, 10], walls: %s, place: {S: {at: [%s]}, Z: {at: [%s]}}}
                agents: {step: 1, square: %s, schedule: [{meet: [Z, S], outcomes: {bite: 1}}]}
                time: {end: 1, every: 1}
                """.formatted(walls, human, zombie, side));
        assertThat(result.mean("I", 1)).isEqualTo(bitten);
    }

    @Test
    void aSquareThatIsCutShortStillNeedsAllReactants() {
        SweepFixture result = SweepFixture.of("""
                model:
                  compartments: {S: 1, Z: zombies}
                  parameters: {zombies: 1}
                  flows: {bite: S + 2 Z -> 3 Z @ 100 * S * Z}
                engine: agents
                space: {size: [10, 10], place: {S: {at: [9, 9]}, Z: {at: [9, 9]}}}
                agents: {step: 1, square: 4}
                time: {end: 1, every: 1}
                sweep: {zombies: [1, 2]}
                """);
        assertThat(result.mean("S", 1)).isOne();
        assertThat(result.inScenario(1).mean("S", 1)).isZero();
    }

    @Test
    void aProbeReadsItsSquareAndAnEventMayChangeTheSide() {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {A: 3}, parameters: {side: 4}, events: [{at: 1, set: {side: 5}}]}
                engine: agents
                space: {size: [10, 10], place: {A: {at: [9, 1]}}}
                agents: {step: 1, square: side}
                time: {end: 2, every: 1}
                outputs: {near: "probe(A, 8.5, 3)", far: "probe(A, 7, 1)"}
                """);
        assertThat(new double[] {result.mean("near", 0), result.mean("far", 0), result.mean("far", 2)})
                .containsExactly(new double[] {3 * 100 / 8.0, 0, 3 * 100 / 25.0}, within(1e-12));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            square: 2, radius: 2       | 'radius' and 'square' both say
            square: 0                  | side of a square cannot be 0
            square: -1                 | side of a square cannot be -1
            square: inf                | give a finite length
            square: 1e-9               | at least a millionth
            square: 1.5, lattice: true | a whole number of points
            square: x                  | can depend only on parameters
            square: a, traits: {a: "uniform(1, 2)"} | cannot use a trait
            """, quoteCharacter = '`')
    void aBadSquareIsRefused(String settings, String words) {
        assertThat(SweepFixture.invalidInput("""
                        model: {compartments: {A: 3}, parameters: {a: 1}}
                        engine: agents
                        space: {size: [10, 10]}
                        agents: {step: 1, %s}
                        time: {end: 1}
                        """.formatted(settings))).hasMessageContaining(words);
    }

    @Property(tries = 60, seed = "1")
    void searchesAgreeWithBruteForce(
            @ForAll long seed, @ForAll SpatialDomain.Walls walls, @ForAll @IntRange(min = 0, max = 150) int size) {
        Sweep sweep = SweepReader.parse(
                "test",
                "model: {compartments: {A: 0, B: 0}}\ntime: {end: 1}\nspace: {size: [30, 20], walls: "
                        + walls.name().toLowerCase(Locale.ROOT) + "}\nagents: {step: 1}");
        SplittableRandom random = new SplittableRandom(seed);
        // The smallest sides give a hashed table, and the agents are packed so that they still share squares.
        double side = Math.exp(random.nextDouble(-4, 3));
        double from = walls == SpatialDomain.Walls.NONE ? -5 * side : 0;
        AgentArrays[] groups = {new AgentArrays(0, false), new AgentArrays(0, false)};
        for (int id = 0; id < size + 40; id++) {
            groups[id < 40 ? 0 : 1].add(
                    id,
                    random.nextDouble(from, Math.min(30, 8 * side)),
                    random.nextDouble(from, Math.min(20, 8 * side)));
        }
        AgentSettings settings = AgentSettings.read(sweep.file().section("agents"), sweep.experiment());
        Neighbourhood squares = new SquareNeighbourhood(groups, settings, new SpatialIndex(groups, settings));
        squares.resize(side);
        for (int group = 0; group < 2; group++) {
            for (int i = 0; i < groups[group].size; i++) {
                double x = groups[group].x()[i];
                double y = groups[group].y()[i];
                int[] expected = IntStream.range(0, size)
                        .filter(j -> Math.floor(groups[1].x()[j] / side) == Math.floor(x / side)
                                && Math.floor(groups[1].y()[j] / side) == Math.floor(y / side))
                        .toArray();
                int found = squares.find(1, x, y);
                assertThat(Arrays.copyOf(squares.found, found)).containsExactlyInAnyOrder(expected);
                assertThat(squares.count(group, 1)[i]).isEqualTo(expected.length - group);
            }
        }
    }
}
