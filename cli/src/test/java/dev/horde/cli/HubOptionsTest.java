package dev.horde.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.cli.CliDriver.CliResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the example of docs/hubs.md against a made-up hub. */
class HubOptionsTest {
    private static final String FILE = "2026-11-21-team-model.csv";
    private static final String HUB = """
            {"rounds": [{"round_id_from_variable": true, "round_id": "reference_date", "model_tasks": [{
              "task_ids": {
                "reference_date": {"required": ["2026-11-21"]},
                "target": {"required": ["wk inc flu hosp"]},
                "horizon": {"required": [-1, 0, 1, 2, 3]},
                "location": {"required": ["US", "06", "36"]}},
              "output_type": {"quantile": {"output_type_id": {"required": [0.1, 0.5, 0.9]}, "is_required": true,
                "value": {"type": "double", "minimum": 0}}},
              "target_metadata": [
                {"target_id": "wk inc flu hosp", "target_keys": {"target": "wk inc flu hosp"}, "time_unit": "week"}]}]}]}
            """;

    @TempDir
    Path folder;

    private CliResult horde(String command, String hub) throws IOException {
        String page = Files.readString(Path.of("../docs/hubs.md"));
        int start = page.indexOf("```yaml") + "```yaml".length();
        Path sweep = Files.writeString(folder.resolve("flu.yaml"), page.substring(start, page.indexOf("```", start)));
        Path tasks = Files.writeString(folder.resolve("tasks.json"), hub);
        return command.equals("check")
                ? CliDriver.run("check", sweep, "--hub", tasks)
                : CliDriver.run("run", sweep, "--hub", tasks, "--direct", "--out", folder.resolve("out"));
    }

    @Test
    void aRunAddsTheQuantilesAndWritesTheHubsFile() throws IOException {
        assertThat(horde("check", HUB).expectStatus(0).out()).contains(FILE);
        assertThat(horde("run", HUB).expectStatus(0).err()).contains("'quantiles' gains 0.1, 0.5, 0.9");
        assertThat(CliDriver.readRows(folder.resolve("out").resolve(FILE))).hasSize(5 * 3 * 3);
    }

    @Test
    void aRuleThatIsBrokenBeforeTheRunStopsIt() throws IOException {
        assertThat(horde("run", HUB.replace("\"36\"", "\"36\", \"48\""))
                        .expectStatus(2)
                        .err())
                .contains("requires location '48'");
        assertThat(folder.resolve("out")).doesNotExist();
    }

    @Test
    void aRuleThatIsBrokenByTheResultsLeavesTheTables() throws IOException {
        assertThat(horde("run", HUB.replace("\"minimum\": 0", "\"maximum\": 1"))
                        .expectStatus(1)
                        .err())
                .contains("The hub's file was not written.", "nothing above 1");
        assertThat(CliDriver.readFiles(folder.resolve("out")))
                .containsKeys("series.csv", "sweep-as-run.yaml")
                .doesNotContainKey(FILE);
    }
}
