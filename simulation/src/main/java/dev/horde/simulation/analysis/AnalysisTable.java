package dev.horde.simulation.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table that is built row by row.
 *
 * @param file the name of its CSV file
 * @param title its heading in the report; empty for one that is only a file
 */
public record AnalysisTable(String file, String title, List<String> header, List<Row> rows) {
    /** A row of a scenario gets that scenario's key in front. All rows of a table have one, or none has. */
    public record Row(OptionalInt scenario, List<Cell> cells) {}

    /** A user's text, or else a number, where NaN stands for none. */
    public record Cell(@Nullable String text, double number) {}

    public static AnalysisTable of(String file, String title, String... header) {
        return new AnalysisTable(file, title, List.of(header), new ArrayList<>());
    }

    /** Each cell is a number or a text. */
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
