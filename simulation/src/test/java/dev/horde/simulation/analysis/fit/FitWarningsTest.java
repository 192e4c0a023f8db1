package dev.horde.simulation.analysis.fit;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks that a fit warns of a bound, a plateau or a useless fit, and that it is silent otherwise. */
class FitWarningsTest {
    private static final String RISING = "11 19 32 41 48 61 69 82";
    private static final String LEVEL = "12 8 11 9 7 13 10 10";

    private static FitFixture fit(String observed, String prior, String method, String values) throws Exception {
        StringBuilder data = new StringBuilder("day,y\n");
        int day = 0;
        for (String value : values.split(" ", -1)) {
            data.append(++day + "," + value + "\n");
        }
        return FitFixture.of(
                """
                model: {compartments: {X: 0}, parameters: {b: 1}, flows: {report: -> X @ b}}
                engine: %s
                time: {end: 8}
                fit:
                  parameters:
                    b: %s
                  observe:
                    y: %s
                  method: %s
                  draws: 100
                  starts: 4
                """.formatted(method.equals("abc") ? "ssa" : "ode", prior, observed, method), data.toString());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            X            | [0, 9]                 | least-squares | 9
            X            | loguniform(11, 1e9)    | poisson       | 11
            11 * t + X   | loguniform(1e-12, 100) | least-squares | 1e-12
            11 * t + X   | [1e-12, 100]           | poisson       | 1e-12
            X            | [0, 8]                 | abc           | 8
            X            | loguniform(13, 1000)   | abc           | 13
            """)
    void anEstimateAtItsBoundGetsAWarning(String observed, String prior, String method, String bound) throws Exception {
        assertThat(fit(observed, prior, method, RISING).warnings())
                .contains("The best b is at its bound, " + bound + ".");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            [0, 1e9]    | least-squares
            [0, 10.3]   | least-squares
            [0, 1e9]    | negative-binomial
            [0, 1000]   | abc
            """)
    void anEstimateThatTheDataDetermineGetsNone(String prior, String method) throws Exception {
        assertThat(fit("X", prior, method, RISING).warnings()).isEmpty();
    }

    /** Far from t = 0, a line's intercept and slope are strongly correlated, however exact the data are. */
    @ParameterizedTest
    @CsvSource({"0.01, false", "20, true"})
    void correlatedParametersGetAWarningUnlessTheyAreDetermined(double noise, boolean warned) throws Exception {
        StringBuilder data = new StringBuilder("day,y\n");
        for (int day = 50; day < 60; day++) {
            data.append(day + "," + (100 + 10 * day + (day % 2 == 0 ? noise : -noise)) + "\n");
        }
        FitFixture fit = FitFixture.of("""
                model: {compartments: {X: a}, parameters: {a: 1, b: 1}, equations: {X: b}}
                time: {end: 60}
                fit: {parameters: {a: [-1000, 1000], b: [0, 100]}, observe: {y: X}, draws: 100, starts: 4}
                """, data.toString());
        assertThat(fit.warnings().contains("cannot tell a and b apart")).isEqualTo(warned);
    }

    @Test
    void aSizeAtItsBoundGetsAWarningIfTheCountsAreLarge() throws Exception {
        assertThat(fit("X", "[0, 1e9]", "negative-binomial", "1000300 1999000 3001000 4000500")
                        .warnings())
                .contains("size is at its bound", "method: poisson");
    }

    @ParameterizedTest
    @CsvSource({"least-squares", "poisson", "negative-binomial"})
    void aFitThatMissesTheTrendIsNoBetterThanAConstant(String method) throws Exception {
        FitFixture fit = fit("b", "[0, 100]", method, RISING);
        assertThat(fit.warnings()).contains("no better than a constant").doesNotContain("say little");
        assertThat(fit.summary()).doesNotContain("found the best fit");
    }

    @ParameterizedTest
    @CsvSource({"least-squares", "poisson", "negative-binomial", "abc"})
    void dataWithoutATrendNeedNoMoreThanAConstant(String method) throws Exception {
        assertThat(fit("{change_in: X}", "[0, 100]", method, LEVEL).warnings()).isEmpty();
    }

    @Test
    void exactlyConstantDataNeedNoMoreThanAConstant() throws Exception {
        assertThat(fit("{change_in: X}", "[0, 100]", "least-squares", "10 10 10 10 10 10")
                        .warnings())
                .isEmpty();
    }

    @Test
    void aFitFarWorseThanAConstantGetsTheWarningWithoutATrend() throws Exception {
        assertThat(fit("X", "[0, 100]", "poisson", LEVEL).warnings()).contains("no better than a constant");
    }

    @ParameterizedTest
    @CsvSource({"poisson, true", "negative-binomial, false"})
    void countsThatScatterBeyondThePredictiveBandGetAWarning(String method, boolean warned) throws Exception {
        assertThat(fit("b", "[0, 1000]", method, "50 160 70 140 100 40 170 95")
                        .warnings()
                        .contains("band of 'y' holds only 2 of 8 observations (25%)"))
                .isEqualTo(warned);
    }

    @Test
    void startsOnAPlateauAreNoConfirmation() throws Exception {
        assertThat(fit("9 * t * min(b, 1)", "[0, 100]", "poisson", RISING).summary())
                .contains("plateau, where the fit does not change with b")
                .doesNotContain("found the best fit");
    }

    /** The plateau fits worse by a factor of about 10^7, but is 10^13 times as wide as the peak. */
    @Test
    void boundsThatOutweighTheDataGetAWarning() throws Exception {
        assertThat(fit("t * min(b, 13.5)", "[0, 1e13]", "poisson", RISING).warnings())
                .contains("hold only around the best fit");
    }

    @Test
    void theWarningsOfTheSweepAndOfTheFittedRunAreGiven() throws IOException, InterruptedException {
        FitFixture fit = FitFixture.of("""
            model: {compartments: {S: 20, V: 0}, parameters: {k: 5}, flows: {dose: S -> V @ k}, events: [{at: 99, set: {k: 0}}]}
            time: {end: 4}
            fit: {parameters: {k: [1, 30]}, observe: {doses: V}, draws: 50, starts: 4}
            """, "day,doses\n1,11\n2,19\n3,31\n4,40\n");
        assertThat(fit.warnings()).contains("Event 1 is due at t = 99", "In the fitted model: S goes below zero");
    }
}
