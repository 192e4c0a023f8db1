package dev.horde.simulation.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks the warning about a chain whose last stage has only the exits that the earlier stages have too. */
class BackgroundExitsTest {
    private static final String STAGES = "infection: S -> X[1] @ S * sum(X) / 1000; next[k]: X[k] -> X[k + 1] @ X[k]; ";
    private static final String CLASSES = "next[k]: X[k] -> X[k + 1] @ X[k]; death[k]: X[k] -> @ X[k] / 25000; ";

    private static List<String> warnings(String flows) {
        return SweepReader.parse("test", """
                        time: {end: 1}
                        model:
                          strata: {k: 3, a: 2}
                          compartments: {S: 990, I: 1, R: 0, "X[k]": 1, "Y[a,k]": 1, "Z[a]": 1}
                          parameters: {mu: 0, "rate[k]": [0, 0, 1]}
                          flows:
                        """ + ("; " + flows).replace("; ", "\n    "))
                .warnings();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                STAGES + "death[k]: X[k] -> @ X[k] / 25000",
                STAGES + "death[k]: X[k] -> @ mu * X[k]",
                STAGES + "death[k]: X[k] -> S @ X[k] / 25000",
                STAGES + "a: X[1] -> @ mu * X[1]; b: X[2] -> @ mu * X[2]; c: X[3] -> @ mu * X[3]",
                CLASSES + "infection: S -> X[1] @ S * I; recovery: I -> R @ I"
            })
    void deathsAreNoWayOut(String flows) {
        assertThat(warnings(flows)).singleElement().asString().contains("'next' ends in X[3], which has no way out");
    }

    @Test
    void ageingIsNoWayOut() {
        assertThat(warnings("infection[a]: Z[a] -> Y[a,1] @ Z[a] * sum(Y); next[a,k]: Y[a,k] -> Y[a,k + 1] @ Y[a,k]; "
                        + "older[a,k]: Y[a,k] -> Y[a + 1,k] @ Y[a,k] / 5000"))
                .singleElement()
                .asString()
                .contains("'next' ends in Y[1,3]");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                STAGES + "death[k]: X[k] -> @ X[k] / 25000; out: X[3] -> R @ mu * X[3]",
                STAGES + "out[k]: X[k] -> @ rate[k] * X[k]",
                STAGES + "out[k]: X[k] -> @ if(k == 3, 1, 0) * X[k]",
                STAGES + "recovery[k]: X[k] -> R @ X[k] / 5"
            })
    void aRealExitGetsNoWarning(String flows) {
        assertThat(warnings(flows)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                CLASSES + "birth: -> X[1] @ sum(X) / 25000",
                CLASSES + "infection: S -> I @ S * I / (S + I + sum(X)); recovery: I -> X[1] @ I",
                "first: S -> X[1] @ S; next_dose[k]: X[k] -> X[k + 1] @ X[k]",
                CLASSES + "birth: -> X[1] @ 1; infection[k]: X[k] -> I @ X[k] * I / 1e6; back: I -> X[1] @ I",
                CLASSES + "infection: S -> I @ S * I; recovery[k]: I -> X[k] @ I",
                CLASSES + "infection: S -> I @ S * I; back: I -> S @ I; first: S -> X[1] @ 9 * S / (S + I)",
                CLASSES + "infection: S -> I @ S * I; out: I -> R @ I; a: S -> X[1] @ S; b: R -> X[1] @ R"
            })
    void ageGroupsAndDosesKeepTheirMembers(String flows) {
        assertThat(warnings(flows)).isEmpty();
    }
}
