package dev.horde.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks that a fit, Sobol indices and differences have the same bytes through Kafka and Flink as in a direct run. */
class FitIT {
    @TempDir
    Path folder;

    @Test
    void aFitAndItsFittedSweepMatchADirectRun() throws Exception {
        CliDriver.skipUnlessSlow("the test of a fit through Kafka and Flink");
        Path sweep = Files.writeString(
                folder.resolve("sweep.yaml"),
                Files.readString(Path.of("../examples/fit/outbreak.yaml")) + "  draws: 100\n  starts: 6\n");
        CliDriver.run(
                        "fit",
                        sweep,
                        "--data",
                        "../examples/fit/outbreak.csv",
                        "--direct",
                        "--out",
                        folder.resolve("direct"))
                .expectStatus(0);
        Path forward = Files.writeString(
                folder.resolve("forward.yaml"),
                Files.readString(folder.resolve("direct/fitted-sweep.yaml")) + "sensitivity: true\n");
        for (List<?> command : List.of(
                List.of("fit", sweep, "--data", "../examples/fit/outbreak.csv", "--out", folder.resolve("piped")),
                List.of("run", forward, "--out", folder.resolve("forward")))) {
            int status = CliDriver.start(folder.resolve("log"), List.of(CliDriver.QUICK_START), command.toArray())
                    .waitFor();
            assertThat(status).as(Files.readString(folder.resolve("log"))).isZero();
        }
        assertThat(CliDriver.readFiles(folder.resolve("piped")))
                .isEqualTo(CliDriver.readFiles(folder.resolve("direct")));
        assertThat(CliDriver.readFiles(folder.resolve("forward"))).containsKeys("sensitivity.csv", "differences.csv");
        CliDriver.assertSameAsDirect(forward, folder.resolve("forward"));
    }
}
