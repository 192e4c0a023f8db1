package dev.horde.simulation.engine.pde;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.sweep.Overrides;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PdeTest {
    private static final List<String> METHODS = List.of("rtol: 1e-8", "method: euler, step: 0.0001");

    @Test
    void aConstantSolutionStaysConstant() {
        SweepFixture result = SweepFixture.example("pde/constant.yaml", Overrides.NONE);
        assertThat(Stream.of("S", "I", "R")
                        .mapToDouble(name -> result.mean(name, 10))
                        .toArray())
                .containsExactly(new double[] {1.2, 0.8, 0.6}, within(1e-13));
    }

    @Test
    void theManufacturedSolutionConvergesAtOrderTwo() throws IOException {
        String text = Files.readString(Path.of("../examples/pde/manufactured.yaml"));
        IntToDoubleFunction error = cells -> {
            double[] field = SweepFixture.of(text.replace("cells: [20]", "cells: " + cells))
                    .field("S", 1);
            return IntStream.range(0, cells)
                    .mapToDouble(i -> Math.abs(field[i] - Math.cos(Math.PI * (i + 0.5) / cells)))
                    .max()
                    .orElseThrow();
        };
        assertThat(error.applyAsDouble(20) / error.applyAsDouble(40)).isCloseTo(4, within(0.1));
    }

    static Stream<Arguments> wallsAndMethods() {
        return Stream.of("closed", "periodic")
                .flatMap(walls -> METHODS.stream()
                        .flatMap(method ->
                                Stream.of("0.5", "0.5 + 1e-14 * x").map(d -> Arguments.of(walls, method, d))));
    }

    /** A cosine is an eigenvector of the discrete operator, so only the time discretisation error remains. */
    @ParameterizedTest
    @MethodSource("wallsAndMethods")
    void aModeDecaysAtItsDiscreteRate(String walls, String method, String diffusion) {
        String wave = walls.equals("closed")
                ? "cos(pi * x) * cos(2 * pi * y / 3)"
                : "sin(pi * x + 1) * sin(2 * pi * y / 3 + 1)";
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {U: 0}, define: {wave: %s}}
                engine: pde
                space: {size: [2, 3], walls: %s, place: {U: {profile: 2 + wave}}}
                pde: {cells: [21, 100], diffusion: {U: %s}, %s}
                time: {end: 0.1, every: 0.1}
                outputs: [U, {amplitude: "4 * weighted(U, wave)"}]
                """.formatted(wave, walls, diffusion, method));
        DoubleBinaryOperator rate = (k, h) -> 0.5 * (2 - 2 * Math.cos(k * h)) / (h * h);
        assertThat(result.mean("amplitude", 0.1))
                .isCloseTo(
                        Math.exp(-0.1
                                * (rate.applyAsDouble(Math.PI, 2.0 / 21) + rate.applyAsDouble(2 * Math.PI / 3, 0.03))),
                        within(2e-4));
        assertThat(result.mean("U", 0.1)).isCloseTo(2, within(1e-12));
    }

    @Test
    void blockedEulerStepsMatchSingleStepsBitForBit() {
        String sweep = """
                model: {compartments: {S: 50, I: 1}, flows: {a: S -> I @ S * I * (1 + sin(t)) / 50}}
                engine: pde
                space: {size: [30, 90], place: {I: {gaussian: [3, 40], sd: 9}}}
                pde: {cells: [29, 150], diffusion: {S: 1, I: 2}, method: euler, step: 0.03}
                time: {end: 3, every: 1}
                fields: {of: I}
                """;
        assertThat(SweepFixture.of(sweep).field("I", 3))
                .containsExactly(
                        SweepFixture.of(sweep + "metrics: {p: peak(I)}").field("I", 3));
    }

    @Test
    void theWaveTravelsAtItsSpeedOnlyBelowTheThreshold() {
        SweepFixture result = SweepFixture.example(
                "pde/wave-threshold.yaml", new Overrides(null, null, List.of(), List.of("lambda=[0.5, 1]"), Map.of()));
        // A pulled front lags by 3 / (2 k t), which is about 1% here.
        assertThat(result.metric("speed")).isBetween(0.98 * Math.sqrt(2), Math.sqrt(2));
        assertThat(result.inScenario(1).metric("reached")).isZero();
    }

    @Test
    void aUniformFieldMatchesTheOdeWithItsEventsAndMetrics() {
        SweepFixture result = SweepFixture.of("""
                model:
                  compartments: {S: 762, I: 1, R: 0}
                  parameters: {r: 0.00218}
                  flows: {a: S -> I @ r * S * I, b: I -> R @ 0.44 * I}
                  events: [{when: I > 100, set: {r: 0.0015, S: 0.9 * S}}]
                engine: [ode, pde]
                space: {size: [10, 10]}
                pde: {cells: 4, diffusion: {I: 1}}
                time: {end: 15, every: 15}
                metrics:
                  a: peak(I)
                  b: peak_time(I)
                  c: integral(I)
                  d: first_time(r < 0.002)
                  e: final(cumulative(a))
                  f: "peak(probe(I, 1, 2))"
                """);
        Stream.of("a", "b", "c", "d", "e", "f")
                .forEach(name -> assertThat(result.inScenario(1).metric(name))
                        .as(name)
                        .isCloseTo(result.metric(name), withinPercentage(0.02)));
    }

    @Test
    void aStiffReactionAtAPointConservesTotalsAndStaysNonNegative() {
        SweepFixture result = SweepFixture.of("""
                model:
                  compartments: {S: 1000, I: 10, R: 0}
                  flows: {a: S -> I @ S * I, b: I -> R @ 1e5 * I * S / (1 + S)}
                engine: pde
                space: {size: [10], place: {I: {gaussian: [5], sd: 0.001}}}
                pde: {cells: 200, diffusion: {S: 1, I: 1}, max_steps: 5000}
                time: {end: 10, every: 10}
                outputs: {all: S + I + R}
                fields: {at: [0.001, 0.1, 10]}
                """);
        assertThat(result.mean("all", 10)).isCloseTo(1010, within(1e-8));
        DoubleStream.of(0.001, 0.1, 10)
                .forEach(t -> Stream.of("S", "I", "R")
                        .forEach(name -> assertThat(DoubleStream.of(result.field(name, t))
                                        .min()
                                        .orElseThrow())
                                .isNotNegative()));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{rectangle: [[6, 2], [8, 9]]}",
                "{circle: [7, 7], radius: 2}",
                "{polygon: [[5, 5], [9, 4], [7, 6], [8, 9]]}"
            })
    void nothingLeaksIntoARegionWithoutDiffusion(String shape) {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {Z: 100}}
                engine: pde
                space: {size: [10, 10], regions: {house: %s}, place: {Z: {gaussian: [2, 2], sd: 3, outside: house}}}
                pde: {cells: 20, diffusion: {Z: 3 * (not house)}}
                time: {end: 200, every: 200}
                outputs: [Z, {indoors: "weighted(Z, house)"}, {near: "probe(Z, 1, 1)"}, {far: "probe(Z, 10, 10)"}]
                """.formatted(shape));
        assertThat(result.mean("indoors", 200)).isZero();
        assertThat(result.mean("Z", 200)).isCloseTo(100, within(1e-9));
        assertThat(result.mean("far", 200)).isCloseTo(result.mean("near", 200), withinPercentage(0.01));
    }

    @Test
    void binsThatSplitCellsConserveTheTotal() {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {U: 7}}
                engine: pde
                space: {size: [4, 4], place: {U: {gaussian: [1, 3], sd: 1}}}
                pde: {cells: [10, 7]}
                time: {end: 1}
                fields: {bins: [3, 2]}
                """);
        double[] field = result.field("U", 1);
        assertThat(DoubleStream.of(field).average().orElseThrow()).isCloseTo(7, within(1e-12));
        assertThat(field[3]).isEqualTo(DoubleStream.of(field).max().orElseThrow());
    }

    @Test
    void anUnstableStepIsRejectedWithTheLargestStableStep() {
        String sweep = """
                model: {compartments: {U: 1}}
                engine: pde
                space: {size: [10, 10], place: {U: {at: [3, 3]}}}
                pde: {cells: 20, diffusion: {U: 1}, method: euler, step: %s}
                time: {end: 50, every: 50}
                fields: {of: U}
                """;
        assertThat(SweepFixture.invalidInput(sweep.formatted(0.07)).getMessage())
                .contains("the largest that works is 0.0625");
        assertThat(DoubleStream.of(SweepFixture.of(sweep.formatted(0.0625)).field("U", 50))
                        .max()
                        .orElseThrow())
                .isLessThan(1.5);
    }

    @Test
    void aDensityThatBlowsUpFailsTheMember() {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {U: 1}, equations: {U: U^2}}
                engine: pde
                space: {size: [1]}
                pde: {cells: 8}
                time: {end: 2}
                """);
        assertThat(result.statistics().failed()).isEqualTo(1);
    }

    @Test
    void aFrontThatSweepsTheAreaIsNotSteppedOver() {
        SweepFixture result = SweepFixture.of("""
                model:
                  compartments: {S: 1000}
                  flows: {spray: "S -> @ if(t > 52 + x / 10 and t < 53 + x / 10, 2, 0) * S"}
                engine: pde
                space: {size: [10]}
                time: {end: 100, every: 100}
                """);
        assertThat(result.mean("S", 100)).isCloseTo(1000 * Math.exp(-2), withinPercentage(0.05));
    }

    /** The infected fraction is the same in every populated cell, so the totals follow the logistic equation. */
    @Test
    void aFractionIsZeroInEmptyCells() {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {S: 990, I: 10}, flows: {infection: S -> I @ 0.5 * S * I / (S + I)}}
                engine: pde
                space:
                  size: [10]
                  regions: {town: {rectangle: [[0], [5]]}}
                  place: {S: {region: town}, I: {region: town}}
                pde: {cells: 20, diffusion: {S: 0.1, I: 0.1}}
                time: {end: 10, every: 10}
                """);
        assertThat(result.mean("I", 10)).isCloseTo(1000 / (1 + 99 * Math.exp(-5)), withinPercentage(0.05));
    }

    /** Without diffusion, the square root of each cell's density falls at half the rate constant until it reaches 0. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aSquareRootSinkEmptiesItsCompartment(int diffusion) {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {A: 0, B: 0}, flows: {loss: A -> B @ 2 * sqrt(A)}}
                engine: pde
                space: {size: [1], place: {A: {profile: x^2}}}
                pde: {cells: 50, diffusion: {A: %d}}
                time: {end: 2, every: 0.5}
                """.formatted(diffusion));
        if (diffusion == 0) {
            assertThat(result.mean("A", 0.5)).isCloseTo(1 / 24.0, withinPercentage(0.1));
        }
        assertThat(result.mean("A", 2)).isZero();
        assertThat(result.mean("B", 2)).isCloseTo(result.mean("A", 0), within(1e-8));
    }

    @ParameterizedTest
    @ValueSource(strings = {"pde", "agents"})
    void aFlowRateIsAvailableOnlyIfTheTotalsDetermineIt(String engine) {
        String sweep = "model: {compartments: {S: 90, I: 10},"
                + " flows: {infection: S -> I @ S * I / 100, recovery: I -> S @ I / 2}}\n"
                + "space: {size: [10]}\nagents: {step: 0.1, radius: 1}\ntime: {end: 1}\nengine: " + engine
                + "\n";
        assertThat(SweepFixture.of(sweep + "outputs: [recovery]").mean("recovery", 0))
                .isEqualTo(5);
        assertThat(SweepFixture.invalidInput(sweep + "metrics: {all: integral(infection)}")
                        .getMessage())
                .contains("cumulative(infection)");
    }

    @Test
    void aSmallCompartmentRecoversFromATroughBesideALargeOne() {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {P: 1, B: 1e9}, equations: {P: "if(t < 12, -1, 1) * P"}}
                engine: pde
                space: {size: [1]}
                pde: {cells: 4}
                time: {end: 24, every: 12}
                """);
        assertThat(result.mean("P", 24)).isCloseTo(1, withinPercentage(0.1));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "S * I / (S + I)",
                "S * I * (S + I)^-1",
                "(S + I)^-1 * S * I",
                "S * I * (1 / (S + I))",
                "S * (I * pow(S + I, -n))"
            })
    void aFractionIsZeroInAnEmptyCellHoweverItIsWritten(String rate) {
        SweepFixture run = SweepFixture.of("""
                model: {compartments: {S: 0, I: 0}, parameters: {n: 1}, flows: {infection: "S -> I @ %s"}}
                sweep: {n: [1]}
                engine: pde
                space: {size: [1], place: {S: {profile: 18 * (x < 0.5)}, I: {profile: 2 * (x < 0.5)}}}
                pde: {cells: 4}
                time: {end: 1, at: [1]}
                """.formatted(rate));
        assertThat(run.mean("I", 1)).isCloseTo(10 / (1 + 9 * Math.exp(-1)), within(1e-3));
    }

    /** Without {@code fields} nothing reads R in a cell, unless the extra flow or event does. */
    @ParameterizedTest
    @ValueSource(strings = {"}", ", loss: R -> @ R * R}", "}, events: [{at: 1, set: {R: R * R}}]"})
    void totalsAreTheSameWhetherOrNotADensityIsWritten(String extra) {
        String sweep = """
                model: {compartments: {I: 1, R: 0}, flows: {recovery: I -> R @ I%s}
                engine: pde
                space: {size: [10], place: {I: {profile: exp(-x)}}}
                pde: {cells: [20], diffusion: {R: 2}, method: euler, step: 0.01}
                time: {end: 2, every: 2}
                """.formatted(extra);
        SweepFixture written = SweepFixture.of(sweep + "fields: {at: [2], of: [R]}");
        assertThat(SweepFixture.of(sweep).mean("R", 2)).isCloseTo(written.mean("R", 2), within(1e-13));
        // Without diffusion, R would fall off as exp(-x) does, or faster.
        assertThat(written.field("R", 2)[10] / written.field("R", 2)[0]).isGreaterThan(3 * Math.exp(-5));
    }
}
