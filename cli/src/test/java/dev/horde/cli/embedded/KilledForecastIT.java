package dev.horde.cli.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.cli.CliDriver;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks that a particle fit and the forecast from it have the same bytes directly, through Flink, and after kills. */
class KilledForecastIT {
    private static final List<String> VECTORS = List.of(CliDriver.ADD_VECTOR_MODULE);
    private static final String REFERENCE = "src/test/resources/reference/";

    @TempDir
    Path folder;

    private Process start(String log, String command, Object... options) throws Exception {
        return CliDriver.start(
                folder.resolve(log),
                VECTORS,
                Stream.concat(
                                Stream.of(
                                        command,
                                        REFERENCE + (command.equals("fit") ? "fit-mcmc.yaml" : "forecast.yaml")),
                                Stream.of(options))
                        .toArray());
    }

    private void finish(String log, String command, Object... options) throws Exception {
        assertThat(start(log, command, options).waitFor())
                .as(Files.readString(folder.resolve(log)))
                .isZero();
    }

    @Test
    void aFitThroughFlinkHasTheBytesOfADirectRun() throws Exception {
        CliDriver.skipUnlessSlow("the test of a fit by the likelihood through Kafka and Flink");
        finish("direct.log", "fit", "--direct", "--out", folder.resolve("direct"));
        finish("piped.log", "fit", "--out", folder.resolve("piped"));

        assertThat(CliDriver.readFiles(folder.resolve("piped")))
                .containsKey("draws.csv")
                .isEqualTo(CliDriver.readFiles(folder.resolve("direct")));
    }

    @Test
    void aForecastThatIsKilledTwiceHasTheBytesOfADirectRun() throws Exception {
        CliDriver.skipUnlessSlow("the test that kills a forecast and resumes it");
        finish("direct.log", "forecast", "--direct", "--out", folder.resolve("direct"));
        Object[] resumable = {"--state", folder.resolve("state"), "--out", folder.resolve("resumed")};
        for (String stage : List.of("likelihood", "chains 2")) {
            Process killed = start(stage + ".log", "forecast", resumable);
            CliDriver.await(() -> !killed.isAlive()
                    || Files.readString(folder.resolve(stage + ".log")).contains("forecast " + stage));
            assertThat(killed.isAlive())
                    .as(Files.readString(folder.resolve(stage + ".log")))
                    .isTrue();
            killed.destroyForcibly().waitFor();
        }
        assertThat(folder.resolve("resumed/series.csv")).doesNotExist();
        finish("resumed.log", "forecast", resumable);

        assertThat(CliDriver.readFiles(folder.resolve("resumed")))
                .containsKeys("fit.csv", "series.csv", "likelihood.csv", "report.html")
                .isEqualTo(CliDriver.readFiles(folder.resolve("direct")));
    }
}
