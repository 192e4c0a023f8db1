package dev.horde.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.output.files.Directories;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Checks that every engine, fitting method and analysis produces the tables that are stored in {@code reference}.
 *
 * <p>The first line of each sweep there is its command. The folder of the same name has the SHA-256 digests of its
 * tables, and the tables themselves, so that a failure can show the first difference. After a deliberate change of the
 * results, {@code -Dhorde.renew} writes both again.
 */
class ReferenceTablesTest {
    private static final Path REFERENCE = Path.of("src", "test", "resources", "reference");
    private static final String DIGESTS = "SHA256SUMS";

    @TempDir
    Path out;

    static Stream<String> sweeps() throws IOException {
        return Directories.list(REFERENCE).stream()
                .map(file -> file.getFileName().toString())
                .filter(name -> name.endsWith(".yaml"))
                .map(name -> name.replace(".yaml", ""));
    }

    @ParameterizedTest
    @MethodSource("sweeps")
    void tablesHaveTheirStoredDigests(String name) throws Exception {
        if (name.equals("arrays-fit") && System.getProperty("horde.renew") == null) {
            CliDriver.skipUnlessSlow("the reference fit of a model with arrays");
        }
        CliDriver.run(command(name, out).toArray()).expectStatus(0);
        if (System.getProperty("horde.renew") != null) {
            store(tables(out), REFERENCE.resolve(name));
        }
        assertMatchesReference(name, out);
    }

    @Test
    void aDifferenceIsReportedWithItsLineAndColumn() {
        assertThat(firstDifference("case,mean,sd\nopen,1,2\n\"a, b\",3,4\n", "case,mean,sd\nopen,1,2\n\"a, b\",3,5\n"))
                .startsWith("line 3, column sd: 4 has become 5");
        assertThat(firstDifference("mean\n1\n2\n", "mean\n1\n")).startsWith("line 3, column mean: 2 has become");
    }

    /** Returns the arguments that run a reference sweep. Files that its first line names are in the same folder. */
    static List<Object> command(String name, Path out) throws IOException {
        Path sweep = REFERENCE.resolve(name + ".yaml");
        List<Object> command = new ArrayList<>();
        Stream.of(Files.readAllLines(sweep).get(0).replace("# horde ", "").split(" "))
                .forEach(word -> command.add(word.endsWith(".csv") ? REFERENCE.resolve(word) : word));
        command.addAll(List.of(sweep, "--out", out));
        return command;
    }

    static void assertMatchesReference(String name, Path folder) throws IOException, NoSuchAlgorithmException {
        Map<String, String> stored = tables(REFERENCE.resolve(name));
        Map<String, String> actual = tables(folder);
        assertThat(actual.keySet()).isEqualTo(stored.keySet());
        stored.forEach((file, text) -> assertThat(firstDifference(text, actual.get(file)))
                .as("the first difference in %s/%s", name, file)
                .isEmpty());
        assertThat(digests(actual))
                .isEqualTo(Files.readString(REFERENCE.resolve(name).resolve(DIGESTS)));
    }

    private static Map<String, String> tables(Path folder) throws IOException {
        Map<String, String> tables = new TreeMap<>(CliDriver.readFiles(folder));
        tables.keySet().removeIf(file -> !file.endsWith(".csv"));
        return tables;
    }

    private static void store(Map<String, String> tables, Path folder) throws IOException, NoSuchAlgorithmException {
        Directories.delete(folder);
        Files.createDirectory(folder);
        for (Map.Entry<String, String> table : tables.entrySet()) {
            Files.writeString(folder.resolve(table.getKey()), table.getValue());
        }
        Files.writeString(folder.resolve(DIGESTS), digests(tables));
    }

    /** Returns the digests in the format that {@code sha256sum --check} reads. */
    private static String digests(Map<String, String> tables) throws NoSuchAlgorithmException {
        MessageDigest sha256 = MessageDigest.getInstance("SHA-256");
        StringBuilder lines = new StringBuilder();
        tables.forEach((file, text) ->
                lines.append(HexFormat.of().formatHex(sha256.digest(text.getBytes(UTF_8))) + "  " + file + "\n"));
        return lines.toString();
    }

    /** Describes the first cell in which two tables differ. The text is empty if they are the same. */
    private static String firstDifference(String stored, String actual) {
        List<String> storedLines = stored.lines().toList();
        List<String> actualLines = actual.lines().toList();
        for (int line = 0; line < Math.max(storedLines.size(), actualLines.size()); line++) {
            List<String> storedCells = cells(itemOrPlaceholder(storedLines, line));
            List<String> actualCells = cells(itemOrPlaceholder(actualLines, line));
            for (int column = 0; column < Math.max(storedCells.size(), actualCells.size()); column++) {
                if (!itemOrPlaceholder(storedCells, column).equals(itemOrPlaceholder(actualCells, column))) {
                    return "line %d, column %s: %s has become %s%n  stored: %s%n  now:    %s"
                            .formatted(
                                    line + 1,
                                    itemOrPlaceholder(cells(storedLines.get(0)), column),
                                    itemOrPlaceholder(storedCells, column),
                                    itemOrPlaceholder(actualCells, column),
                                    itemOrPlaceholder(storedLines, line),
                                    itemOrPlaceholder(actualLines, line));
                }
            }
        }
        return "";
    }

    /** Splits a line at the commas that are not inside quotes. */
    private static List<String> cells(String line) {
        return List.of(line.split(",(?=([^\"]*\"[^\"]*\")*[^\"]*$)", -1));
    }

    private static String itemOrPlaceholder(List<String> items, int index) {
        return index < items.size() ? items.get(index) : "(nothing)";
    }
}
