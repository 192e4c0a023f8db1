package dev.horde.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.cli.embedded.EmbeddedKafka;
import dev.horde.server.examples.Examples;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks the commands that need no cluster: their options, help, exit statuses and messages. */
class CommandsTest {
    private static final String CONSTANT = """
            model: {compartments: {X: X0}, parameters: {X0: 8, time: 1}, equations: {X: X^2 * (X0 > 9)}}
            time: {end: 0.3, every: 0.1}
            """;

    @TempDir
    Path folder;

    private Path writeSweep(String text) throws IOException {
        return Files.writeString(folder.resolve("sweep.yaml"), text);
    }

    private Map<String, String> runAndReadFiles(String text) throws IOException {
        CliDriver.run("run", writeSweep(text), "--direct", "--out", folder.resolve("out"))
                .expectStatus(0);
        return CliDriver.readFiles(folder.resolve("out"));
    }

    @Test
    void runningTheSavedSweepReproducesTheResult() throws IOException {
        CliDriver.run(
                        "run",
                        "../examples/age-groups.yaml",
                        "--direct",
                        "--members",
                        3,
                        "--seed",
                        5,
                        "--set",
                        "latent=2",
                        "--out",
                        folder.resolve("a"))
                .expectStatus(0);
        CliDriver.assertSameAsDirect(folder.resolve("a/sweep-as-run.yaml"), folder.resolve("a"));
    }

    @Test
    void aDesignFileInTheOutputFolderIsNotReplaced() throws IOException {
        Path design = Files.writeString(folder.resolve("scenarios.csv"), "X0\n4\n8\n");
        assertThat(CliDriver.run(
                                "run",
                                writeSweep(CONSTANT + "design: {rows: scenarios.csv}"),
                                "--direct",
                                "--out",
                                folder)
                        .expectStatus(2)
                        .err())
                .contains("scenarios.csv that is not from an earlier result");
        assertThat(design).hasContent("X0\n4\n8\n");
    }

