package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.TableRows;
import dev.horde.simulation.io.timeseries.TimeCells;
import dev.horde.simulation.language.SeriesTable;
import dev.horde.simulation.language.Stratum;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;

/** The rows of a long table of time series, sorted by group and then by time. */
final class SeriesRows {
    /** Reads the value of the current row. */
    interface ValueReader {
        /** The subject names the value for a message, as in "doses[old] at 2026-11-01". */
        double read(Supplier<String> subject);
    }

    private final TableRows rows;
    private final RowLabels labels;
    private final TimeCells timeCells;
    private final TableEntries entries = new TableEntries();
    private double[] times = {};

    SeriesRows(TableRows rows, RowLabels labels, TimeCells.Period period) {
        timeCells = new TimeCells(period);
        this.rows = rows;
        this.labels = labels;
    }

    /** Until all times are known, an entry's offset has the position of its time among the cells in its low bits. */
    void read(int timeColumn, ValueReader values, boolean hasCalendar, DiagnosticCollector diagnostics) {
        TableEntries asWritten = new TableEntries();
        while (rows.next()) {
            long group = labels.offset();
            if (group != RowLabels.TOTAL && !rows.skipIfTotal(timeColumn)) {
                int time = timeCells.add(rows, timeColumn);
                double value = values.read(() -> labels.elementName(group) + " at "
                        + timeCells.cell(time).text());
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
                    name(entry) + " is given twice at " + describeTime(entry) + "; the first is on line "
                            + line(entry - 1),
                    "remove one of the rows, or tell them apart with 'by' or 'where'");
        });
    }

    /** Returns the rows as a {@link SeriesTable}. A group without rows gets the value {@code missing}. */
    MappingNode pack(double missing, List<Stratum> strata, Span span) {
        return SeriesTable.pack(times, timeCells.areDates(), entries.toTable(OptionalDouble.of(missing)), strata, span);
    }

    boolean areDates() {
        return timeCells.areDates();
    }

    int size() {
        return entries.size();
    }

    long group(int entry) {
        return entries.offset(entry) / times.length;
    }

    String name(int entry) {
        return labels.elementName(group(entry));
    }

    double time(int entry) {
        return times[(int) (entries.offset(entry) % times.length)];
    }

    String describeTime(int entry) {
        return timeCells.areDates()
                ? LocalDate.ofEpochDay((long) time(entry)).toString()
                : NumberText.exact(time(entry));
    }

    int line(int entry) {
        return rows.span(entries.rowStart(entry)).line();
    }
}
