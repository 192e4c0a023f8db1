package dev.horde.simulation.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.horde.simulation.diagnostics.InvalidInputException;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HubSettingsTest {
    private static final String SWEEP = """
            model: {strata: {state: ['06', '36']}, compartments: {'X[state]': 1}, parameters: {k: 1}}
            time: {end: 1}
            sweep: {k: [1, 2]}
            outputs: ['X[state]', total: sum(X)]
            hub:
              model: team-model
              targets: {cases: [X, {from: total, with: {location: US}}]}
              tasks: {location: {from: state, labels: {'06': CA}, omit: ['36']}, uptake: k, age: {value: all}}
              types: [sample]
              format: parquet
              horizon_zero: -1
              round_values: true
            """;

    @Test
    void theKeyMatchesTheSchemaSurvivesTheStoredTextAndIsNotSentToWorkers() throws IOException {
        Sweep sweep = SweepReader.parse("test", SweepReader.parse("test", SWEEP).text());
        assertThat(ExamplesTest.schemaErrors(SWEEP)).isEmpty();
        assertThat(sweep.definition()).doesNotContain("team-model");
        assertThat(HubSettings.of(sweep).targets())
                .extracting(target -> target.source().text())
                .containsExactly("X", "total");
        assertThat(HubSettings.of(sweep.file()).tasks().get("location").labels().keys())
                .containsExactly("06");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            team-model   | ../team-model | is not a model id
            team-model   | a-b-c         | is not a model id
            from: total  | from: totl    | did you mean 'total'
            {value: all} | everyone      | write {value: everyone}
            uptake: k    | uptake: case  | the sweep has no cases
            [sample]     | [pmf]         | is not an output type that Horde writes
            parquet      | arrow         | is not a file format
            zero: -1     | zero: 1.5     | a whole number of days
            round_values | round_value   | is not a key of hub
            """)
    void aMistakeIsRefusedWhenTheSweepIsRead(String right, String wrong, String message) {
        assertThatThrownBy(() -> SweepReader.parse("test", SWEEP.replace(right, wrong)))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(message);
    }
}
