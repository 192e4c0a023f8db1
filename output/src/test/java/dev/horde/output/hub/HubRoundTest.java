package dev.horde.output.hub;

import static dev.horde.output.hub.HubFixture.FORECAST_HUB;
import static dev.horde.output.hub.HubFixture.SCENARIO_HUB;
import static dev.horde.output.hub.HubFixture.changed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.horde.output.tables.Column;
import dev.horde.simulation.diagnostics.InvalidInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HubRoundTest {
    @TempDir
    Path folder;

    @Test
    void aColumnHasTheSimplestTypeThatHoldsItsValues() throws IOException {
        assertThat(HubFixture.round(folder, FORECAST_HUB).columns())
                .containsExactly(
                        Column.date("reference_date"),
                        Column.text("target"),
                        Column.integer("horizon"),
                        Column.text("location"),
                        Column.date("target_end_date"),
                        Column.text("output_type"),
                        Column.text("output_type_id"),
                        Column.number("value"));
        assertThat(HubFixture.round(folder, SCENARIO_HUB).columns())
                .endsWith(Column.number("output_type_id"), Column.integer("value"));
        String declared =
                changed(SCENARIO_HUB, "{\"rounds\"", "{\"output_type_id_datatype\": \"character\", \"rounds\"");
        assertThat(HubFixture.round(folder, declared).idOfOutputType()).isEqualTo(Column.text("output_type_id"));
    }

    @Test
    void inEarlyVersionsATypeIsRequiredIfOneOfItsIdsIs() throws IOException {
        assertThat(HubFixture.round(folder, SCENARIO_HUB).modelTasks().get(0).outputTypes())
                .extracting(OutputType::isRequired)
                .containsExactly(false, true);
        String required = changed(SCENARIO_HUB, "null, \"optional\": [\"NA\"]", "[\"NA\"], \"optional\": null");
        assertThat(HubFixture.round(folder, required).modelTasks().get(0).outputTypes())
                .allMatch(OutputType::isRequired);
    }

    @Test
    void aRoundMustBeChosenAmongThoseOfTheHub() throws IOException {
        Path tasks = Files.writeString(folder.resolve("tasks.json"), FORECAST_HUB);
        assertThatThrownBy(() -> HubRound.read(tasks, null)).hasMessageContaining("the hub has 2 rounds");
        assertThatThrownBy(() -> HubRound.read(tasks, "2030-01-13"))
                .hasMessageContainingAll("is not a round", "2030-01-12, 2030-01-19");
    }

    @Test
    void aRoundsIdCannotLeadOutOfTheFolder() {
        assertThatThrownBy(() -> HubFixture.round(folder, changed(SCENARIO_HUB, "round_3", "../round_3")))
                .hasMessageContaining("cannot be part of a file's name");
    }

    @Test
    void anotherKindOfFileIsRefused() {
        for (String text : new String[] {"", "[1]", "{\"name\": \"hub\"}", FORECAST_HUB.substring(0, 300)}) {
            assertThatThrownBy(() -> HubFixture.round(folder, text)).isInstanceOf(InvalidInputException.class);
        }
    }
}