    @Test
    void anInterruptedRunLeavesTheOldResult() throws Exception {
        Map<String, String> before = runAndReadFiles(CONSTANT);
        Process run = CliDriver.start(
                folder.resolve("log"),
                List.of(),
                "run",
                writeSweep(CliDriver.boardingSchoolSweep(1000, 100_000)),
                "--direct",
                "--out",
                folder.resolve("out"));
        CliDriver.await(() -> Files.readString(folder.resolve("log")).contains("members"));
        run.destroy();
        run.waitFor();
        assertThat(folder.resolve("log"))
                .content()
                .contains("Stopped. No table was changed.")
                .doesNotContain("\tat ");
        assertThat(CliDriver.readFiles(folder.resolve("out"))).isEqualTo(before);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --members 0        | --members:1:1: the number of members must be whole
            --set tme=2        | did you mean 'time'?
            --set time         | name=value
            --engine sssa      | did you mean 'ssa'?
            --parallelism 0    | --parallelism must be from 1
            --dirct            | --direct
            --out pom.xml      | is a file
            --data src         | holds other files
            """)
    void anInvalidOptionIsRejectedBeforeAnythingStarts(String option, String expectedMessage) throws IOException {
        Object[] args = Stream.concat(
                        Stream.of("run", writeSweep(CONSTANT), "--out", folder.resolve("out")),
                        Stream.of(option.split(" ")))
                .toArray();
        assertThat(CliDriver.run(args).expectStatus(2).err())
                .contains(expectedMessage)
                .doesNotContain("Starting");
        assertThat(folder.resolve("out")).doesNotExist();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "run",
                "check",
                "replay",
                "up",
                "submit",
                "status",
                "watch",
                "results",
                "cancel",
                "topics",
                "analyze",
                "fit",
                "forecast",
                "score",
                "serve",
                "init",
                "examples",
                "completion"
            })
    void eachCommandHasHelpWithExamplesAndIsDocumented(String command) {
        assertThat(CliDriver.run(command, "--help").expectStatus(0).out()).contains("Examples:", "horde " + command);
        assertThat(Path.of("../docs/commands.md")).content().contains("`horde " + command);
    }

    @Test
    void checkPrintsTheEquationsAndTheSizeOfTheSweep() {
        assertThat(CliDriver.run("check", "../examples/boarding-school.yaml")
                        .expectStatus(0)
                        .out())
                .contains("dI/dt = r * S * I - a * I", "6 scenarios", "60,003 members");
    }

    @ParameterizedTest
    @ValueSource(strings = {"ode", "ssa", "tau-leap", "pde", "agents"})
    void replayReproducesTheMembersOfTheEnsemble(String engine) throws IOException {
        Path sweep = writeSweep(ReproducibilityIT.ALL_ENGINES
                .replaceFirst("engine: .*", "engine: " + engine)
                .replaceFirst("members: .*", "members: 3")
                .replaceFirst("quantiles: .*", "quantiles: [0.5]"));
        CliDriver.run("run", sweep, "--direct", "--out", folder.resolve("all")).expectStatus(0);
        List<Double> replayed = new ArrayList<>();
        for (int member = 0; member < 3; member++) {
            CliDriver.run("replay", sweep, "--scenario", 1, "--member", member, "--out", folder.resolve("one"))
                    .expectStatus(0);
            replayed.add(Double.valueOf(
                    row(folder.resolve("one/trajectory.csv"), "I,4,").get(2)));
        }
        List<String> ensemble = row(folder.resolve("all/series.csv"), "1," + engine + ",0.6,I,4,");
        assertThat(replayed)
                .containsExactlyInAnyOrderElementsOf(
                        ensemble.subList(9, 12).stream().map(Double::valueOf).toList());
        assertThat(Files.exists(folder.resolve("one/changes.csv"))).isEqualTo(engine.equals("agents"));
    }

    private static List<String> row(Path table, String prefix) throws IOException {
        return List.of(Files.readAllLines(table).stream()
                .filter(line -> line.startsWith(prefix))
                .findFirst()
                .orElseThrow()
                .split(","));
    }

    @Test
    void theReadmeShowsItsExampleAndItsOutput() throws IOException {
        String printed = CliDriver.run(
                        "run", "../examples/boarding-school.yaml", "--direct", "--out", folder.resolve("out"))
                .expectStatus(0)
                .out();
        assertThat(Files.readString(Path.of("../README.md")))
                .contains(printed.lines().filter(line -> line.startsWith("  ")).toList())
                .contains(Files.readString(Path.of("../examples/boarding-school.yaml"))
                        .replaceAll("(?m)^(#|name:).*\\n", ""));
    }

    @Test
    void everyListedExampleCanBeCopiedAndChecked() throws IOException {
        String listing = CliDriver.run("examples").expectStatus(0).out();
        for (Examples.Example example : Examples.list()) {
            Path copy = folder.resolve("my sweeps").resolve(example.name().replace('/', '-') + ".yaml");
            CliDriver.run("init", copy, "--example", example.name()).expectStatus(0);
            CliDriver.run("check", copy).expectStatus(0);
            assertThat(listing).contains(example.name());
            assertThat(SweepReader.parse("alone", Examples.selfContainedText(example.name()))
                            .size())
                    .isPositive();
        }
    }

    @Test
    void initOverwritesNothing() throws IOException {
        assertThat(CliDriver.run("init", writeSweep(CONSTANT)).expectStatus(2).err())
                .contains("exists already");
        assertThat(folder.resolve("sweep.yaml")).hasContent(CONSTANT);
    }

    @Test
    void anUnreachableClusterGetsAPlainMessage() {
        assertThat(CliDriver.run("status", "--data", folder).expectStatus(1).err())
                .contains("No Horde is running");
        assertThat(CliDriver.run("status", "--bootstrap-server", "127.0.0.1:" + EmbeddedKafka.freePort(0))
                        .expectStatus(1)
                        .err())
                .startsWith("No answer from Kafka at 127.0.0.1");
    }
}
