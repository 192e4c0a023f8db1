package dev.horde.output.score;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.CsvTable;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.RowFilter;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.TableHeader;
import dev.horde.simulation.io.TableRows;
import dev.horde.simulation.io.TextFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The rows of a CSV file. */
final class CsvInput implements InputTable {
    private final TableRows rows;

    CsvInput(Path file, List<String> valueColumns, DiagnosticCollector diagnostics) {
        Source source = TextFiles.read(file, Limits.TABLE_BYTES, new Source(file.toString(), "").start(), diagnostics);
        rows = open(source, valueColumns, diagnostics);
    }

    private static TableRows open(Source source, List<String> valueColumns, DiagnosticCollector diagnostics) {
        RowFilter all = new RowFilter(new MappingNode(List.of(), source.start()));
        List<InvalidInputException> failures = new ArrayList<>();
        for (String name : valueColumns) {
            try {
                return new TableRows(
                        source, List.of(), List.of(new ScalarNode(name, source.start())), all, diagnostics);
            } catch (InvalidInputException lacking) {
                failures.add(lacking);
            }
        }
        if (failures.size() == 1 || source.text().isBlank()) {
            throw failures.get(0);
        }
        throw new InvalidInputException(
                ErrorCode.TABLE,
                source.start(),
                "the table has not exactly one column that is called " + String.join(" or ", valueColumns),
                "name the column of the observed values with --value-column");
    }

    @Override
    public TableHeader header() {
        return rows.header();
    }

    @Override
    public boolean next() {
        return rows.next();
    }

    @Override
    public ScalarNode cell(int column) {
        return rows.cell(column);
    }

    @Override
    public double number(int column) {
        double number = rows.number(column);
        if (!Double.isFinite(number) && !CsvTable.isMissing(cell(column))) {
            throw rows.notANumber(column, header().describe(column), "write a finite number, or NA");
        }
        return number;
    }

    @Override
    public Span span() {
        return rows.span(rows.rowStart());
    }

    @Override
    public void close() {}
}
