package dev.horde.simulation.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table of an analysis, which is built row by row.
 *
 * @param file the name of its CSV file
 * @param title its heading in the report; empty if it is only written to a file
 */
public record AnalysisTable(String file, String title, List<String> header, List<Row> rows) {
    /**
     * A row. If it belongs to a scenario, that scenario's key columns are written before it. Either all rows of a table
     * have a scenario or none has.
     */
    public record Row(OptionalInt scenario, List<Cell> cells) {}

    /** A cell, which holds either a text that may come from the user, or a number. NaN stands for no value. */
    public record Cell(@Nullable String text, double number) {}

    public static AnalysisTable of(String file, String title, String... header) {
        return new AnalysisTable(file, title, List.of(header), new ArrayList<>());
    }

    /** Adds a row. Each cell is a number or a text. */
    public void add(OptionalInt scenario, Object... cells) {
        rows.add(new Row(
                scenario,
                Stream.of(cells)
                        .map(cell -> cell instanceof Number number
                                ? new Cell(null, number.doubleValue() + 0.0)
                                : new Cell(cell.toString(), Double.NaN))
                        .toList()));
    }
}
