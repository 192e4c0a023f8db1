package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.CsvTable;
import dev.horde.simulation.io.DoubtfulDecimals;
import dev.horde.simulation.io.RowFilter;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.TableHeader;
import dev.horde.simulation.language.NumberReader;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A table of time series, read from CSV. It has its times in one or more columns and a column for each quantity, or
 * its times across the columns and a row for each quantity.
 */
public final class TimeSeriesTable {
    /**
     * One value, with the CSV cell that it came from.
     *
     * @param period the length of the time, ending at {@code time}, that the value stands for; 0 for an instant
     * @param sincePrevious the time since the previous row of its series, whether or not that row has a value
     * @param acrossEmptyCells the time since the previous value of its series, if there are empty cells between the two
     */
    public record Observation(
            double time,
            double period,
            OptionalDouble sincePrevious,
            OptionalDouble acrossEmptyCells,
            double value,
            ScalarNode cell) {
        public Observation at(double newTime, double newPeriod) {
            return new Observation(newTime, newPeriod, sincePrevious, acrossEmptyCells, value, cell);
        }
    }

    /** Where in its week or month a row is placed. A count over that period is complete only at its end. */
    public enum Placement {
        START,
        END
    }

    private record Row(List<ScalarNode> cells, double time, double period, List<String> series) {}

    private final CsvTable csv;
    private final HeadedTable table;
    private final TimeColumns timeColumns;
    private final List<Integer> observed;
    private final boolean isWide;
    private final RowTimes times;
    private final CalendarUnit unit;
    private final Predicate<List<ScalarNode>> hasValues;
    private final Optional<SeriesSplit> split;

    /** The rows that have a time, in order of time. */
    private final List<Row> rows = new ArrayList<>();

    /** Reads the series with these names, which are the headings of columns or the labels of rows. */
    public TimeSeriesTable(
            Source source,
            List<ScalarNode> names,
            RowFilter where,
            TimeOptions options,
            Placement placement,
            DiagnosticCollector diagnostics) {
        CsvTable written = CsvTable.read(source);
        csv = written.splitAtSpaces().orElse(written);
        Optional<WideTable> wide = WideTable.find(csv, names);
        isWide = wide.isPresent();
        HeadedTable all = wide.map(across -> across.transpose(names, where, diagnostics))
                .orElseGet(() -> withoutTotals(HeadedTable.find(csv, names).where(where), where, diagnostics));
        observed = isWide
                ? IntStream.rangeClosed(1, names.size()).boxed().toList()
                : names.stream().map(all::requireColumn).toList();
        table = all;
        hasValues = row -> observed.stream().anyMatch(column -> !HeadedTable.isMissing(HeadedTable.cell(row, column)));
        HeadedTable filled = table.filter(hasValues);
        if (filled.rows().isEmpty()) {
            throw HeadedTable.invalid(
                    table.header().get(observed.get(0)),
                    "there are no values under this header",
                    where.isEmpty() ? "choose another file" : "choose other rows with 'where'");
        }
        if (!isWide && !csv.rows().contains(table.header())) {
            diagnostics.note(source.name() + ": " + CsvTable.ROW_NAMES_NOTE);
        }
        if (isWide && options.columns().isPresent()) {
            diagnostics.note("'time' is ignored, since " + source.name() + " has its times across the columns");
        }
        TimeColumns chosen = isWide ? TimeColumns.single(0) : TimeColumnFinder.find(filled, observed, options);
        timeColumns = placement == Placement.END ? PeriodColumns.preferStarts(chosen, filled, options) : chosen;
        for (List<ScalarNode> row : filled.rows()) {
            if (timeColumns.cells(row).stream().anyMatch(HeadedTable::isMissing)) {
                throw HeadedTable.invalid(
                        row.get(0), "this row has values but no time", "fill it in, or remove the row");
            }
        }
        unit = options.forDates(source.start()).unit().orElse(CalendarUnit.DAY);
        times = RowTimes.read(csv, table, hasValues, timeColumns, options, placement);
        List<List<ScalarNode>> inOrder = IntStream.range(0, table.rows().size())
                .boxed()
                .filter(i -> hasValues.test(table.rows().get(i)))
                .sorted(Comparator.comparingDouble(
                        i -> times.intervals().get(i).orElseThrow().start()))
                .map(table.rows()::get)
                .toList();
        split = SeriesSplit.find(filled, new HeadedTable(table.header(), inOrder), timeColumns, observed);
        for (int i = 0; i < table.rows().size(); i++) {
            List<ScalarNode> cells = table.rows().get(i);
            List<String> series = split.map(found -> found.series(cells)).orElse(List.of());
            times.intervals()
                    .get(i)
                    .ifPresent(own -> rows.add(
                            placement == Placement.END
                                    ? new Row(cells, own.end(), own.end() - own.start(), series)
                                    : new Row(cells, own.start(), 0, series)));
        }
        rows.sort(Comparator.comparingDouble(Row::time));
    }

