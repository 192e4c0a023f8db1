package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.TableKeys;
import dev.horde.simulation.io.TableRows;
import dev.horde.simulation.io.timeseries.TimeCells;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.LongTable;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.math.RegularSpacing;
import dev.horde.simulation.model.reader.InputReader;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads an input from a long table, which has a column of times, one of values, and one of labels for each index. */
final class SeriesTableReader {
    private static final List<String> KEYS = Stream.concat(
                    Stream.of("file", "time", "value", "by", "where", "missing"), InputReader.CURVE_KEYS.stream())
            .toList();

    private SeriesTableReader() {}

    /** Returns the input as it stands in a sweep's text, which is a {@link SeriesTable} with the keys of its curve. */
    static Node read(
            IndexedName name,
            MappingNode written,
            Function<ScalarNode, Source> files,
            DiagnosticCollector diagnostics) {
        TableKeys keys = TableKeys.read(written.requireKnownKeys("an input from a table", KEYS));
        RowLabels.checkColumnCount(name, keys, written);
        long groups = LongTable.combinations(name.dimensions(), name.key().span());
        InvalidInputException.throwIfAbove(
                (double) groups, Limits.COMPARTMENTS, "inputs", name.key().span(), "use fewer groups");
        ScalarNode time = written.require("time", "date").scalar("the heading of a column");
        TableRows rows = new TableRows(
                files.apply(keys.file()), keys.by(), List.of(time, keys.value()), keys.where(), diagnostics);
        RowLabels labels = new RowLabels(name, keys.by(), rows);
        SeriesRows series = new SeriesRows(rows, labels, TimeCells.Period.START);
        int timeColumn = rows.header().requireColumn(time);
        int valueColumn = rows.header().requireColumn(keys.value());
        series.read(
                timeColumn,
                subject -> {
                    double value = rows.number(valueColumn);
                    if (!Double.isFinite(value)) {
                        throw rows.notANumber(
                                valueColumn,
                                subject.get(),
                                "fill in a finite number, or remove the row to bridge the gap");
                    }
                    return value;
                },
                time.calendar() != null,
                diagnostics);
        long absent = firstAbsentGroup(series);
        if (!written.has("missing") && absent < groups) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    keys.file().span(),
                    rows.header().fileName() + " has no row for " + labels.elementName(absent),
                    "add its rows, or give such groups a value, as in 'missing: 0'");
        }
        findGap(series, rows.header().fileName()).ifPresent(diagnostics::warn);
        double missing = written.find("missing")
                .map(node -> NumberReader.finite(node, "'missing'"))
                .orElse(0.0);
        MappingNode packed = series.pack(missing, name.dimensions(), written.span());
        for (MappingNode.Entry entry : written.entries()) {
            packed = InputReader.CURVE_KEYS.contains(entry.name()) ? packed.with(entry.name(), entry.value()) : packed;
        }
        return packed;
    }

    private static long firstAbsentGroup(SeriesRows series) {
        long next = 0;
        for (int entry = 0; entry < series.size() && series.group(entry) <= next; entry++) {
            next = series.group(entry) + 1;
        }
        return next;
    }

    /** Returns a warning about the first gap in a series whose times are otherwise evenly spaced. */
    private static Optional<String> findGap(SeriesRows series, String fileName) {
        int to;
        for (int from = 0; from < series.size(); from = to) {
            to = from + 1;
            while (to < series.size() && series.group(to) == series.group(from)) {
                to++;
            }
            int within = RegularSpacing.firstGap(
                    IntStream.range(from, to).mapToDouble(series::time).toArray());
            if (within >= 0) {
                int gap = from + within;
                return Optional.of(
                        fileName + ":" + series.line(gap) + ": " + series.name(gap) + " has a gap from "
                                + series.describeTime(gap - 1) + " to " + series.describeTime(gap)
                                + ", and its other rows are evenly spaced. The gap is bridged as 'between' says. If it means 0, add rows that say so.");
            }
        }
        return Optional.empty();
    }
}
