package dev.horde.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks the export options, files and exit status of {@code horde run}. The output module checks the tables. */
class RunCommandTest {
    private static final String DECAY = """
            model: {compartments: {X: 100}, parameters: {k: 1, m: 1}, flows: {decay: X -> @ k * m * X}}
            time: {end: 2, every: 1}
            cases: {slow: {}, fast: {m: 2}}
            uncertain: {k: 'uniform(0.1, 1)'}
            members: 20
            """;

    @TempDir
    Path folder;

    private CliDriver.CliResult run(String text, Object... options) throws IOException {
        Path sweep = Files.writeString(folder.resolve("sweep.yaml"), text);
        return CliDriver.run(Stream.concat(Stream.of("run", sweep, "--direct", "--out", folder), Stream.of(options))
                .toArray());
    }

    @Test
    void theParquetOptionWritesEachTableInBothFormats() throws IOException {
        run(DECAY + "baseline: slow\nsensitivity: true\nkeep: {members: 4, trajectories: 2}", "--parquet")
                .expectStatus(0);
        for (String table :
                List.of("scenarios", "series", "metrics", "differences", "sensitivity", "members", "trajectories")) {
            assertThat(folder.resolve(table + ".csv")).isNotEmptyFile();
            assertThat(folder.resolve(table + ".parquet")).isNotEmptyFile();
        }
    }

    @Test
    void theHubverseOptionsSetTheDateTheUnitAndATask() throws IOException {
        run(DECAY, "--hubverse", "2024-02-24", "--hubverse-unit", "week", "--hubverse-task", "location=US")
                .expectStatus(0);
        assertThat(folder.resolve("hubverse.csv"))
                .content()
                .startsWith("reference_date,target,horizon,target_end_date,location,")
                .contains("\n2024-02-24,X,1,2024-03-02,US,");
    }

    @Test
    void theKeepOptionsWriteMembersAndTrajectories() throws IOException {
        run(DECAY, "--keep-members", "all", "--keep-trajectories", 3).expectStatus(0);
        assertThat(CliDriver.numbers(folder.resolve("members.csv"), "k", "scenario=0"))
                .hasSize(20);
        assertThat(CliDriver.numbers(folder.resolve("trajectories.csv"), "member", "scenario=0", "time=2"))
                .containsExactly(0, 1, 2);
    }

    @Test
    void sensitivityAndDifferencesHaveTheirColumns() throws IOException {
        run(DECAY + "baseline: slow\nsensitivity: true").expectStatus(0);
        assertThat(folder.resolve("sensitivity.csv"))
                .content()
                .startsWith("scenario,engine,case,variable,time,factor,members,"
                        + "first_order,first_order_lower,first_order_upper,total,total_lower,total_upper\n");
        assertThat(folder.resolve("differences.csv"))
                .content()
                .startsWith("scenario,engine,case,variable,time,members,mean,sd,se,lower,upper\n1,ode,fast,X,");
    }

    @Test
    void failedMembersMakeTheExitStatusThreeAndTheTablesAreStillWritten() throws IOException {
        String sweep = """
                model: {compartments: {X: 1}, parameters: {a: 0}, equations: {X: a * X^2}}
                time: {end: 1, at: [1]}
                uncertain: {a: 'uniform(0, 1.1)'}
                members: 300
                sensitivity: true
                """;
        run(sweep).expectStatus(3);
        assertThat(folder.resolve("scenarios.csv")).content().contains("blew up");
        assertThat(CliDriver.number(folder.resolve("sensitivity.csv"), "members"))
                .isBetween(200.0, 299.0);
    }
}
