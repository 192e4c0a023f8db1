package dev.horde.simulation.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks the warnings about events outside the run and chains without a way out. */
class SweepWarningsTest {
    private static void assertWarns(String yaml, String expected) {
        List<String> warnings = SweepReader.parse("test", yaml).warnings();
        if (expected.isEmpty()) {
            assertThat(warnings).isEmpty();
        } else {
            assertThat(warnings).singleElement().asString().contains(expected);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            at: 1994                  | ''                       | Event 1 is due at t = 1994, but the run goes from 10 to 200
            at: [50, 5]               | ''                       | t = 5,
            at: 190, delay: 20        | ''                       | t = 210,
            at: 2 * a                 | sweep: {a: [50, 150]}    | t = 300 in scenario 1
            when: t >= 300 and X > 0  | ''                       | needs 300 <= t
            at: a                     | uncertain: {a: "uniform(201, 300)"} | does not happen in any of 1,000 draws
            at: a + 50                | uncertain: {a: "normal(250, 10)"} | is due at times such as t =
            at: a                     | uncertain: {a: "choice(5, 300)"} | does not happen in any
            when: t > a               | uncertain: {a: "uniform(201, 300)"} | needs a < t
            at: a                     | uncertain: {a: "uniform(190, 900)"} | ''
            when: t > a               | uncertain: {a: "uniform(190, 900)"} | ''
            at: [10, 200]             | ''                       | ''
            at: a                     | sweep: {a: [50, inf]}    | ''
            when: t > a               | sweep: {a: [50, inf]}    | ''
            at: a                     | uncertain: {a: "normal(90, 1)"} | ''
            when: t >= 200            | ''                       | ''
            when: t > 300 or X > 0    | ''                       | ''
            """)
    void anEventOutsideTheRunIsNamed(String timing, String keys, String expected) {
        assertWarns(
                "model: {compartments: {X: 1}, parameters: {a: 0}, events: [{" + timing
                        + ", set: {X: 0}}]}\ntime: {start: 10, end: 200}\n" + keys,
                expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            next[k]: I[k] -> I[k + 1] @ I[k]                                      | The chain 'next' ends in I[3], which has no way out
            next[k]: I[k - 1] -> I[k] @ I[k - 1]                                  | ends in I[3]
            next[k]: I[k] -> I[k - 1] @ I[k]                                      | ends in I[1]
            next[k]: I[k] -> I[k + 1] @ I[k]; out: I[2] -> R @ I[2]               | ends in I[3]
            next[k]: I[k] -> I[k + 1] @ I[k]; out: I[3] -> R @ I[3]               | ''
            next[k]: I[k] -> I[k + 1] @ rate[k] * I[k]                            | ''
            ageing[k]: I[k] -> I[k + 1] @ I[k]; infection[k]: R -> I[k] @ R       | ''
            """)
    void aChainWithoutAWayOutIsNamed(String flows, String expected) {
        assertWarns("""
                time: {end: 1}
                model:
                  strata: {k: 3}
                  compartments: {"I[k]": 1, R: 0}
                  parameters: {"rate[k]": [1, 1, 0]}
                  flows:
                """ + ("; " + flows).replace("; ", "\n    "), expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            [0, 5, 65]     | age >= 65 | 65 is compared with a group's position in age, from 1 to 3
            [3, 1, 2]      | 1 == age  | The group 1 is at position 2.
            [0-64, 65+]    | age < 65  | and not with its label
            [1, 2, 3]      | age == 2  | ''
            [01001, 01003] | age == 1  | ''
            3              | age < 65  | ''
            """)
    void aNumberThatIsComparedWithAnIndexMayBeMeantAsALabel(String groups, String condition, String expected) {
        assertWarns(
                "model: {strata: {age: %s}, compartments: {\"X[age]\": \"%s\"}}\ntime: {end: 1}"
                        .formatted(groups, condition),
                expected);
    }
}
