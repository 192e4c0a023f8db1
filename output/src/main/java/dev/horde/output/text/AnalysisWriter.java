package dev.horde.output.text;

import dev.horde.output.tables.Column;
import dev.horde.output.tables.CsvRowSink;
import dev.horde.output.tables.OutputFolder;
import dev.horde.output.tables.RowSink;
import dev.horde.output.tables.ScenarioColumns;
import dev.horde.output.terminal.Console;
import dev.horde.output.terminal.TextTable;
import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.analysis.AnalysisTable;
import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.sweep.Sweep;
import java.io.IOException;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes the tables of an analysis as CSV files, and prints them in the terminal. */
public final class AnalysisWriter {
    private static final int MAX_ROWS = 16;
    private static final int MAX_COLUMNS = 11;
    private static final int DIGITS = 6;

    private AnalysisWriter() {}

    public static void write(AnalysisResult analysis, Sweep sweep, OutputFolder folder) throws IOException {
        ScenarioColumns scenarioColumns = new ScenarioColumns(sweep);
        for (AnalysisTable table : analysis.tables()) {
            Stream<Column> keyColumns =
                    hasScenarioColumns(table) ? scenarioColumns.columns(table.header()).stream() : Stream.empty();
            List<String> header = Stream.concat(keyColumns.map(Column::name), table.header().stream())
                    .toList();
            try (RowSink out = new CsvRowSink(folder.staged(table.file()), header)) {
                for (AnalysisTable.Row row : table.rows()) {
                    row.scenario().ifPresent(scenario -> scenarioColumns.write(out, scenario));
                    for (AnalysisTable.Cell cell : row.cells()) {
                        if (cell.text() == null) {
                            out.number(cell.number());
                        } else {
                            out.text(cell.text());
                        }
                    }
                    out.endRow();
                }
                out.finish();
            }
        }
    }

    /**
     * Returns the header and the first rows for display, with rounded numbers. A column that is empty in all these rows
     * is omitted.
     */
    public static List<List<String>> displayRows(AnalysisTable table, Sweep sweep, int maxRows) {
        List<List<String>> rows = new ArrayList<>();
        rows.add(Stream.concat(Stream.of("scenario"), table.header().stream()).toList());
        table.rows().stream()
                .limit(maxRows)
                .forEach(row -> rows.add(Stream.concat(
                                Stream.of(
                                        row.scenario().isPresent() && sweep.size() > 1
                                                ? sweep.describe(row.scenario().getAsInt())
                                                : ""),
                                row.cells().stream()
                                        .map(cell -> cell.text() == null
                                                ? NumberText.rounded(cell.number(), DIGITS)
                                                : cell.text()))
                        .toList()));
        int[] filled = IntStream.range(0, rows.get(0).size())
                .filter(column ->
                        rows.stream().skip(1).anyMatch(row -> !row.get(column).isEmpty()))
                .toArray();
        return rows.stream()
                .map(row -> IntStream.of(filled).mapToObj(row::get).toList())
                .toList();
    }

    public static boolean isShown(AnalysisTable table) {
        return !table.title().isEmpty() && !table.rows().isEmpty();
    }

    public static void print(AnalysisResult analysis, Sweep sweep, Console console) {
        PrintStream out = console.out();
        analysis.summary().forEach(sentence -> out.println(Diagnostic.sanitize(sentence)));
        for (AnalysisTable table :
                analysis.tables().stream().filter(AnalysisWriter::isShown).toList()) {
            List<List<String>> rows = displayRows(table, sweep, MAX_ROWS);
            out.println("\n" + table.title());
            TextTable.print(
                    out,
                    "  ",
                    rows.stream()
                            .map(row -> row.subList(0, Math.min(MAX_COLUMNS, row.size())))
                            .toList());
            if (table.rows().size() > MAX_ROWS || rows.get(0).size() > MAX_COLUMNS) {
                out.println("  and more in " + table.file());
            }
        }
        out.println();
        analysis.warnings().forEach(console::warning);
    }

    private static boolean hasScenarioColumns(AnalysisTable table) {
        return table.rows().stream().anyMatch(row -> row.scenario().isPresent());
    }
}
