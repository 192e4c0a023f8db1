package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.CsvTable;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.NumberReader;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A table of observed time series, read from CSV. It has a column of times or dates, and a column for each observed
 * quantity.
 */
public final class TimeSeriesTable {
    private static final Pattern MISSING_VALUE = Pattern.compile("(?i)|#?n/?a|nan|null|none|missing|[-–—.?]|\\.\\.");
    private static final Pattern TOTAL = Pattern.compile("(?i)(grand )?totals?:?|sum:?");
    private static final List<String> TIME_HEADINGS = List.of("time", "t", "date", "day", "week");

    /** One observed value, with the CSV cell that it came from. */
    public record Observation(double time, double value, ScalarNode cell) {}

    /**
     * How dates are converted to model times.
     *
     * @param zero the date of time 0; if it is absent, the first date is at time {@code start}
     * @param daysPerUnit the number of days in one unit of time
     */
    public record DateConversion(
            Optional<LocalDate> zero, double start, double daysPerUnit, Optional<DateParser.Order> order) {}

    private final CsvTable table;
    private final List<ScalarNode> header;
    private final List<List<ScalarNode>> rows = new ArrayList<>();
    private final List<Double> times;

    /** Reads the columns whose headings are in {@code columns}. If {@code timeColumn} is not given, it is guessed. */
    public TimeSeriesTable(
            Source source,
            List<ScalarNode> columns,
            Optional<ScalarNode> timeColumn,
            DateConversion conversion,
            DiagnosticCollector diagnostics) {
        table = CsvTable.read(source);
        header = table.rows().stream()
                .filter(row -> row.size() > 1 && columns.stream().anyMatch(name -> columnIndex(row, name.text()) >= 0))
                .findFirst()
                .or(() -> table.rows().stream().filter(row -> row.size() > 1).findFirst())
                .orElseThrow(() -> new InvalidInputException(
                        ErrorCode.TABLE,
                        source.start(),
                        "the table has one column",
                        "give it a column of times or dates, and a column for each observed quantity"));
        List<Integer> observed = columns.stream().map(this::requireColumn).toList();
        int time = timeColumn
                .map(this::requireColumn)
                .orElseGet(() -> IntStream.concat(
                                TIME_HEADINGS.stream().mapToInt(name -> columnIndex(header, name)),
                                IntStream.range(0, header.size()))
                        .filter(column -> column >= 0 && !observed.contains(column))
                        .findFirst()
                        .orElseThrow(() -> new InvalidInputException(
                                ErrorCode.TABLE,
                                header.get(0).span(),
                                "the table has no column of times",
                                "add a column with the heading 'date' or 'time'")));
        for (List<ScalarNode> row : table.rows()
                .subList(table.rows().indexOf(header) + 1, table.rows().size())) {
            if (row.size() > header.size()) {
                throw new InvalidInputException(
                        ErrorCode.TABLE,
                        row.get(header.size()).span(),
                        "this row has more cells than the header",
                        "put a cell that contains the separator in quotes");
            }
            if (TOTAL.matcher(row.get(0).text()).matches()) {
                diagnostics.note(source.name() + ":" + row.get(0).span().line() + ": a row of totals is skipped");
            } else if (observed.stream().anyMatch(column -> !isMissing(row, column)) && !repeatsHeader(row)) {
                if (isMissing(row, time)) {
                    throw new InvalidInputException(
                            ErrorCode.TABLE,
                            row.get(0).span(),
                            "this row has values but no time",
                            "fill it in, or remove the row");
                }
                rows.add(row);
            }
        }
        if (rows.isEmpty()) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    header.get(0).span(),
                    "there are no values under this header",
                    "choose another file");
        }
        times = times(header.get(time), rows.stream().map(row -> row.get(time)).toList(), conversion, diagnostics);
    }

    /** Returns a column's observations in order of time. Missing values are left out. */
    public List<Observation> column(ScalarNode name) {
        int column = requireColumn(name);
        return IntStream.range(0, rows.size())
                .filter(i -> !isMissing(rows.get(i), column))
                .mapToObj(i -> new Observation(
                        times.get(i),
                        number(rows.get(i).get(column)),
                        rows.get(i).get(column)))
                .sorted(Comparator.comparingDouble(Observation::time))
                .toList();
    }

    private List<Double> times(
            ScalarNode heading, List<ScalarNode> cells, DateConversion conversion, DiagnosticCollector diagnostics) {
        boolean numericDates = heading.text().toLowerCase(Locale.ROOT).contains("date")
                && cells.get(0).text().matches("\\d{5}|\\d{8}");
        if (!numericDates
                && CsvTable.isNumeric(cells.get(0))
                && !cells.get(0).text().matches("\\d+\\. ?\\d+\\. ?\\d+\\.?")) {
            return cells.stream().map(this::number).toList();
        }
        List<LocalDate> dates = DateParser.read(cells, conversion.order());
        LocalDate zero = conversion.zero().orElse(Collections.min(dates));
        double start = conversion.zero().isPresent() ? 0 : conversion.start();
        if (conversion.zero().isEmpty()) {
            diagnostics.note("the first date, " + zero + ", is taken as t = " + NumberText.exact(start)
                    + "; set 'time_zero' under 'fit' to change this");
        }
        return dates.stream()
                .map(date -> start + (double) ChronoUnit.DAYS.between(zero, date) / conversion.daysPerUnit())
                .toList();
    }

    private double number(ScalarNode cell) {
        return NumberReader.finite(table.number(cell), "an observation");
    }

    private boolean repeatsHeader(List<ScalarNode> row) {
        return row.stream()
                .map(ScalarNode::text)
                .toList()
                .equals(header.stream().map(ScalarNode::text).toList());
    }

    private int requireColumn(ScalarNode name) {
        int column = columnIndex(header, name.text());
        if (column < 0) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    name.span(),
                    header.get(0).span().source().name() + " has no column " + name.describe(),
                    NameSuggestions.suggest(
                            name.text(), header.stream().map(ScalarNode::text).toList()));
        }
        if (columnIndex(header.subList(column + 1, header.size()), name.text()) >= 0) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    header.get(column).span(),
                    "two columns have the heading " + name.describe(),
                    "rename one of them");
        }
        return column;
    }

    /** Returns the index of the heading, or -1. An exact match is preferred to one that ignores case. */
    private static int columnIndex(List<ScalarNode> row, String heading) {
        List<String> texts = row.stream().map(ScalarNode::text).toList();
        return texts.contains(heading)
                ? texts.indexOf(heading)
                : IntStream.range(0, row.size())
                        .filter(i -> texts.get(i).equalsIgnoreCase(heading))
                        .findFirst()
                        .orElse(-1);
    }

    private static boolean isMissing(List<ScalarNode> row, int column) {
        return column >= row.size()
                || MISSING_VALUE.matcher(row.get(column).text()).matches();
    }
}
