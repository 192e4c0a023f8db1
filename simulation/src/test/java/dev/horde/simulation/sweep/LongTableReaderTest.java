package dev.horde.simulation.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.YamlReader;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.LongTable;
import dev.horde.simulation.language.Stratum;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests strata and values from long tables. In a table's text, / ends a line and > is a tab. */
class LongTableReaderTest {
    private static final String FROM_FILE = "{file: t.csv, column: id}";
    private static final String BY_ID = "N[g]: {file: t.csv, by: id, value: n}";
    private static final Path STORED = Path.of("src", "test", "resources", "v1", "long-tables.yaml");

    @TempDir
    Path folder;

    private Sweep read(String sweep) throws IOException {
        return SweepReader.read(
                Files.writeString(folder.resolve("s.yaml"), sweep + "\ntime: {end: 1}"), Overrides.NONE);
    }

    private Sweep read(String groups, String parameter, String table) throws IOException {
        Files.writeString(folder.resolve("t.csv"), table.replace("/", "\n").replace(">", "\t"));
        return read(model(groups, parameter));
    }

    private static String model(String groups, String parameter) {
        return "model:\n  strata: {g: %s, age: [young, old]}\n  compartments: {X: 1}\n  parameters:\n    %s"
                .formatted(groups, parameter);
    }

    private static List<String> labels(Sweep sweep) {
        return Stratum.read(sweep.file()
                        .section("model")
                        .section("strata")
                        .entries()
                        .get(0))
                .groups();
    }

