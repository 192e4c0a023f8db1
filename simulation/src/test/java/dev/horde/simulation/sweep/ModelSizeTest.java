package dev.horde.simulation.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.diagnostics.InvalidInputException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks that the refusal of a large model gives its true size, or none. */
class ModelSizeTest {
    private static InvalidInputException refusal(String model) {
        return SweepFixture.invalidInput(
                "time: {end: 1}\nmodel:\n  strata: {c: 3000, a: 2}\n  " + model.replace("; ", "\n  "));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            compartments: {"S[c,c]": 1, "I[c,c]": 0}                                          | 18,000,000 compartments is over
            compartments: {"S[c]": 1}; flows: {"f[c,b in c,a]": "-> S[c] @ sqrt(S[c] + b + a)"} | 18,000,000 combinations of groups is over
            compartments: {"S[c]": 1}; parameters: {"m[c,c,a]": 1}                            | 18,000,000 combinations of groups is over
            compartments: {"S[c,a]": "1 + S[c - 1,a]", "E[c,a]": 0, D: 0}                     | 12,001 compartments is over
            compartments: {"S[c]": 1}; define: {"d[c]": "d[c - 1] + sum(b in c, S[b])"}       | the number of operations, with all groups expanded, is over
            """)
    void theCountIsOfTheWholeModel(String model, String message) {
        assertThat(refusal(model)).hasMessageContaining(message);
    }
}
