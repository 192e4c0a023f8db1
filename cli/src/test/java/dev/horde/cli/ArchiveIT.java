package dev.horde.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.simulation.sweep.Version;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Unpacks the installable archive outside the checkout, and runs its launcher. */
class ArchiveIT {
    @TempDir
    static Path folder;

    private static Path launcher;

    @BeforeAll
    static void unpack() throws IOException {
        Path archive = Path.of("target", "horde-" + Version.NUMBER + ".zip");
        CliDriver.skipUnless(Files.exists(archive), "the archive, which -Dquick does not build.");
        Path home = folder.resolve("my programs");
        try (FileSystem zip = FileSystems.newFileSystem(archive);
                Stream<Path> entries = Files.walk(zip.getPath("/"))) {
            for (Path entry : entries.filter(Files::isRegularFile).toList()) {
                Path copy = home.resolve(entry.subpath(1, entry.getNameCount()).toString());
                Files.createDirectories(copy.getParent());
                Files.copy(entry, copy);
            }
        }
        launcher = home.resolve("bin/horde");
        assertThat(home.resolve("bin/horde.cmd")).content().contains("\r\n");
        assertThat(home.resolve("completion/horde.bash")).content().contains("analyze", "--bootstrap-server");
    }

    @Test
    void runsTheMainJobFromAnotherFolder() throws Exception {
        assertRunsOn(CliDriver.JAVA_HOME);
    }

    @Test
    void writesTheSameBytesOnJava25() throws Exception {
        CliDriver.skipUnlessSlow("the run of the archive on Java 25");
        assertRunsOn(CliDriver.java25HomeOrSkip());
    }

    private static void assertRunsOn(Path java) throws Exception {
        Path work = Files.createTempDirectory(folder, "my work");
        assertThat(runLauncher(java, work, "init", "--example", "sbml/seir")).contains("seir.yaml");
        assertThat(runLauncher(
                        java,
                        work,
                        "run",
                        "seir.yaml",
                        "--members",
                        "50",
                        "--parquet",
                        "--out",
                        "with parquet",
                        "--direct"))
                .contains("series.parquet")
                .doesNotContain("WARN", "SLF4J");
        assertThat(runLauncher(java, work, "run", "seir.yaml", "--out", "out"))
                .contains("Flink dashboard")
                .doesNotContain("WARN", "org.apache");
        CliDriver.assertSameAsDirect(work.resolve("seir.yaml"), work.resolve("out"));
        assertThat(work.resolve("jsbml.log")).doesNotExist();
    }

    private static String runLauncher(Path java, Path work, String... args) throws Exception {
        ProcessBuilder command =
                new ProcessBuilder(Stream.concat(Stream.of("bash", launcher.toString()), Stream.of(args))
                        .toList());
        command.environment().put("JAVA_HOME", java.toString());
        Process process =
                command.directory(work.toFile()).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }
}
