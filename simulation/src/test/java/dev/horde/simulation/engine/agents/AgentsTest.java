package dev.horde.simulation.engine.agents;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.engine.AgentObserver;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.model.space.SpatialDomain;
import dev.horde.simulation.sweep.PreparedExperiment;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AgentsTest {
    private static final class RecordingObserver implements MemberSink, AgentObserver {
        final List<AgentSnapshot> snapshots = new ArrayList<>();
        final List<Change> changes = new ArrayList<>();
        double[] values = {};

        static RecordingObserver of(String yaml, int member) {
            Sweep sweep = SweepReader.parse("test", yaml);
            PreparedExperiment prepared = PreparedExperiment.of(sweep.definition(), sweep.scenario(0));
            RecordingObserver log = new RecordingObserver();
            prepared.preparedEngine().newRunner().run(prepared.parameters(sweep.scenario(0)), member, 1, log);
            return log;
        }

        @Override
        public void completed(double[] buffer, int first) {
            values = buffer.clone();
        }

        @Override
        public void failed(int member, MemberFailure failure) {
            throw new AssertionError(failure.toString());
        }

        @Override
        public Optional<AgentObserver> agentObserver() {
            return Optional.of(this);
        }

        @Override
        public void begin(List<String> traits) {}

        @Override
        public boolean observesEveryStep() {
            return true;
        }

        @Override
        public void observe(AgentSnapshot snapshot) {
            snapshots.add(snapshot);
        }

        @Override
        public void observe(Change change) {
            changes.add(change);
        }
    }

    @Test
    void flowsOutOfAGroupCompete() {
        SweepFixture result = SweepFixture.of("""
                model:
                  compartments: {A: 1000, B: 0, C: 0}
                  flows: {b: A -> B @ 0.3 * A, c: A -> C @ A * (0.7 + 1e-12 * x)}
                engine: agents
                space: {size: [10, 10]}
                agents: {step: 1}
                time: {end: 1, every: 1}
                members: 400
                """);
        result.assertMeanIs(result.index("B", 1), 300 * (1 - Math.exp(-1)));
        result.assertMeanIs(result.index("A", 1), 1000 * Math.exp(-1));
    }

    /**
     * If n other agents are spread evenly, and each is nearby with probability p, an agent survives with probability (1
     * - p + p exp(-h))^n, where h is the hazard from one neighbour.
     */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            [20, 10] | false | 0.002 * S * Z                   | 0.06283185307179587
            [20, 10] | false | 0.004 * S * weighted(Z, 0.5)    | 0.06283185307179587
            [20]     | false | 0.002 * S * Z                   | 0.2
            [19, 9]  | true  | 0.002 * S * Z                   | 0.065
            """)
    void densityIsNeighbourCountTimesAreaOverNeighbourhoodSize(String size, boolean lattice, String rate, double p) {
        SweepFixture result = SweepFixture.of("""
                model:
                  compartments: {S: 500, Z: 300}
                  flows:
                    bite: S -> @ %s
                engine: agents
                space: {size: %s, walls: periodic}
                agents: {step: 1, radius: 2, lattice: %s}
                time: {end: 1, every: 1}
                members: 1000
                """.formatted(rate, size, lattice));
        result.assertMeanIs(result.index("S", 1), 500 * Math.pow(1 - p + p * Math.exp(-0.002 / p), 300));
    }

    @Test
    void inflowsAndBirthsOccurAtTheirRates() {
        SweepFixture result = SweepFixture.of("""
                model:
                  compartments: {P: 200, A: 0, B: 0, C: 0}
                  flows: {a: -> A @ 50, b: -> B @ 0.25 * P, c: P -> P + 2 C @ 0.1 * P}
                engine: agents
                space: {size: [10, 10], walls: periodic}
                agents: {step: 0.1, radius: 1}
                time: {end: 1, every: 1}
                members: 500
                """);
        result.assertMeanIs(result.index("A", 1), 50);
        result.assertMeanIs(result.index("B", 1), 50);
        result.assertMeanIs(result.index("C", 1), 2 * 200 * 10 * -Math.expm1(-0.01));
    }

    @Test
    void aWalkWithHeldHeadingsSpreadsByItsRunLength() {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {W: 2000}}
                engine: agents
                space: {size: [2, 2], walls: none, place: {W: {at: [0, 0]}}}
                agents: {step: 1, move: {W: {speed: 3, hold: 5}}}
                time: {end: 20, every: 20}
                outputs: {east: "weighted(W, x^2) / W", north: "weighted(W, y^2) / W", drift: "weighted(W, x + y) / W"}
                members: 40
                """);
        Stream.of("east", "north").forEach(axis -> result.assertMeanIs(result.index(axis, 20), 4 * 15 * 15 / 2.0));
        result.assertMeanIs(result.index("drift", 20), 0);
    }

    @Test
    void oneChasesAndTheOtherFleesOnlyWithinSight() {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {S: 1, Z: 1}, parameters: {eyes: 0}, events: [{at: 2, set: {eyes: 50}}]}
                engine: agents
                space: {size: [100, 100], place: {S: {at: [13, 14]}, Z: {at: [10, 10]}}}
                agents:
                  step: 1
                  move:
                    S: {speed: 5, flee: Z, sight: eyes, idle: stand}
                    Z: {speed: 2.5, chase: S, sight: eyes, idle: stand}
                time: {end: 4, every: 2}
                outputs: {s: "weighted(S, x)", z: "weighted(Z, y)"}
                """);
        assertThat(new double[] {result.mean("s", 2), result.mean("s", 4), result.mean("z", 4)})
                .containsExactly(new double[] {13, 19, 14}, within(1e-12));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{rectangle: [[4.99, 0], [5.01, 10]]}",
                "{polygon: [[4.99, -1], [5.01, -1], [5.01, 11], [4.99, 11]]}",
                "{pixels: [21, 1], runs: 10 1 10}"
            })
    void noAgentJumpsOverAThinBarredRegion(String wall) {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {Z: 200, S: 200}}
                engine: agents
                space: {size: [10, 10], regions: {wall: %s}, place: {Z: {at: [1, 5]}, S: {at: [1, 5]}}}
                agents: {step: 1, barred: {Z: wall}, move: {Z: {speed: 1.5, chase: S, sight: 1}, S: {speed: 1.5}}}
                time: {end: 200, every: 200}
                metrics: {z: "peak(weighted(Z, x > 5))", s: "final(weighted(S, x > 5))"}
                """.formatted(wall));
        assertThat(result.metric("z")).isZero();
        assertThat(result.metric("s")).isBetween(70.0, 130.0);
    }

    @Test
    void traitsActInRatesAndMovesAndStayWithTheAgent() {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {S: 1000, R: 0}, parameters: {frail: 0}, flows: {fall: S -> R @ 1e3 * frail * S}}
                engine: agents
                space: {size: [10], walls: none, place: {S: {at: [0]}}}
                agents: {step: 1, traits: {frail: "choice(0, 0, 0, 1)"}, move: {S: {speed: 2 * frail}}}
                time: {end: 3, every: 3}
                outputs: [R, {sound: "weighted(R, 1 - frail) + weighted(S, abs(x))"}, {gone: "weighted(R, abs(x)) / R"}]
                members: 50
                """);
        result.assertMeanIs(result.index("R", 3), 250);
        assertThat(List.of(result.mean("sound", 3), result.mean("gone", 3))).containsExactly(0.0, 2.0);
    }

    @Test
    void anObserverSeesEachContactWithoutChangingTheResult() {
        String yaml = """
                model: {compartments: {S: 150, Z: 5}, flows: {bite: S + Z -> 2 Z @ 0.01 * S * Z}}
                engine: agents
                space: {size: [20, 20]}
                agents: {step: 0.1, radius: 1.5, move: {S: {speed: 5}, Z: {speed: 5}}}
                time: {end: 2, at: [2]}
                """;
        RecordingObserver log = RecordingObserver.of(yaml, 0);
        assertThat(log.values[1])
                .isEqualTo(SweepFixture.of(yaml).mean("Z", 2))
                .isEqualTo(5 + log.changes.size())
                .isGreaterThan(20);
        for (AgentObserver.Change change : log.changes) {
            AgentObserver.AgentSnapshot contact = log.snapshots.stream()
                    .filter(s -> s.time() == change.time() && s.agent() == change.by())
                    .findFirst()
                    .orElseThrow();
            assertThat(contact.compartment()).isEqualTo(1);
            assertThat(Math.hypot(contact.x() - change.x(), contact.y() - change.y()))
                    .isLessThanOrEqualTo(1.5);
        }
    }

    @Test
    void fieldsAreOnTheScaleOfThePde() {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {A: 4000, B: 0}}
                engine: [pde, agents]
                space:
                  size: [10, 10]
                  place: {A: [{gaussian: [2, 7], sd: 2, share: 3}, {share: 1}], B: {profile: 400 * x}}
                pde: {cells: 40}
                agents: {step: 1}
                time: {end: 1}
                fields: {bins: 2}
                members: 100
                """);
        // A bin's count has a standard deviation under sqrt(4000 / 4). Multiplying by 4 bins and dividing by the square
        // root of 100 members gives a standard error of 13.
        Stream.of("A", "B")
                .forEach(name -> assertThat(result.inScenario(1).field(name, 1))
                        .containsExactly(result.field(name, 1), within(52.0)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"closed", "periodic"})
    void aClampedGaussianPutsItsTailsOnTheEdges(String walls) {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {A: 1000}}
                engine: [pde, agents]
                space: {size: [30, 20], walls: %s, place: {A: {gaussian: [5, 5], sd: 5, clamp: true}}}
                pde: {cells: [30, 20]}
                agents: {step: 1}
                time: {end: 1, every: 1}
                outputs:
                  west: weighted(A, x < 1)
                  corner: weighted(A, x < 10 and y < 10)
                  east: weighted(A, x > 20)
                members: 200
                """.formatted(walls));
        NormalDistribution normal = new NormalDistribution();
        Map.of(
                        "west", normal.cumulativeProbability(-0.8),
                        "corner", Math.pow(normal.cumulativeProbability(1), 2),
                        "east", normal.cumulativeProbability(-3))
                .forEach((name, p) -> {
                    assertThat(result.mean(name, 0)).isCloseTo(1000 * p, within(1e-9));
                    result.inScenario(1).assertMeanIs(result.inScenario(1).index(name, 0), 1000 * p);
                });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "clamp: true",
                "gaussian: [1], sd: 1, outside: a, clamp: true",
                "gaussian: [1], sd: inf, clamp: true"
            })
    void onlyAWholeFiniteGaussianCanBeClamped(String place) {
        assertThat(SweepFixture.invalidInput("""
                        model: {compartments: {A: 1}}
                        engine: agents
                        space: {size: [10], regions: {a: {rectangle: [[4], [5]]}}, place: {A: {%s}}}
                        agents: {step: 1}
                        time: {end: 1}
                        """.formatted(place))).hasMessageContaining("clamp");
    }

    @Property(tries = 60, seed = "1")
    void neighbourSearchesAgreeWithBruteForce(
            @ForAll long seed, @ForAll SpatialDomain.Walls walls, @ForAll @IntRange(min = 1, max = 150) int size) {
        Sweep sweep = SweepReader.parse(
                "test",
                "model: {compartments: {A: 0, B: 0}}\ntime: {end: 1}\nspace: {size: [30, 20], walls: "
                        + walls.name().toLowerCase(Locale.ROOT) + "}\nagents: {step: 1}");
        SplittableRandom random = new SplittableRandom(seed);
        AgentArrays[] groups = {new AgentArrays(0, false), new AgentArrays(0, false)};
        for (int id = 0; id < size + 40; id++) {
            double far = walls == SpatialDomain.Walls.NONE && id < 40 ? 9 : 1;
            groups[id < 40 ? 0 : 1].add(id, random.nextDouble(30) * far, random.nextDouble(20) * far);
        }
        AgentSettings settings = AgentSettings.read(sweep.file().section("agents"), sweep.experiment());
        SpatialIndex index = new SpatialIndex(groups, settings);
        Neighbourhood neighbours = new RadiusNeighbourhood(groups, settings, index);
        neighbours.resize(3);
        DoubleBinaryOperator wrap =
                (d, side) -> walls == SpatialDomain.Walls.PERIODIC ? Math.min(Math.abs(d), side - Math.abs(d)) : d;
        for (int from = 0; from < 2; from++) {
            AgentArrays seekers = groups[from];
            for (int i = 0; i < seekers.size; i++) {
                double x = seekers.x()[i];
                double y = seekers.y()[i];
                int id = seekers.ids[i];
                double[] distances = IntStream.range(0, size)
                        .filter(j -> groups[1].ids[j] != id)
                        .mapToDouble(j -> Math.hypot(
                                wrap.applyAsDouble(groups[1].x()[j] - x, 30),
                                wrap.applyAsDouble(groups[1].y()[j] - y, 20)))
                        .sorted()
                        .toArray();
                assertThat(neighbours.count(from, 1)[i]).isEqualTo((double)
                        DoubleStream.of(distances).filter(d -> d <= 3).count());
                for (double sight : new double[] {2.5, Double.POSITIVE_INFINITY}) {
                    NearestNeighbourSearch nearest = new NearestNeighbourSearch(
                            groups, index, index::cellList, sweep.experiment().requireSpace());
                    nearest.prepare(from, List.of(1), sight);
                    boolean seen = distances.length > 0 && distances[0] <= sight;
                    assertThat(nearest.find(i, sight)).isEqualTo(seen);
                    if (seen) {
                        assertThat(Math.hypot(nearest.foundDx, nearest.foundDy)).isCloseTo(distances[0], within(1e-9));
                    }
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"periodic, false, 1", "periodic, true, 3", "closed, false, 25"})
    void noAgentCrossesAFenceAtACorner(String walls, boolean lattice, int speed) {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {A: 1000}}
                engine: agents
                space:
                  size: [20, 20]
                  walls: %s
                  regions:
                    fence: [{rectangle: [[0, 0], [0.3, 20]]}, {rectangle: [[10, 0], [10.3, 20]]}]
                    pen: {rectangle: [[1, 0], [3, 20]]}
                  place: {A: {region: pen}}
                agents: {step: 1, lattice: %s, barred: {A: fence}, move: {A: {speed: %d}}}
                time: {end: 200}
                outputs: {escaped: "weighted(A, x > 10)", moved: "weighted(A, x > 3)"}
                """.formatted(walls, lattice, speed));
        assertThat(result.mean("escaped", 200)).isZero();
        assertThat(result.mean("moved", 200)).isGreaterThan(500);
    }
}