    private static HeadedTable withoutTotals(HeadedTable table, RowFilter where, DiagnosticCollector diagnostics) {
        int column = table.header().get(0).isEmpty() ? 1 : 0;
        Predicate<List<ScalarNode>> isTotal = row -> IntStream.of(0, column).anyMatch(i -> {
            String text = HeadedTable.cell(row, i).text();
            return CsvTable.isTotal(text, 0, text.length()) && !where.tests(new TableHeader(table.header()), i);
        });
        List<List<ScalarNode>> totals = table.filter(isTotal).rows();
        if (!totals.isEmpty()) {
            diagnostics.note(table.fileName() + ":"
                    + totals.get(0).get(0).span().line() + ": " + CsvTable.describeSkippedTotals(totals.size()));
        }
        return table.filter(isTotal.negate());
    }

    /** Returns the observations of a series in order of time. Missing values are left out. */
    public List<Observation> column(ScalarNode name) {
        int column = isWide ? table.header().lastIndexOf(name) : table.requireColumn(name);
        Map<List<String>, NavigableSet<Double>> earlier = new HashMap<>();
        Map<List<String>, Double> lastValues = new HashMap<>();
        List<Observation> observations = new ArrayList<>();
        for (Row row : rows) {
            NavigableSet<Double> own = earlier.computeIfAbsent(row.series, series -> new TreeSet<>());
            Double previous = own.lower(row.time);
            own.add(row.time);
            ScalarNode cell = HeadedTable.cell(row.cells, column);
            if (!HeadedTable.isMissing(cell)) {
                Double lastValue = lastValues.put(row.series, row.time);
                observations.add(new Observation(
                        row.time,
                        row.period,
                        previous == null ? OptionalDouble.empty() : OptionalDouble.of(row.time - previous),
                        previous != null && lastValue != null && lastValue < previous
                                ? OptionalDouble.of(row.time - lastValue)
                                : OptionalDouble.empty(),
                        NumberReader.finite(csv.number(cell), "an observation"),
                        cell));
            }
        }
        return observations;
    }

    /** Whether the table or the user fixes time 0. If not, the caller may shift all times by a constant. */
    public boolean isAnchored() {
        return times.isAnchored();
    }

    /** Whether the table gives the start of each row's period, so that a change is counted on from there. */
    public boolean namesStarts() {
        return times.namesStarts();
    }

    /** Whether the table gives the end of each row's period as well as its start. */
    public boolean namesEnds() {
        return namesStarts()
                && PeriodColumns.ends(table.filter(hasValues), timeColumns.index(CalendarField.TIME))
                        .isPresent();
    }

    public boolean hasSeveralSeries() {
        return split.isPresent();
    }

    /** Returns the date at a time, if the table has dates. */
    public Optional<LocalDate> dateAt(double time) {
        return times.origin().map(origin -> unit.after(origin, time));
    }

    /** Says where the times were found and what range they cover, once {@code shift} has been added to them. */
    public String describeTimes(double shift) {
        List<Row> filled =
                rows.stream().filter(row -> hasValues.test(row.cells)).toList();
        Row first = filled.get(0);
        Row last = filled.get(filled.size() - 1);
        ToDoubleFunction<Row> written = row -> row.time - (namesStarts() ? row.period : 0) + shift;
        return table.fileName() + ": the time is taken from "
                + (isWide ? "the headings across the columns" : timeColumns.describe(table)) + ": "
                + range(timeColumns.text(first.cells), timeColumns.text(last.cells)) + ", which is t = "
                + range(
                        NumberText.rounded(written.applyAsDouble(first), 8),
                        NumberText.rounded(written.applyAsDouble(last), 8))
                + (times.origin().isPresent() ? " in " + unit.label() + "s" : "")
                + times.remarks().stream().map(remark -> "; " + remark).collect(Collectors.joining())
                + (first.period > 0 && !namesStarts() ? "; each row stands at the end of its period" : "");
    }

    private static String range(String first, String last) {
        return first.equals(last) ? first : first + " to " + last;
    }

    /** What suggests that the table was not read as it was meant. */
    public List<String> warnings() {
        Stream<String> decimals = observed.stream()
                .flatMap(column -> csv.doubtfulDecimal(table.column(column)).stream())
                .map(DoubtfulDecimals::describe);
        return Stream.concat(
                        Stream.concat(times.warnings().stream(), decimals),
                        split.stream().flatMap(SeriesSplit::warnings))
                .map(warning -> table.fileName() + ": " + warning)
                .toList();
    }
}