    private static Node yaml(String text) {
        return YamlReader.read(new Source("test", text), new DiagnosticCollector());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "id,n/06,1250.5/New York,7",
                "n,other,ID/1250.5,x,06/7,,New York/",
                "id;n/06;1.250,5/New York;7",
                "sep=|/id|n/06|1250,5/New York|700%",
                "id>n/06>1 250,5/New York>7e0",
                "id,n/06,\"1,250.5\"/ \"New York\" , 7 ,",
                "People by id,/Census 2020,/,/id,n/06,1250.5//# checked/New York,7",
                ",,/,id,n/,06,1250.5/,New York,7",
                "\"\",\"id\",\"n\"/\"1\",\"06\",1250.5/\"2\",\"New York\",7",
                "\"id\" \"n\"/\"1\" \"06\" 1250.5/\"2\" \"New York\" 7",
                "\"id\";\"n\"/\"1\";\"06\";1250,5/\"2\";\"New York\";7",
                "        id      n/1       06 1250.5/2 New York    7.0",
                "id,n/06,1250.5/id,n/New York,7",
                "id,n/06,1250.5/New York,7/Total,1257.5",
                "id,n/06,1250.5/New York,7/Source: Census Bureau, 2020",
                "id,n/06,1250.5/New York,7/,/Provisional,/* revised,",
                "id,n/06,1250.5/New York,7/All figures are rounded",
                "id,n,remark/06,1250.5,\"two/lines, \"\"quoted\"\"\"/New York,7,"
            })
    void readsTablesAsTheyAreSaved(String table) throws IOException {
        Sweep sweep = read(FROM_FILE, BY_ID, table);
        assertThat(labels(sweep)).containsExactly("06", "New York");
        assertThat(sweep.parameters(0)).containsExactly(1250.5, 7);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "id/Region 1/Region 2/Region 1",
                "A list of each id/id/Region 1/Region 2/Source: a survey",
                "id,,/Region 1,,/Region 2,,",
                "\"id\"/\"1\" \"Region 1\"/\"2\" \"Region 2\"",
                "        id/1 Region 1/2 Region 2"
            })
    void oneColumnKeepsTheSpacesInItsLabels(String table) throws IOException {
        assertThat(labels(read(FROM_FILE, "a: 1", table))).containsExactly("Region 1", "Region 2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "windows-1252"})
    void readsAnyEncoding(String charset) throws IOException {
        Files.write(folder.resolve("t.csv"), "id;n\r\nDoña Ana;2\r\n".getBytes(Charset.forName(charset)));
        Sweep sweep = read(model(FROM_FILE, BY_ID));
        assertThat(labels(sweep)).containsExactly("Doña Ana");
        assertThat(sweep.notes()).hasSize(charset.startsWith("windows") ? 1 : 0);
    }

    @Test
    void saysWhatItSkipsOrDoubts() throws IOException {
        Sweep sweep = read(FROM_FILE, BY_ID, "id>n/06>1.107/6>250/NA>3/Total>1/Source: a survey");
        assertThat(String.join("\n", sweep.notes()))
                .contains("t.csv:5: a row of totals is skipped", "t.csv:6: the rows from here on are skipped");
        assertThat(String.join("\n", sweep.warnings()))
                .contains("t.csv:3: '06' and '6' are two groups", "t.csv:4: 'NA' is taken as a group")
                .contains("'1.107' is read as a decimal");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            [a, Total]    | id,n/Total,2/a,1
            [north, 0-4]  | id,n/0–4,2/North,1
            2             | id,n/2.0,2/1.0,1
            [1, 100000]   | id,n/1e+05,2/1,1
            [a, A]        | id,n/A,2/a,1
            [a"b, c]      | id,n/c,2/"a""b",1
            """)
    void matchesLabelsToListedGroups(String groups, String table) throws IOException {
        assertThat(read(groups, BY_ID, table).parameters(0)).containsExactly(1, 2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            [a, b, c]  | id,n/b,1               | t.csv has no row for N[a], nor for 1 other
            [a, b]     | id,n/b,1/a,1/b,2       | t.csv:4:1: N[b] is given twice; the first is on line 2
            [a]        | id,n/a,1/x,2           | t.csv:3:1: 'x' is not a group of g
            ['06']     | id,n/6,1               | did you mean '06'? Labels are text
            6          | id,n/06,1              | did you mean '6'? Labels are text
            [ab, AB]   | id,n/Ab,1              | 'Ab' is not a group of g
            [a]        | id,n/,1                | t.csv:2:1: this row has no label under 'id'
            [a]        | id,n/a,NA              | t.csv:2:3: N[a] has no value: found 'NA' under 'n'
            [a, b]     | id,n/a,1/b,            | t.csv:3:3: N[b] has no value: found nothing
            [a, b c]   | id,n/a,1/b c           | t.csv:3:1: the row of 'b c' is incomplete
            [a]        | id,n/a,1O              | t.csv:2:3: '1O', the value of N[a], cannot be read as a number
            [a]        | id,n/a,1e999           | cannot be read as a number
            [a]        | id;n/a;1.250           | t.csv:2:3: '1.250' is ambiguous
            ['1.5']    | id;n/1.5;1.250         | '1.250' is ambiguous
            [a]        | id,n/a,1,5             | t.csv:2:5: this row has more cells than the header
            [a, b]     | id x n/a 1 2/b 3       | t.csv:3:1: this row has fewer cells than the header
            [a]        | id,n/"a,1              | t.csv:2:1: this quoted cell is not closed
            [a]        | Title/id,people/a,1    | t.csv has no column 'n'
            [a]        | id,n,n/a,1,2           | two columns have the heading 'n'
            [a]        | id,n                   | there are no rows under this header
            [a]        | /                      | the table is empty
            {file: t.csv, column: id} | id,n/"Doña Ana County, NM",1 | t.csv:2:2: 'Doña Ana County, NM' cannot be a group of g, because it has a comma
            {file: t.csv, column: id} | id,n/a,1/,2                  | t.csv:3:1: this row has no label for g
            {file: t.csv, colunm: id} | id,n/a,1                     | did you mean 'column'?
            """)
    void refusesABadTable(String groups, String table, String message) {
        assertThatThrownBy(() -> read(groups, BY_ID, table))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            N[g, age]: {file: t.csv, by: id, value: n}                | 'N[g, age]' needs 2 columns of labels, but 'by' names 1
            N[g]: {file: t.csv, by: id}                               | 'value' is missing
            N[g]: {fil: t.csv, by: id, value: n}                      | did you mean 'file'?
            N[g]: {file: t.csv, by: id, value: n, missing: none}      | 'none' is not declared
            N[g]: {file: t.csv, by: id, value: n, where: {in: Nort}}  | did you mean 'North'?
            N[g]: {file: u.csv, by: id, value: n}                     | there is no file
            """)
    void refusesBadKeys(String parameter, String message) {
        assertThatThrownBy(() -> read("[a]", parameter, "id,in,n/a,North,1")).hasMessageContaining(message);
    }

    @Test
    void refusesAFileOverTheLimitWithoutReadingIt() throws IOException {
        try (RandomAccessFile file =
                new RandomAccessFile(folder.resolve("t.csv").toFile(), "rw")) {
            file.setLength(Limits.TABLE_BYTES + 1L);
        }
        assertThatThrownBy(() -> read(model(FROM_FILE, BY_ID))).hasMessageContaining("over the limit of 512 MiB");
    }

    @Test
    void groupsMayBeCalledLikeTheKeys() throws IOException {
        assertThat(read("[file, by, value]", "N[g]: {file: 1, value: 3, by: 2}", "")
                        .parameters(0))
                .containsExactly(1, 2, 3);
        assertThat(read("[file, by, value]", BY_ID, "id,n/by,5/file,4/value,6").parameters(0))
                .containsExactly(4, 5, 6);
    }

    @Test
    void givesStartingValuesSettingsAndCases() throws IOException {
        Files.writeString(folder.resolve("t.csv"), """
                year,town,age,n
                2020,b,old,1
                2020,a,young,2
                2020,c,young,NA
                2021,a,old,3
                2021,b,old,4
                """);
        Sweep sweep = read("""
                model:
                  strata:
                    town: {file: t.csv, column: town, where: {town: [a, b]}}
                    age: [young, old]
                  compartments:
                    X[town]: {file: t.csv, by: town, value: n, where: {year: 2021}}
                  parameters:
                    p[town, age]: 9
                    q: {file: t.csv, value: n, where: {year: 2021, town: a}}
                set:
                  p: {file: t.csv, by: [town, age], value: n, where: {year: 2020, town: [a, b]}, missing: 1/2}
                cases:
                  before: {}
                  after:
                    p[town, old]: {file: t.csv, by: town, value: n, where: {year: 2021}}
                """);
        for (Sweep same : List.of(sweep, SweepReader.parse("again", sweep.text()))) {
            assertThat(same.parameters(0)).containsExactly(0.5, 1, 2, 0.5, 3);
            assertThat(same.parameters(1)).containsExactly(0.5, 4, 2, 3, 3);
        }
        SweepFixture result = SweepFixture.of(sweep, 1);
        assertThat(result.mean("X[b]", 0)).isEqualTo(4);
        assertThat(result.mean("X[a]", 0)).isEqualTo(3);
    }

    @Test
    void aSweepSentAsTextCannotNameATable() {
        assertThat(SweepFixture.invalidInput(model(FROM_FILE, BY_ID) + "\ntime: {end: 1}"))
                .hasMessageContaining("a sweep sent as text cannot name a file");
    }

    @Test
    void theStoredFormatIsStillWrittenAndRead() throws IOException {
        StringBuilder table = new StringBuilder("id,age,n,share\n");
        double[] expected = new double[3 * 120];
        for (int i = 0; i < 120; i++) {
            expected[i] = i % 2 == 0 ? 1000 * i - 5 : i / 7.0;
            expected[120 + 2 * i] = i % 50 == 0 ? 0.0145 : 0;
            table.append(String.format(
                    Locale.ROOT, "é%03d,%s,%.17g,0.0145\n", i, i % 50 == 0 ? "young" : "old", expected[i]));
        }
        Sweep sweep = read(
                FROM_FILE,
                BY_ID + "\n    C[g, age]: {file: t.csv, by: [id, age], value: share, where: {age: young}, missing: 0}",
                table.toString());
        if (Boolean.getBoolean("horde.record") && !Files.exists(STORED)) {
            Files.writeString(STORED, sweep.text());
        }
        String stored = Files.readString(STORED, UTF_8);
        assertThat(sweep.hasText(stored)).as(sweep.text()).isTrue();
        assertThat(ExamplesTest.schemaErrors(stored)).isEmpty();
        assertThat(ExamplesTest.schemaErrors(Files.readString(folder.resolve("s.yaml"))))
                .isEmpty();
        Sweep read = SweepReader.parseStored("stored", stored);
        assertThat(labels(read)).hasSize(120).startsWith("é000").endsWith("é119");
        assertThat(read.parameters(0)).containsExactly(expected);
    }

    @Property(tries = 40, seed = "1")
    void rowsInAnyOrderGiveTheSortedSparseTable(@ForAll long seed) {
        Random random = new Random(seed);
        int[] sizes = {1 + random.nextInt(1_000_000), 1 + random.nextInt(5), 1 + random.nextInt(1_000_000)};
        Map<Long, Double> expected = new TreeMap<>();
        List<String> rows = new ArrayList<>();
        for (int i = random.nextInt(400); i >= 0; i--) {
            int a = random.nextInt(sizes[0]);
            int b = random.nextInt(sizes[1]);
            int c = random.nextInt(sizes[2]);
            String value = random.nextBoolean()
                    ? Double.toString(random.nextGaussian() / 1000)
                    : random.nextInt(100_000) + "." + random.nextInt(1_000_000_000);
            if (expected.putIfAbsent(((long) a * sizes[1] + b) * sizes[2] + c, Double.parseDouble(value)) == null) {
                rows.add((c + 1) + "," + value + "," + (a + 1) + "," + (b + 1));
            }
        }
        Collections.shuffle(rows, random);
        IndexedName name = IndexedName.declaring((ScalarNode) yaml("C[a, b, c]"), Stratum.readAll((MappingNode)
                yaml("{a: " + sizes[0] + ", b: " + sizes[1] + ", c: " + sizes[2] + "}")));
        Node inlined = LongTableReader.read(
                name,
                (MappingNode) yaml("{file: t.csv, by: [a, b, c], value: v, missing: 0}"),
                path -> new Source("t.csv", "c,v,a,b\n" + String.join("\n", rows)),
                new DiagnosticCollector());
        LongTable table = LongTable.of(inlined, name.dimensions()).orElseThrow();
        assertThat(table.offsets()).containsExactly(expected.keySet().toArray(Long[]::new));
        assertThat(table.values()).containsExactly(expected.values().toArray(Double[]::new));
    }

    @Test
    void saysWhichRowsItMayHaveLost() throws IOException {
        Sweep sweep = read(
                FROM_FILE,
                "N[g]: {file: t.csv, by: id, value: n, where: {year: 2020}, missing: 0}",
                "id,n,year/100000,1,2020/#2,5,2020/1e+05,2,2020.0/All,3,2020");
        assertThat(sweep.notes()).singleElement().asString().contains("t.csv:3: lines that start with # are skipped");
        assertThat(String.join("\n", sweep.warnings()))
                .contains(
                        "'where' leaves out the rows with '2020.0'",
                        "'100000' and '1e+05' are two groups",
                        "'All' is taken as a group");
    }
}
