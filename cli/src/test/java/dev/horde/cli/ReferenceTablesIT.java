package dev.horde.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.simulation.codegen.VectorSupport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks the stored digests of {@link ReferenceTablesTest} with and without the Vector API, and on Java 25. */
class ReferenceTablesIT {
    /** The launcher's options add the Vector API, and make the JIT compiler optimise vector code sooner. */
    private static final List<String> FORCED_VECTORS =
            List.of("@src/main/archive/bin/java-options", "-Dhorde.vectors=always");

    @TempDir
    Path folder;

    /** Runs all the reference sweeps in one JVM. Each writes to a subfolder of the folder that the argument names. */
    static final class RunAll {
        private RunAll() {}

        public static void main(String[] args) throws IOException {
            System.out.println("Java " + Runtime.version().feature() + ", Vector API: " + VectorSupport.available());
            for (String name : ReferenceTablesTest.sweeps().toList()) {
                CliDriver.run(ReferenceTablesTest.command(name, Path.of(args[0], name))
                                .toArray())
                        .expectStatus(0);
            }
        }
    }

    /** Returns what the process printed. */
    private String runAndCompare(Path javaHome, List<String> options) throws Exception {
        Path log = folder.resolve("log");
        int status = CliDriver.startJava(
                        javaHome, log, System.getProperty("java.class.path"), options, RunAll.class.getName(), folder)
                .waitFor();
        String printed = Files.readString(log);
        assertThat(status).as(printed).isZero();
        for (String name : ReferenceTablesTest.sweeps().toList()) {
            ReferenceTablesTest.assertMatchesReference(name, folder.resolve(name));
        }
        return printed;
    }

    @Test
    void digestsMatchWithVectorsForced() throws Exception {
        CliDriver.skipUnlessSlow("the run of every reference sweep in vector code");
        assertThat(runAndCompare(CliDriver.JAVA_HOME, FORCED_VECTORS)).contains("Vector API: true");
    }

    @Test
    void digestsMatchWithoutTheVectorApi() throws Exception {
        CliDriver.skipUnlessSlow("the run of every reference sweep without the Vector API");
        assertThat(runAndCompare(CliDriver.JAVA_HOME, List.of())).contains("Vector API: false");
    }

    @Test
    void digestsMatchOnJava25() throws Exception {
        CliDriver.skipUnlessSlow("the run of every reference sweep on Java 25");
        assertThat(runAndCompare(CliDriver.java25HomeOrSkip(), FORCED_VECTORS)).contains("Java 25, Vector API: true");
    }
}
