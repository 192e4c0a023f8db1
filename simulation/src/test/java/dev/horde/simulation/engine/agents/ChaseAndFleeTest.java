package dev.horde.simulation.engine.agents;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.model.space.SpatialDomain;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChaseAndFleeTest {
    /** Runs one step of length 1 for a human at (1, 50), with two zombies who stand. */
    private static SweepFixture flee(String walls, boolean lattice, String move, String first, String second) {
        return SweepFixture.of("""
                model: {compartments: {S: 1, Z: 2}}
                engine: agents
                space: {size: [100, 100], walls: %s, place: {S: {at: [1, 50]}, Z: [{at: [%s]}, {at: [%s]}]}}
                agents: {step: 1, lattice: %s, move: {S: {speed: 1, flee: Z, idle: stand, %s}}}
                time: {end: 1, every: 1}
                outputs:
                  east: weighted(S, x - 1)
                  north: weighted(S, y - 50)
                  moved: weighted(S, (x - 1)^2 + (y - 50)^2)
                members: 400
                """.formatted(walls, first, second, lattice, move));
    }

    /** The last two columns are the direction, worked out by hand. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            closed   | from: all, sight: 10     | 4, 50  | 1, 54 | -21 | -24
            closed   | from: nearest, sight: 10 | 4, 50  | 1, 54 | -1  | 0
            closed   | sight: 10                | 4, 50  | 1, 54 | -1  | 0
            closed   | from: all, sight: 3.5    | 4, 50  | 1, 54 | -1  | 0
            closed   | from: all                | 4, 50  | 1, 54 | -3  | -4
            closed   | from: all, sight: 10     | 98, 50 | 1, 54 | 0   | -1
            periodic | from: all, sight: 10     | 98, 50 | 1, 54 | 21  | -24
            periodic | from: all, sight: 100    | 61, 50 | 1, 54 | 2400 | -384
            closed   | from: all, sight: 10, ignore: x > 2 | 4, 50 | 1, 54 | 0 | -1
            closed   | ignore: x > 2            | 4, 50  | 1, 54 | 0   | -1
            periodic | from: all                | 51, 50 | 1, 54 | 0   | -1
            """)
    void aHumanRunsAlongTheWeightedSum(
            String walls, String move, String first, String second, double east, double north) {
        SweepFixture result = flee(walls, false, move, first, second);
        double length = Math.hypot(east, north);
        assertThat(new double[] {result.mean("east", 1), result.mean("north", 1)})
                .containsExactly(new double[] {east / length, north / length}, within(1e-12));
    }

    @Test
    void onALatticeAHumanRunsAlongEachAxisOfTheSum() {
        SweepFixture result = flee("closed", true, "from: all, sight: 10", "4, 50", "1, 46");
        assertThat(List.of(result.mean("east", 1), result.mean("north", 1))).containsExactly(-1.0, 1.0);
    }

    @Test
    void aHumanBetweenTwoZombiesRunsInARandomDirection() {
        SweepFixture result = flee("closed", false, "from: all, sight: 10", "1, 47", "1, 53");
        assertThat(result.mean("moved", 1)).isCloseTo(1, within(1e-12));
        result.assertMeanIs(result.index("east", 1), 0);
        result.assertMeanIs(result.index("north", 1), 0);
    }

    /** The nearer human is at x = 47, in the house and with a friend. The other is at x = 60. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            false          | 49
            house          | 51
            not house      | 49
            S > 0          | 51
            true           | 50
            house and t < 0 | 49
            """)
    void aChaserPassesOverThoseThatItIgnores(String condition, double x) {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {S: 3, Z: 1}}
                engine: agents
                space:
                  size: [100]
                  regions: {house: {rectangle: [[40], [48]]}}
                  place: {S: [{at: [47], share: 2}, {at: [60]}], Z: {at: [50]}}
                agents: {step: 1, radius: 1, move: {Z: {speed: 1, chase: S, ignore: %s, idle: stand}}}
                time: {end: 1, every: 1}
                outputs: {at: "weighted(Z, x)"}
                """.formatted(condition));
        assertThat(result.mean("at", 1)).isEqualTo(x);
    }

    /** With so many seekers for each target, the search starts from the targets. */
    @Test
    void aTraitHidesAnAgentFromACrowd() {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {S: 50, Z: 1}, parameters: {hidden: 0}}
                engine: agents
                space: {size: [100, 100], place: {S: {at: [50, 50]}, Z: {at: [48, 50]}}}
                agents:
                  step: 1
                  traits: {hidden: "choice(0, 1)"}
                  move: {S: {speed: 1, flee: Z, sight: 5, ignore: hidden, idle: stand}}
                time: {end: 1, every: 1}
                outputs: {hidden_zombies: "weighted(Z, hidden)", total: "weighted(S, x - 50) / S + weighted(Z, hidden)"}
                members: 50
                """);
        result.assertMeanIs(result.index("hidden_zombies", 1), 0.5);
        assertThat(List.of(result.mean("total", 1), result.sd("total", 1))).containsExactly(1.0, 0.0);
    }

    @Property(tries = 40, seed = "1")
    void theWeightedSumAgreesWithBruteForce(
            @ForAll long seed,
            @ForAll SpatialDomain.Walls walls,
            @ForAll boolean line,
            @ForAll boolean ownGroup,
            @ForAll @IntRange(min = 0, max = 100) int size) {
        Sweep sweep = SweepReader.parse(
                "test",
                "model: {compartments: {A: 0, B: 0}}\ntime: {end: 1}\nspace: {size: %s, walls: %s}\nagents: {step: 1}"
                        .formatted(line ? "[30]" : "[30, 20]", walls.name().toLowerCase(Locale.ROOT)));
        SplittableRandom random = new SplittableRandom(seed);
        AgentArrays[] groups = {new AgentArrays(0, false), new AgentArrays(0, false)};
        for (int id = 0; id < size + 50; id++) {
            groups[id < 50 ? 0 : 1].add(id, random.nextDouble(30), line ? 0 : random.nextDouble(20));
        }
        SpatialIndex index =
                new SpatialIndex(groups, AgentSettings.read(sweep.file().section("agents"), sweep.experiment()));
        TargetSearch search = new WeightedDisplacementSearch(
                groups, index, index::cellList, sweep.experiment().requireSpace());
        boolean periodic = walls == SpatialDomain.Walls.PERIODIC;
        for (double sight : new double[] {2, 9, 12, 50}) {
            search.prepare(0, ownGroup ? List.of(0, 1) : List.of(1), sight);
            for (int i = 0; i < groups[0].size; i++) {
                double[] sum = new double[2];
                boolean seen = false;
                for (AgentArrays others : ownGroup ? List.of(groups) : List.of(groups[1])) {
                    for (int j = 0; j < others.size; j++) {
                        double dx = others.x()[j] - groups[0].x()[i];
                        double dy = others.y()[j] - groups[0].y()[i];
                        dx = periodic ? Math.IEEEremainder(dx, 30) : dx;
                        dy = periodic ? Math.IEEEremainder(dy, 20) : dy;
                        double weight = others.ids[j] == i ? 0 : Math.max(0, sight - Math.hypot(dx, dy));
                        sum[0] += weight * dx / sight;
                        sum[1] += weight * dy / sight;
                        seen |= weight > 0;
                    }
                }
                assertThat(search.find(i, sight)).isEqualTo(seen);
                assertThat(new double[] {search.foundDx, search.foundDy}).containsExactly(sum, within(1e-9));
            }
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            chase: S, from: all     | 'from' has no effect
            flee: S, from: everyone | a way to flee
            ignore: x > 1           | 'ignore' has no effect
            chase: S, ignore: S     | not a group
            chase: S, ignore: S > 9 | need a 'radius' or a 'square'
            chase: S, ignore: sqrt(-1 - x) | 'ignore' is not a number
            """)
    void aBadMoveIsRefused(String move, String words) {
        assertThat(SweepFixture.invalidInput("""
                        model: {compartments: {S: 3, Z: 1}}
                        engine: agents
                        space: {size: [10, 10]}
                        agents: {step: 1, move: {Z: {speed: 1, %s}}}
                        time: {end: 1}
                        """.formatted(move))).hasMessageContaining(words);
    }
}
