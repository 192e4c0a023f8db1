package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SweepCalendar;
import dev.horde.simulation.io.TableKeys;
import dev.horde.simulation.io.TableRows;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.LongTable;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.language.Stratum;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Reads a family's values from a long table, which has a column of labels for each index and one of numbers. */
final class LongTableReader {
    private static final List<String> KEYS = List.of("file", "by", "value", "where", "missing");

    private final TableRows rows;
    private final RowLabels labels;
    private final TableEntries entries = new TableEntries();
    private int isoDates;

    private LongTableReader(TableRows rows, RowLabels labels) {
        this.rows = rows;
        this.labels = labels;
    }

    /** Returns the value as it stands in a sweep's text: a {@link LongTable}, or a number if no index is free. */
    static Node read(
            IndexedName name,
            MappingNode written,
            Function<ScalarNode, Source> files,
            DiagnosticCollector diagnostics) {
        TableKeys keys = TableKeys.read(written.requireKnownKeys("a table", KEYS));
        List<Stratum> strata = name.freeDimensions();
        RowLabels.checkColumnCount(name, keys, written);
        long combinations = LongTable.combinations(strata, name.key().span());
        Optional<Node> fallback = written.find("missing");
        OptionalDouble missing =
                fallback.isPresent() ? OptionalDouble.of(NumberReader.number(fallback.get())) : OptionalDouble.empty();

        TableRows rows = keys.open(files.apply(keys.file()), diagnostics);
        LongTableReader reader = new LongTableReader(rows, new RowLabels(name, keys.by(), rows));
        reader.readRows(
                reader.rows.header().requireColumn(keys.value()),
                Optional.ofNullable(keys.file().calendar()));
        OptionalInt repeat = reader.entries.sort();
        if (repeat.isPresent()) {
            throw reader.repeated(repeat.getAsInt());
        }
        if (missing.isEmpty()) {
            reader.checkComplete(combinations, keys.file());
        }
        NumericDateCheck.check(
                keys.file(),
                IntStream.range(0, reader.entries.size()).mapToDouble(reader.entries::value),
                reader.entries.size() - reader.isoDates,
                diagnostics);
        LongTable table = reader.entries.toTable(missing);
        return strata.isEmpty()
                ? new ScalarNode(NumberText.exact(table.value(0)), written.span())
                : table.toNode(strata, written.span());
    }

    private void readRows(int valueColumn, Optional<SweepCalendar> calendar) {
        while (rows.next()) {
            long offset = labels.offset();
            if (offset != RowLabels.TOTAL) {
                double value = rows.number(valueColumn);
                isoDates += Double.isNaN(value) ? 1 : 0;
                entries.add(
                        offset,
                        Double.isNaN(value) ? timeOfDate(valueColumn, offset, calendar) : value,
                        rows.rowStart());
            }
        }
        labels.checkFootnote();
    }

    /** A value that is no number can only be an ISO date, in a sweep with a calendar. */
    private double timeOfDate(int column, long offset, Optional<SweepCalendar> calendar) {
        return calendar.flatMap(
                        dates -> SweepCalendar.isoDate(rows.cell(column)).map(dates::timeOf))
                .orElseThrow(
                        () -> rows.notANumber(
                                column,
                                labels.elementName(offset),
                                SweepCalendar.hintForDate(rows.cell(column))
                                        .orElse(
                                                "fill in a number, or remove the row; 'missing: 0' gives a value to what has no row")));
    }

    private InvalidInputException repeated(int entry) {
        return new InvalidInputException(
                ErrorCode.TABLE,
                rows.span(entries.rowStart(entry)),
                labels.elementName(entries.offset(entry)) + " is given twice; the first is on line "
                        + rows.span(entries.rowStart(entry - 1)).line(),
                "remove one of the rows, or choose between them with 'where'");
    }

    private void checkComplete(long combinations, ScalarNode file) {
        if (entries.size() == combinations) {
            return;
        }
        int first = 0;
        while (first < entries.size() && entries.offset(first) == first) {
            first++;
        }
        long others = combinations - entries.size() - 1;
        throw new InvalidInputException(
                ErrorCode.TABLE,
                file.span(),
                rows.header().fileName() + " has no row for " + labels.elementName(first)
                        + (others > 0 ? ", nor for " + NumberText.counted((double) others, "other") : ""),
                "add what is missing, or give it a value, as in 'missing: 0'");
    }
}
