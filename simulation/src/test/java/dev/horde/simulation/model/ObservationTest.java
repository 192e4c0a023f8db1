package dev.horde.simulation.model;

import static dev.horde.simulation.SweepFixture.invalidInput;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.SweepFixture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ObservationTest {
    private static String sweep(String distribution) {
        return "model: {compartments: {C: 0}, flows: {onset: -> C @ 40}}\ntime: {end: 14, at: [7, 14]}\nobserve:\n  seen: "
                + distribution + "\nmembers: 40000\n";
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "poisson(incidence(onset)) | 280 | 280",
                "negative_binomial(0.5 * incidence(onset), 10) | 140 | 2100",
                "negative_binomial(3, inf) | 3 | 3",
                "binomial(200, C / 1000) | 112 | 49.28",
                "beta_binomial(21, 0.25, 0.1) | 5.25 | 11.8125",
                "beta_binomial(20, 0.25, 0) | 5 | 3.75",
                "normal(-t, 3) | -14 | 9",
                "lognormal(0, 0.25) | 1.031743407 | 0.068653",
                "rounded_normal(0, 0.5) | 0.160005439 | 0.137104"
            })
    void drawsHaveTheMomentsOfTheirDistribution(String distribution, double mean, double variance) {
        SweepFixture run = SweepFixture.of(sweep(distribution));
        run.assertMeanIs(run.index("seen", 14), mean);
        // Four standard errors of an sd are at most 2.2% for these distributions.
        assertThat(run.sd("seen", 14)).isCloseTo(Math.sqrt(variance), withinPercentage(2.2));
        assertThat(run.statistics().warnings()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 900})
    void outputsAndMetricsSeeTheSameDraw(int towns) {
        SweepFixture run = SweepFixture.of("""
                model:
                  strata: {town: %d}
                  compartments: {"C[town]": 0}
                  flows: {"onset[town]": "-> C[town] @ town"}
                time: {end: 2, at: [2]}
                observe:
                  cases[town]: poisson(incidence(onset[town]))
                outputs: {all: sum(cases), twice: "2 * cases[2]"}
                metrics: {most: "peak(cases[2])"}
                members: 400
                """.formatted(towns));
        run.assertMeanIs(run.index("all", 2), towns * (towns + 1));
        assertThat(run.sd("all", 2)).isCloseTo(Math.sqrt(towns * (towns + 1)), withinPercentage(15));
        assertThat(run.mean("twice", 2)).isEqualTo(2 * run.mean("cases[2]", 2)).isEqualTo(2 * run.metric("most"));
    }

    @Test
    void observingDoesNotChangeTheDynamics() {
        String plain =
                "model: {compartments: {C: 0}, flows: {onset: -> C @ 4}}\ntime: {end: 2}\nengine: ssa\nmembers: 50\n";
        assertThat(SweepFixture.of(plain + "observe: {seen: poisson(C)}").mean("C", 2))
                .isEqualTo(SweepFixture.of(plain).mean("C", 2));
    }

    @Test
    void saysWhatItAdjustsOrCannotDraw() {
        assertThat(SweepFixture.of(sweep("binomial(C / 3, 0.5)"))
                        .statistics()
                        .warnings()
                        .get(0)
                        .detail())
                .contains("186.667, and was taken as 187");
        assertThat(SweepFixture.of(sweep("poisson(-1)"))
                        .statistics()
                        .warnings()
                        .get(0)
                        .detail())
                .contains("max(0, ...)");
        assertThat(SweepFixture.of(sweep("binomial(5, C)")).statistics().reason())
                .contains("seen at t = 7 cannot be drawn from binomial(5, 280)");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "C | expected a distribution",
                "poison(C) | did you mean 'poisson'",
                "normal(C) | normal(mean, sd)",
                "poisson(seen) | cannot depend on an observation"
            })
    void refusesWhatIsNoDistribution(String distribution, String message) {
        assertThat(invalidInput(sweep(distribution))).hasMessageContaining(message);
    }
}
