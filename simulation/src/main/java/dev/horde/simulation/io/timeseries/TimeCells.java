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

    private final TextIndex texts = new TextIndex();
    private final List<ScalarNode> cells = new ArrayList<>();
    private final DoubleStream.Builder numbers = DoubleStream.builder();
    private boolean hasDates;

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
     * first day. Call this once.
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
                        cell.describe() + " is a week, and an input needs the day from which its value holds",
                        "add a column with the first day of each week");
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
        return DateParser.read(cells.stream().map(TimeCells::firstDayOfMonth).toList(), Optional.empty());
    }

    private static ScalarNode firstDayOfMonth(ScalarNode cell) {
        return new ScalarNode(
                cell.text().matches("\\d{4}-\\d\\d")
                        ? cell.text() + "-01"
                        : CalendarText.markedMonth(cell.text())
                                .map(month -> month.atDay(1).toString())
                                .orElse(cell.text()),
                cell.span());
    }
}
