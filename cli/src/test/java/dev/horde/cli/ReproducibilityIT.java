package dev.horde.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Checks that a sweep of all engines has the same tables in a direct run and through Flink, at different parallelisms,
 * and with or without the Vector API. Each run has its own process.
 */
class ReproducibilityIT {
    static final String ALL_ENGINES = """
            model:
              compartments: {S: 300, I: 5, R: 0}
              parameters: {r: 0.004, a: 0.5, k: 1}
              flows:
                infection: S -> I @ k * r * S * I^1.1 * exp(-t / 50)
                recovery: I -> R @ a * I
              events: [{when: I > 60, set: {k: 0.7}}]
            engine: [ode, ssa, tau-leap, pde, agents]
            space: {size: [20, 20], place: {I: {gaussian: [5, 5], sd: 2}}}
            pde: {cells: 8, diffusion: {I: 2}, rtol: 1e-4}
            agents: {step: 0.1, radius: 2, move: {S: {speed: 5, flee: I, sight: 1}, I: {speed: 5}}}
            time: {end: 4, every: 1}
            sweep: {a: [0.4, 0.6]}
            uncertain:
              r: lognormal(-5.5, 0.2)
            members: 270
            quantiles: [0.05, 0.5]
            fields: {at: [2], bins: 4}
            metrics: {peak: peak(I), half: first_time(S < 200)}
            keep: {members: 5, highest: peak, trajectories: 2}
            """;

    @TempDir
    static Path folder;

    @ParameterizedTest
    @CsvSource(textBlock = """
            # direct, parallelism, vectors
            true,     3,           true
            false,    1,           true
            false,    3,           false
            true,     1,           false
            """)
    void tablesAreIdentical(boolean direct, int parallelism, boolean vectors) throws Exception {
        Path sweep = Files.writeString(folder.resolve("all.yaml"), ALL_ENGINES);
        Path out = folder.resolve(direct + "-" + parallelism);
        Path log = folder.resolve(out.getFileName() + ".log");
        Object[] args = Stream.concat(
                        Stream.of("run", sweep, "--out", out, "--parallelism", parallelism),
                        direct ? Stream.of("--direct") : Stream.of())
                .toArray();
        int status = CliDriver.start(
                        log, vectors ? List.of(CliDriver.ADD_VECTOR_MODULE, "-Dhorde.vectors=always") : List.of(), args)
                .waitFor();
        String output = Files.readString(log);
        assertThat(status).as(output).isZero();
        assertThat(output.split("The Vector API is off", -1)).hasSize(vectors ? 1 : 2);
        assertThat(output.contains("Flink dashboard: http://127.0.0.1:")).isEqualTo(!direct);
        assertThat(output).doesNotContain("WARN ", "org.apache", "SLF4J");
        CliDriver.assertSameAsDirect(sweep, out);
    }
}
