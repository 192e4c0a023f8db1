package dev.horde.simulation.engine.trough;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.statistics.ScenarioWarning;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks waves that grow back from a deep trough against closed forms, and the warning about them. */
class TroughTest {
    private static final String PDE = "engine: pde\nspace: {size: [1]}\npde: {cells: 4}\n";

    /** X falls at rate 0.4 until the lockdown ends, and then grows at rate 0.5. It is back at 10 at 1.8 times its length. */
    private static String lockdown(double days, String more) {
        return """
                model:
                  compartments: {X: 10, Others: 1e6}
                  parameters: {days: %s, seeds: 0, imports: 0}
                  flows:
                    birth: -> X @ if(t < days, 0.1, 1) * X * (1 - X / 1e12)
                    death: X -> @ 0.5 * X
                    arrival: -> X @ if(t > days, imports, 0)
                  events: [{at: days, set: {X: X + seeds}}]
                time: {end: %s, at: [%s]}
                """.formatted(days, 1.8 * days + 40, days) + more;
    }

    private static final String BACK = "metrics: {back: first_time(t > days and X > 10)}\n";

    private static List<String> warnings(SweepFixture run) {
        return run.statistics().warnings().stream().map(ScenarioWarning::detail).toList();
    }

    @ParameterizedTest
    @CsvSource({"120, auto", "1000, auto", "20000, auto", "1000, rodas4", "20000, rodas4"})
    void aWaveReturnsOnTimeFromAnyDepth(double days, String method) {
        SweepFixture run = SweepFixture.of(lockdown(days, BACK + "ode: {method: " + method + "}"));
        assertThat(run.metric("back")).isCloseTo(1.8 * days, within(1e-3));
        assertThat(run.mean("X", days)).isCloseTo(10 * Math.exp(-0.4 * days), within(1e-3 * Math.exp(-0.4 * days)));
    }

