package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.io.CsvTable;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SweepCalendar;
import dev.horde.simulation.io.TableRows;
import dev.horde.simulation.io.TextIndex;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/**
 * The distinct cells of a column of times, which are all numbers or all dates. Dates are parsed together, since one may
 * reveal the order of day and month for all.
 */
public final class TimeCells {
    /** A date without separators, or a spreadsheet's number of a day from 1982 to 2064. */
    private static final Pattern NUMERIC_DATE = Pattern.compile("(19|20)\\d{6}|[345]\\d{4}");

    /** Where in its period a cell that names a month stands. An input holds from the start, and a count is up to the end. */
    public enum Period {
        START,
        END
    }

    private final Period period;
    private final TextIndex texts = new TextIndex();
    private final List<ScalarNode> cells = new ArrayList<>();
    private final DoubleStream.Builder numbers = DoubleStream.builder();
    private boolean hasDates;

    public TimeCells(Period period) {
        this.period = period;
    }

    /** Returns the position, among the distinct cells, of the cell in a column of the current row. */
    public int add(TableRows rows, int column) {
        int position = rows.position(column, texts::intern);
        if (position == cells.size()) {
            ScalarNode cell = rows.cell(column);
            if (CsvTable.isMissing(cell)) {
                throw new InvalidInputException(
                        ErrorCode.TABLE,
                        rows.span(rows.rowStart()),
                        "this row has no time under " + rows.header().describe(column),
                        "fill it in, or remove the row");
            }
            double number = cell.text().matches("\\d+\\.\\d+\\.\\d+") ? Double.NaN : rows.number(column);
            hasDates |= Double.isNaN(number);
            cells.add(cell);
            numbers.add(number);
        }
        return position;
    }

    public boolean areDates() {
        return hasDates;
    }

    public ScalarNode cell(int position) {
        return cells.get(position);
    }

    /**
     * Returns the time of each distinct cell, or its days since 1970-01-01 if they are dates. A month stands for its
     * first day, or at its end for the first day of the next. Call this once.
     */
    public double[] values(boolean hasCalendar, DiagnosticCollector diagnostics) {
        double[] values = numbers.build().toArray();
        if (!hasDates
                && hasCalendar
                && cells.stream()
                        .allMatch(cell ->
                                NUMERIC_DATE.matcher(cell.text()).matches() && DateParser.isDate(cell.text()))) {
            hasDates = true;
            diagnostics.note(cells.get(0).span().source().name() + ": the times are read as dates, so "
                    + cells.get(0).text() + " is " + DateParser.read(cells.get(0)));
            Arrays.fill(values, Double.NaN);
        }
        if (!hasDates) {
            return values;
        }
        long numeric = DoubleStream.of(values).filter(Double::isFinite).count();
        for (int i = 0; i < values.length && 2 * numeric > values.length; i++) {
            if (Double.isNaN(values[i])) {
                throw new InvalidInputException(
                        ErrorCode.TABLE,
                        cells.get(i).span(),
                        cells.get(i).describe() + " is not a number, as the other times are",
                        "correct it, or remove the row");
            }
        }
        if (period == Period.END && month(cells.get(0)).isPresent()) {
            diagnostics.note(cells.get(0).span().source().name() + ": a month stands for its end, so "
                    + cells.get(0).text() + " is taken as "
                    + asDay(cells.get(0)).text());
        }
        return dates().stream().mapToDouble(date -> (double) date.toEpochDay()).toArray();
    }

    private List<LocalDate> dates() {
        if (cells.stream()
                .allMatch(cell -> cell.text().length() == 10
                        && SweepCalendar.ISO_DATE.matcher(cell.text()).matches())) {
            return cells.stream()
                    .map(cell -> SweepCalendar.isoDate(cell).orElseThrow())
                    .toList();
        }
        for (ScalarNode cell : cells) {
            if (CalendarText.markedWeek(cell.text()).isPresent()) {
                throw new InvalidInputException(
                        ErrorCode.TABLE,
                        cell.span(),
                        cell.describe()
                                + (period == Period.START
                                        ? " is a week, and an input needs the day from which its value holds"
                                        : " is a week, and an observation needs the day on which its period ends"),
                        "add a column with the " + (period == Period.START ? "first" : "last") + " day of each week");
            }
            if (cell.text().matches(".*\\d:\\d\\d.*")
                    && !cell.text().matches(".*[T ](00?:00(:00(\\.0+)?)?(?! ?[pP])|12:00(:00)? ?[aA]).*")) {
                throw new InvalidInputException(
                        ErrorCode.TABLE,
                        cell.span(),
                        cell.describe() + " has a time of day",
                        "give whole days, or times as numbers");
            }
        }
        return DateParser.read(cells.stream().map(this::asDay).toList(), Optional.empty());
    }

    private static Optional<YearMonth> month(ScalarNode cell) {
        return cell.text().matches("\\d{4}-(0[1-9]|1[0-2])")
                ? Optional.of(YearMonth.parse(cell.text()))
                : CalendarText.markedMonth(cell.text());
    }

    private ScalarNode asDay(ScalarNode cell) {
        return new ScalarNode(
                month(cell)
                        .map(month -> month.plusMonths(period == Period.END ? 1 : 0)
                                .atDay(1)
                                .toString())
                        .orElse(cell.text().matches("\\d{4}-\\d\\d") ? cell.text() + "-01" : cell.text()),
                cell.span());
    }
}
