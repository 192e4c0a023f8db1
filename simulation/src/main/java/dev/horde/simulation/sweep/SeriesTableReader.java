package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.NumberText;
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
import dev.horde.simulation.language.SeriesTable;
import dev.horde.simulation.model.reader.InputReader;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Reads an input from a long table, which has a column of times, one of values, and one of labels for each index. */
final class SeriesTableReader {
    private static final List<String> KEYS = Stream.concat(
                    Stream.of("file", "time", "value", "by", "where", "missing"), InputReader.CURVE_KEYS.stream())
            .toList();

    /** A series is regular if this share of its intervals are equal. A longer interval is then a gap. */
    private static final double REGULAR_SHARE = 0.8;

    private static final int MIN_REGULAR_INTERVALS = 5;

    /** Months differ in length, and times may be rounded, so intervals within this factor count as equal. */
    private static final double SAME_INTERVAL = 1.2;

    private final TableRows rows;
    private final RowLabels labels;
    private final TimeCells timeCells = new TimeCells();
    private final TableEntries entries = new TableEntries();
    private double[] times = {};

    private SeriesTableReader(TableRows rows, RowLabels labels) {
        this.rows = rows;
        this.labels = labels;
    }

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
        SeriesTableReader reader = new SeriesTableReader(rows, new RowLabels(name, keys.by(), rows));
        reader.readRows(
                rows.header().requireColumn(time),
                rows.header().requireColumn(keys.value()),
                time.calendar() != null,
                diagnostics);
        if (!written.has("missing")) {
            reader.checkEveryGroup(groups, keys.file());
        }
        reader.findGap().ifPresent(diagnostics::warn);
        double missing = written.find("missing")
                .map(node -> NumberReader.finite(node, "'missing'"))
                .orElse(0.0);
        MappingNode packed = SeriesTable.pack(
                reader.times,
                reader.timeCells.areDates(),
                reader.entries.toTable(OptionalDouble.of(missing)),
                name.dimensions(),
                written.span());
        for (MappingNode.Entry entry : written.entries()) {
            packed = InputReader.CURVE_KEYS.contains(entry.name()) ? packed.with(entry.name(), entry.value()) : packed;
        }
        return packed;
    }

    /** Until all times are known, an entry's offset has the position of its time among the cells in its low bits. */
    private void readRows(int timeColumn, int valueColumn, boolean hasCalendar, DiagnosticCollector diagnostics) {
        TableEntries asWritten = new TableEntries();
        while (rows.next()) {
            long group = labels.offset();
            if (group != RowLabels.TOTAL && !rows.skipIfTotal(timeColumn)) {
                int time = timeCells.add(rows, timeColumn);
                double value = rows.number(valueColumn);
                if (!Double.isFinite(value)) {
                    throw rows.notANumber(
                            valueColumn,
                            labels.elementName(group) + " at "
                                    + timeCells.cell(time).text(),
                            "fill in a finite number, or remove the row to bridge the gap");
                }
                asWritten.add(group << Integer.SIZE | time, value, rows.rowStart());
            }
        }
        labels.checkFootnote();
        double[] ofCells = timeCells.values(hasCalendar, diagnostics);
        times = DoubleStream.of(ofCells).sorted().distinct().toArray();
        int[] ranks = DoubleStream.of(ofCells)
                .mapToInt(time -> Arrays.binarySearch(times, time))
                .toArray();
        for (int i = 0; i < asWritten.size(); i++) {
            long offset = asWritten.offset(i);
            entries.add(
                    (offset >> Integer.SIZE) * times.length + ranks[(int) offset],
                    asWritten.value(i),
                    asWritten.rowStart(i));
        }
        entries.sort().ifPresent(entry -> {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    rows.span(entries.rowStart(entry)),
                    labels.elementName(group(entry)) + " is given twice at " + describeTime(entry)
                            + "; the first is on line " + line(entry - 1),
                    "remove one of the rows, or tell them apart with 'by' or 'where'");
        });
    }

    private void checkEveryGroup(long groups, ScalarNode file) {
        long next = 0;
        for (int entry = 0; entry < entries.size() && group(entry) <= next; entry++) {
            next = group(entry) + 1;
        }
        if (next < groups) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    file.span(),
                    rows.header().fileName() + " has no row for " + labels.elementName(next),
                    "add its rows, or give such groups a value, as in 'missing: 0'");
        }
    }

    /** Returns a warning about the first gap in a series whose times are otherwise evenly spaced. */
    private Optional<String> findGap() {
        int to;
        for (int from = 0; from < entries.size(); from = to) {
            to = from + 1;
            while (to < entries.size() && group(to) == group(from)) {
                to++;
            }
            int gap = gapWithin(from, to);
            if (gap >= 0) {
                return Optional.of(
                        rows.header().fileName() + ":" + line(gap) + ": " + labels.elementName(group(gap))
                                + " has a gap from " + describeTime(gap - 1) + " to " + describeTime(gap)
                                + ", and its other rows are evenly spaced. The gap is bridged as 'between' says. If it means 0, add rows that say so.");
            }
        }
        return Optional.empty();
    }

    /** Returns the entry after the first gap, or -1. */
    private int gapWithin(int from, int to) {
        double[] intervals = new double[to - from - 1];
        Arrays.setAll(intervals, i -> time(from + i + 1) - time(from + i));
        if (intervals.length < MIN_REGULAR_INTERVALS) {
            return -1;
        }
        double[] sorted = intervals.clone();
        Arrays.sort(sorted);
        double usual = sorted[sorted.length / 2];
        int regular = 0;
        int gap = -1;
        for (int i = intervals.length - 1; i >= 0; i--) {
            regular += intervals[i] * SAME_INTERVAL > usual && intervals[i] < SAME_INTERVAL * usual ? 1 : 0;
            gap = intervals[i] * SAME_INTERVAL > 2 * usual ? from + i + 1 : gap;
        }
        return regular >= REGULAR_SHARE * intervals.length ? gap : -1;
    }

    private long group(int entry) {
        return entries.offset(entry) / times.length;
    }

    private double time(int entry) {
        return times[(int) (entries.offset(entry) % times.length)];
    }

    private String describeTime(int entry) {
        return timeCells.areDates()
                ? LocalDate.ofEpochDay((long) time(entry)).toString()
                : NumberText.exact(time(entry));
    }

    private int line(int entry) {
        return rows.span(entries.rowStart(entry)).line();
    }
}