    /** Each form is k X for small X, so that X falls at rate 0.4 and then grows at rate 0.5. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "1e9 * (1 - exp(-k * X / 1e9))",
                "1e9 * (1 - exp(-k * X / 2e9 - k * X / 2e9))",
                "1e9 * (exp(k * X / 1e9) - 1)",
                "(1e9 - 1e9 * exp(-k * X / 1e9))",
                "1e9 * (1 - exp(-k * X / 2e9) * (1 - k / 2e9)^X)",
                "1e9 * (1 - (1 - k / 1e9)^X)",
                "1e9 * (1 - (1 - X / 1e9)^k)",
                "1e9 * (1 - (1 + k * X / 2e9)^-2)",
                "1e9 * (1 - 1e9 / (1e9 + k * X))",
                "1e9 * log(1 + k * X / 1e9)"
            })
    void aChanceOfInfectionDoesNotRoundToZero(String rate) {
        String model =
                "time: {end: 216, at: [216]}\nmodel:\n  compartments: {X: 10}\n  define: {k: 'if(t < 120, 0.1, 1)'}\n  ";
        assertThat(SweepFixture.of(model + "equations: {X: " + rate + " - X / 2}")
                        .mean("X", 216))
                .isCloseTo(10, withinPercentage(0.01));
        assertThat(SweepFixture.of(PDE + model + "flows: {birth: -> X @ " + rate + ", death: X -> @ X / 2}")
                        .mean("X", 216))
                .isCloseTo(10, withinPercentage(2));
    }

    @Test
    void pdeReportsTotalsProbesAndFieldsFromTheBottomOfATrough() {
        SweepFixture run = SweepFixture.of(
                lockdown(1000, BACK + PDE + "outputs: [X, {at_edge: 'probe(X, 0.1)'}]\nfields: {of: [X], at: [1000]}"));
        assertThat(run.metric("back")).isCloseTo(1800, within(0.05));
        for (double value : List.of(run.mean("X", 1000), run.mean("at_edge", 1000), run.field("X", 1000)[0])) {
            assertThat(value).isCloseTo(10 * Math.exp(-400), withinPercentage(2));
        }
    }

    @Test
    void pdeFollowsATroughInOnePartOfTheArea() {
        SweepFixture run = SweepFixture.of(PDE + """
                model:
                  compartments: {X: 10}
                  equations: {X: "if(x < 0.5, if(t < 120, -0.4, 0.5), 0) * X"}
                time: {end: 216, at: [216]}
                outputs: [{left: "probe(X, 0.1)"}]
                """);
        assertThat(run.mean("left", 216)).isCloseTo(10, withinPercentage(2));
    }

    @Test
    void metricsOfTheTroughItselfSeeItsTrueDepth() {
        SweepFixture run = SweepFixture.of(
                lockdown(1000, "metrics: {lowest: -peak(-X), when: peak_time(-X), tiny: first_time(X < 1e-100)}"));
        assertThat(run.metric("lowest")).isCloseTo(10 * Math.exp(-400), withinPercentage(0.1));
        assertThat(run.metric("when")).isCloseTo(1000, within(1e-6));
        assertThat(run.metric("tiny")).isCloseTo(101 * Math.log(10) / 0.4, within(1e-3));
    }

    @Test
    void aRegionKeepsItsOwnAccuracyWhenItsCouplingIsSweptToZero() {
        SweepFixture run = SweepFixture.of("""
                model:
                  compartments: {X: 10, Y: 1000}
                  parameters: {c: 0}
                  equations: {X: "if(t < 120, 0.1, 1) * (X + c * Y) - 0.5 * X", Y: 0.001 * (Y + c * X) - 1e-6 * Y * Y}
                sweep: {c: [0, 1]}
                time: {end: 216, at: [216]}
                """);
        assertThat(run.mean("X", 216)).isCloseTo(10, withinPercentage(0.01));
    }

    @Test
    void aLargeStiffModelFollowsItsTrough() {
        SweepFixture run = SweepFixture.of("""
                model:
                  strata: {g: 8}
                  compartments: {"E[g]": 0, "I[g]": 10}
                  flows:
                    infection[g]: -> E[g] @ if(t < 1000, 0.1, 1) * sum(I) / 8
                    onset[g]: E[g] -> I[g] @ 1e7 * E[g]
                    recovery[g]: I[g] -> @ 0.5 * I[g]
                time: {end: 1800, at: [1800]}
                """);
        assertThat(run.mean("I[1]", 1800)).isCloseTo(10, withinPercentage(0.05));
    }

    @Test
    void predatorAndPreyKeepTheirInvariantThroughDeepTroughs() {
        SweepFixture run = SweepFixture.of("""
                model: {compartments: {x: 200, y: 1}, equations: {x: x * (1 - y), y: y * (x - 1)}}
                time: {end: 500}
                metrics: {invariant: final(x - log(x) + y - log(y))}
                """);
        assertThat(run.metric("invariant")).isCloseTo(201 - Math.log(200), within(1e-3));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", PDE, "ode: {method: rk4, step: 0.1}\n"})
    void growingBackFromFarLessThanOneIndividualIsAWarning(String engine) {
        assertThat(warnings(SweepFixture.of(lockdown(120, engine))))
                .singleElement()
                .asString()
                .contains("X falls below 1e-19 ", "less than one individual", "ssa");
        assertThat(warnings(SweepFixture.of(lockdown(15, engine)))).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"seeds, 5, ''", "imports, 2.5, ''", "seeds, 5, pde", "imports, 2.5, pde"})
    void aWaveThatIsSeededAgainStartsFromItsSeedsWithoutAWarning(String parameter, double value, String engine) {
        SweepFixture run = SweepFixture.of(
                lockdown(1000, BACK + (engine.isEmpty() ? "" : PDE) + "sweep: {" + parameter + ": [" + value + "]}"));
        // Five seeds double, and imports of 2.5 a day give 5 (exp(t / 2) - 1).
        assertThat(run.metric("back")).isCloseTo(1000 + 2 * Math.log(parameter.equals("seeds") ? 2 : 3), within(1e-3));
        assertThat(warnings(run)).isEmpty();
    }

    @Test
    void aMemberDoesNotDependOnTheOthersInItsBatch() {
        String sweep = lockdown(400, BACK + "uncertain: {days: 'uniform(10, 400)'}\nkeep: {members: 5}\nmembers: ");
        assertThat(SweepFixture.of(sweep + 1200)
                        .statistics()
                        .retained()
                        .members()
                        .rows())
                .usingRecursiveComparison()
                .isEqualTo(SweepFixture.of(sweep + 5)
                        .statistics()
                        .retained()
                        .members()
                        .rows());
    }

    @ParameterizedTest
    @CsvSource({"0.2, 36500, 700", "1e6, 100, 3000"})
    void aGroupThatOnlyDecaysTakesFewSteps(double rate, double end, int steps) {
        SweepFixture run = SweepFixture.of("""
                model: {compartments: {X: 10}, flows: {birth: "-> X @ if(t < 40, 0.5, 0.25) * %s * X", death: X -> @ %1$s * X}}
                time: {end: %s, at: [%2$s]}
                ode: {max_steps: %s}
                """.formatted(rate, end, steps));
        assertThat(run.mean("X", end)).isZero();
    }
}
