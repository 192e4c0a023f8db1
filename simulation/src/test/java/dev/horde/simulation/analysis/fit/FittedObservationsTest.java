package dev.horde.simulation.analysis.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.statistics.ScenarioStatistics.Measure;
import dev.horde.simulation.sweep.SweepReader;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks the observations that a fitted sweep gains. The draws are given, so no fit has to run. */
class FittedObservationsTest {
    private static final String MODEL = """
            model:
              compartments: {X: 0, Y: 0}
              parameters: {b: 1, k: 0.5, share: 1}
              flows: {arrive: -> X @ b, leave: X -> Y @ 1}
              events: [{at: 10, set: {share: 2, Y: Y + 100}}]
            """;
    private static final String WEEKLY = "day,y\n7,70\n14,70\n";

    /** The first draw is also the estimate. */
    private static FittedObservations of(String sweep, String observe, String method, String data, double[]... draws) {
        FitSettings settings = new FitSettings(SweepReader.parse(
                "test",
                MODEL + sweep + "\nfit: {parameters: {b: [0, 5000]}, observe: {" + observe + "}, method: " + method
                        + "}"));
        return new FittedObservations(
                settings,
                AlignedObservations.read(
                        settings, new Source("data", data), Optional.empty(), new DiagnosticCollector()),
                new PosteriorSample(settings.coordinateNames(), draws[0], List.of(draws)));
    }

    private static String entry(FittedObservations fitted, String name) {
        return fitted.sweep()
                .file()
                .section("observe")
                .require(name, "")
                .scalar("")
                .text();
    }

    /** With an sd of 0 the observation is its mean, which must be the change over the week up to day 14. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            every: 7         | k * cumulative(arrive)                 | 35  | incidence
            at: [7, 14, 21]  | X                                      | 63  | incidence
            every: 1         | k * cumulative(arrive)                 | 35  | delay
            every: 7         | share * cumulative(arrive)             | 210 | delay
            every: 7         | cumulative(leave) * cumulative(leave)  | 147 | delay
            every: 7         | Y + t                                  | 114 | delay
            every: 7         | Y                                      | 107 | delay
            """)
    void aChangeCoversThePeriodOfTheData(String times, String expression, double change, String form) {
        FittedObservations fitted = of(
                "time: {end: 21, " + times + "}",
                "y: {change_in: " + expression + "}",
                "least-squares",
                WEEKLY,
                new double[] {10, 0});
        assertThat(fitted.warnings()).isEmpty();
        assertThat(entry(fitted, "y")).contains(form);
        assertThat(SweepFixture.of(fitted.sweep().text()).mean("y", 14)).isCloseTo(change, within(1e-3));
    }

    @Test
    void theFirstOutputCountsFromTheStart() {
        FittedObservations fitted =
                of("time: {end: 14, at: [7, 14]}", "y: {change_in: X}", "least-squares", WEEKLY, new double[] {10, 0});
        assertThat(SweepFixture.of(fitted.sweep().text()).mean("y", 7)).isCloseTo(63, within(1e-3));
    }

    @Test
    void aShorterLastIntervalIsNotTakenForAWeek() {
        FittedObservations fitted = of(
                "time: {end: 20, every: 7}", "y: {change_in: cumulative(arrive)}", "poisson", WEEKLY, new double[] {10
                });
        assertThat(entry(fitted, "y"))
                .isEqualTo("poisson(max(0, (cumulative(arrive)) - delay(cumulative(arrive), 7)))");
    }

    @Test
    void theNoiseLevelIsThatOfTheSameDraw() {
        FittedObservations fitted = of(
                "time: {end: 1, every: 1}\nmembers: 2000",
                "y: b",
                "least-squares",
                WEEKLY,
                new double[] {10, 0},
                new double[] {30, 4});
        SweepFixture run = SweepFixture.of(
                fitted.sweep().text() + "metrics: {low: 'final(y - b) * (b < 20)', all: final(y - b)}\n");
        assertThat(run.get(run.index("low"), Measure.SD)).isZero();
        // Half of the members have a variance of 16. Four standard errors of the sd of that mixture are 10%.
        assertThat(run.get(run.index("all"), Measure.SD)).isCloseTo(Math.sqrt(8), withinPercentage(10));
    }

    @Test
    void namesAreValidAndClashWithNothing() {
        FittedObservations fitted = of(
                "time: {end: 14, every: 7}\nmetrics: {noise_size: final(X), cases: final(Y)}\nobserve: {y: poisson(X)}",
                "X: X, cases: X, 'New cases (all)': X, 65+: X, y: X",
                "negative-binomial",
                "day,X,cases,New cases (all),65+,y\n7,1,1,1,1,1\n",
                new double[] {10, 5});
        assertThat(fitted.sweep().experiment().outputSpec().outputNames())
                .containsExactly(
                        "X", "Y", "y", "X_observed", "cases_observed", "New_cases_all", "observed_65", "y_observed");
        assertThat(entry(fitted, "y")).isEqualTo("poisson(X)");
        assertThat(entry(fitted, "y_observed")).isEqualTo("negative_binomial(X, noise_size_fitted)");
        assertThat(fitted.summary().get(0)).contains("the column '65+' as observed_65");
    }

    @Test
    void aGivenSdIsUsedAndAbcHasNoOtherNoise() {
        String time = "time: {end: 14}";
        assertThat(entry(of(time, "y: {value: X, sd: 2}", "abc", WEEKLY, new double[] {10}), "y"))
                .isEqualTo("normal(X, 2)");
        assertThat(of(time, "y: X", "abc", WEEKLY, new double[] {10})
                        .sweep()
                        .file()
                        .has("observe"))
                .isFalse();
    }

    @Test
    void anEngineWithoutDelaysGetsAWarningThatSaysWhatToWrite() {
        FittedObservations fitted = of(
                "engine: [ode, ssa]\ntime: {end: 14, every: 1}",
                "y: {change_in: cumulative(arrive)}",
                "negative-binomial",
                WEEKLY,
                new double[] {10, 5},
                new double[] {11, 6});
        assertThat(fitted.sweep().file().has("observe")).isFalse();
        assertThat(fitted.warnings().get(0))
                .contains("'every: 7'", "'y: negative_binomial(incidence(arrive), noise_size)' under 'observe'");
        assertThat(fitted.sweep().experiment().uncertain()).hasSize(2);
    }

    @Test
    void periodsOfDifferentLengthsMustBeThoseOfTheOutputs() {
        String observe = "y: {change_in: cumulative(arrive), over: previous}";
        String months = "day,y\n31,310\n59,280\n90,310\n";
        assertThat(entry(
                        of("time: {end: 120, at: [31, 59, 90, 120]}", observe, "poisson", months, new double[] {10}),
                        "y"))
                .isEqualTo("poisson(incidence(arrive))");
        FittedObservations fitted = of("time: {end: 120, every: 30}", observe, "poisson", months, new double[] {10});
        assertThat(fitted.sweep().file().has("observe")).isFalse();
        assertThat(fitted.warnings().get(0)).contains("different lengths", "under 'at'");
    }
}
