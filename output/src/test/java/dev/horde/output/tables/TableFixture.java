package dev.horde.output.tables;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.output.files.Directories;
import dev.horde.output.report.ResultWriter;
import dev.horde.simulation.execution.LocalExecutor;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Runs a sweep in this process and writes its result to a folder, and reads the files back. */
final class TableFixture {
    /** Exponential decay at an uncertain rate. One case is named like a spreadsheet formula, and one is not ASCII. */
    static final String DECAY = """
        model: {compartments: {X: 100}, parameters: {k: 1, m: 1}, flows: {decay: X -> @ k * m * X}}
        time: {end: 2, every: 0.5}
        cases: {'=cmd|x': {}, süß: {m: 2}}
        uncertain: {k: 'uniform(0.1, 1)'}
        members: 3000
        quantiles: [0.05, 0.5]
        metrics: {left: final(X), never: first_time(X < 0)}
        """;

    /** X is constant, unless X0 is above 9, in which case it blows up. A parameter has the name of a column. */
    static final String CONSTANT = """
        model: {compartments: {X: X0}, parameters: {X0: 8, time: 1}, equations: {X: X^2 * (X0 > 9)}}
        time: {end: 0.3, every: 0.1}
        """;

    /** The same model in space, whose result also has fields.csv. */
    static final String CONSTANT_FIELD = CONSTANT + "engine: pde\nspace: {size: [2]}\npde: {cells: 2}\nfields: {of: X}";

    /** Growth in two places and two ages over two weeks of a calendar. One label has a leading zero. */
    static final String DATED = """
        model:
          strata: {place: ['06', '=north'], age: [young, old]}
          compartments:
            X[place, age]: 1
          parameters: {k: 1}
          equations:
            X[place, age]: k
        time: {start: 2024-02-24, end: 2024-03-09, every: 7}
        outputs:
          total: sum(X)
          by_age[age]: sum(p in place, X[p, age])
          each[place, age]: X[place, age]
        metrics:
          last[age]: final(by_age[age])
        """;

    private TableFixture() {}

    /** Writes a result, and asserts that no member failed. */
    static void write(Path folder, String yaml, ExportFormats formats) throws IOException, InterruptedException {
        writeAllowingFailures(folder, yaml, formats);
        assertThat(numbers(folder.resolve("scenarios.csv"), "failed")).containsOnly(0);
    }

    static void writeAllowingFailures(Path folder, String yaml, ExportFormats formats)
            throws IOException, InterruptedException {
        Sweep sweep = SweepReader.parse("test", yaml);
        try (OutputFolder out = new OutputFolder(folder, OutputFolder.RESULT);
                ResultWriter writer = new ResultWriter(sweep, out, formats.checked(sweep))) {
            LocalExecutor.run(sweep, 2, writer::add);
            writer.publish();
        }
    }

    /** Returns the text of each file in the folder, by file name. */
    static Map<String, String> readFiles(Path folder) throws IOException {
        Map<String, String> files = new TreeMap<>();
        for (Path file : Directories.list(folder)) {
            files.put(file.getFileName().toString(), Files.readString(file));
        }
        assertThat(files).isNotEmpty();
        return files;
    }

    /** Reads a CSV file as one map for each row, from heading to cell. No cell may contain a quote. */
    static List<Map<String, String>> rows(Path table) throws IOException {
        List<String[]> lines = Files.readAllLines(table).stream()
                .map(line -> Stream.of(line.split(",(?=(?:[^\"]*\"[^\"]*\")*[^\"]*$)", -1))
                        .map(cell -> cell.replace("\"", ""))
                        .toArray(String[]::new))
                .toList();
        return lines.stream()
                .skip(1)
                .map(cells -> IntStream.range(0, cells.length)
                        .boxed()
                        .collect(Collectors.toMap(i -> lines.get(0)[i], i -> cells[i])))
                .toList();
    }

    /** Returns a column's numbers from the rows that meet every condition. A condition is {@code heading=text}. */
    static double[] numbers(Path table, String column, String... where) throws IOException {
        return rows(table).stream()
                .filter(row -> Stream.of(where)
                        .map(condition -> condition.split("=", 2))
                        .allMatch(condition -> condition[1].equals(row.get(condition[0]))))
                .mapToDouble(row -> Double.parseDouble(row.get(column)))
                .toArray();
    }

    static double number(Path table, String column, String... where) throws IOException {
        double[] numbers = numbers(table, column, where);
        assertThat(numbers).hasSize(1);
        return numbers[0];
    }
}
