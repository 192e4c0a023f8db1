package dev.horde.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.horde.output.files.Directories;
import dev.horde.output.terminal.Console;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Runs the {@code horde} command for tests, in this process or in a new JVM, and reads the files that it writes. */
public final class CliDriver {
    public record CliResult(int status, String out, String err) {
        public CliResult expectStatus(int expected) {
            assertThat(status).as("%s%s", out, err).isEqualTo(expected);
            return this;
        }
    }

    public static final Path JAVA_HOME = Path.of(System.getProperty("java.home"));
    public static final String ADD_VECTOR_MODULE = "--add-modules=jdk.incubator.vector";
    /** Turns off the optimising compiler, so that a process that simulates little starts sooner. */
    public static final String QUICK_START = "-XX:TieredStopAtLevel=1";

    private CliDriver() {}

    public static CliResult run(Object... args) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int status = Main.run(
                new Console(new PrintStream(out, true, UTF_8), new PrintStream(err, true, UTF_8), 0),
                Stream.of(args).map(Object::toString).toArray(String[]::new));
        return new CliResult(status, out.toString(UTF_8), err.toString(UTF_8));
    }

    /** Starts the command in a new JVM. Its standard output and standard error are appended to the log. */
    public static Process start(Path log, List<String> options, Object... args) throws IOException {
        return startJava(log, System.getProperty("java.class.path"), options, Main.class.getName(), args);
    }

    public static Process startJava(Path log, String classPath, List<String> options, String main, Object... args)
            throws IOException {
        return startJava(JAVA_HOME, log, classPath, options, main, args);
    }

    public static Process startJava(
            Path javaHome, Path log, String classPath, List<String> options, String main, Object... args)
            throws IOException {
        List<String> command = new ArrayList<>(List.of(
                javaHome.resolve("bin/java").toString(),
                "-Xmx768m",
                "-XX:+UseParallelGC",
                "-Djava.io.tmpdir=" + log.getParent()));
        command.addAll(options);
        command.addAll(List.of("-cp", classPath, main));
        Stream.of(args).map(Object::toString).forEach(command::add);
        Process process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
                .start();
        Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
        return process;
    }

    /** Returns the text of each file in the folder, by file name. */
    public static Map<String, String> readFiles(Path folder) throws IOException {
        Map<String, String> files = new TreeMap<>();
        for (Path file : Directories.list(folder)) {
            files.put(file.getFileName().toString(), Files.readString(file));
        }
        assertThat(files).isNotEmpty();
        return files;
    }

    public static void assertSameAsDirect(Path sweep, Path tables) throws IOException {
        Path direct = tables.resolveSibling(tables.getFileName() + "-direct");
        assertThat(run("run", sweep, "--direct", "--out", direct).status()).isIn(0, 3);
        assertThat(readFiles(tables).equals(readFiles(direct)))
                .as("%s has the bytes of %s", tables, direct)
                .isTrue();
    }

    /** Polls until the condition is true. The only time limit is the test's own timeout. */
    public static void await(Callable<Boolean> condition) throws Exception {
        while (!condition.call()) {
            Thread.sleep(100);
        }
    }

    public static void skipUnless(boolean condition, String reason) {
        if (!condition) {
            System.out.println("SKIPPED: " + reason);
        }
        assumeTrue(condition, reason);
    }

    /** Returns the home of an installed Java 25, or skips the test if there is none. */
    public static Path java25HomeOrSkip() throws IOException {
        Path installed = Path.of("/usr/lib/jvm");
        Optional<Path> javaHome =
                Optional.ofNullable(System.getenv("JAVA25_HOME")).map(Path::of);
        if (javaHome.isEmpty() && Files.isDirectory(installed)) {
            javaHome = Directories.list(installed).stream()
                    .filter(home -> home.getFileName().toString().contains("-25"))
                    .findFirst();
        }
        skipUnless(javaHome.isPresent(), "the run on Java 25. JAVA25_HOME names one.");
        return javaHome.orElseThrow();
    }

    public static void skipUnlessSlow(String what) {
        skipUnless(System.getenv("HORDE_SLOW_TESTS") != null, what + ", which is slow. HORDE_SLOW_TESTS=1 runs it.");
    }

    /** Returns a sweep of exact stochastic simulations (SSA) of the boarding school outbreak. */
    public static String boardingSchoolSweep(int scenarios, int members) {
        return """
                name: school
                model:
                  compartments: {S: 762, I: 1, R: 0}
                  parameters: {r: 0.002}
                  flows: {infection: S -> I @ r * S * I, recovery: I -> R @ 0.44 * I}
                engine: ssa
                time: {end: 30, every: 10}
                sweep: {r: {from: 0.002, to: %s, count: %d}}
                members: %d
                quantiles: [0.5]
                metrics: {peak: peak(I)}
                """.formatted(scenarios == 1 ? 0.002 : 0.003, scenarios, members);
    }

    /** Reads a CSV file as one map for each row, from heading to cell. No cell may contain a comma. */
    public static List<Map<String, String>> readRows(Path table) throws IOException {
        List<String[]> lines = Files.readAllLines(table).stream()
                .map(line -> line.split(",", -1))
                .toList();
        return lines.stream()
                .skip(1)
                .map(cells -> IntStream.range(0, cells.length)
                        .boxed()
                        .collect(Collectors.toMap(i -> lines.get(0)[i], i -> cells[i])))
                .toList();
    }

    /** Returns a column's numbers from the rows that meet every condition. A condition is {@code heading=text}. */
    public static double[] numbers(Path table, String column, String... where) throws IOException {
        return readRows(table).stream()
                .filter(row -> Stream.of(where)
                        .map(condition -> condition.split("=", 2))
                        .allMatch(condition -> condition[1].equals(row.get(condition[0]))))
                .mapToDouble(row -> Double.parseDouble(row.get(column)))
                .toArray();
    }

    public static double number(Path table, String column, String... where) throws IOException {
        double[] numbers = numbers(table, column, where);
        assertThat(numbers).hasSize(1);
        return numbers[0];
    }
}
