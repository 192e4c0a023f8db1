package dev.horde.output.score;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.TableHeader;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** A cursor over the rows of a CSV or Parquet file. */
interface InputTable extends AutoCloseable {
    /** Opens a file. One of {@code valueColumns} must be among its headings, which helps to find them in a CSV file. */
    static InputTable open(Path file, List<String> valueColumns, DiagnosticCollector diagnostics) {
        return isParquet(file) ? new ParquetInput(file) : new CsvInput(file, valueColumns, diagnostics);
    }

    static boolean isParquet(Path file) {
        return file.toString().toLowerCase(Locale.ROOT).endsWith(".parquet");
    }

    TableHeader header();

    boolean next();

    /** Returns a cell as text. A date is in ISO form if the file has typed columns. */
    ScalarNode cell(int column);

    /** Returns the number in a cell, or NaN if the cell is empty or NA. It throws for anything else. */
    double number(int column);

    /** The location of this row, or of the file if it is not text. */
    Span span();

    /** Returns a cell's label, which is empty for NA. */
    default String label(int column) {
        String text = cell(column).text();
        return text.equals("NA") ? "" : text;
    }

    /** Returns the headings in lower case, as columns are matched. */
    default List<String> names() {
        return header().headings().stream()
                .map(heading -> heading.text().toLowerCase(Locale.ROOT))
                .toList();
    }

    @Override
    void close();
}
