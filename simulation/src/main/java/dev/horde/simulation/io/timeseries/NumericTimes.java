package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.io.CsvTable;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.NumberReader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Reads a column of numbers as times. They are the model's times as they stand, unless they wrap around a year. */
final class NumericTimes {
    private final CsvTable csv;
    private final HeadedTable table;
    private final Predicate<List<ScalarNode>> hasValues;
    private final int column;
    private final TimeOptions options;
    private final ScalarNode heading;
    private final Optional<CalendarField> field;
    private final List<String> remarks = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();

    NumericTimes(
            CsvTable csv, HeadedTable table, Predicate<List<ScalarNode>> hasValues, int column, TimeOptions options) {
        this.csv = csv;
        this.table = table;
        this.hasValues = hasValues;
        this.column = column;
        this.options = options;
        heading = table.header().get(column);
        field = CalendarField.of(heading.text());
    }

    RowTimes read() {
        List<Optional<Double>> numbers = table.rows().stream().map(this::number).toList();
        HeadedTable timed = table.filter(row -> number(row).isPresent());
        if (field.equals(Optional.of(CalendarField.DAY)) && startsAgainEachMonth(timed)) {
            throw HeadedTable.invalid(
                    heading,
                    table.describe(column) + " has days of the month, but the table has no year",
                    "add a column 'year', or a column of dates");
        }
        Optional<Wraparound> cycle = Wraparound.of(heading, timed.column(column));
        Optional<List<Integer>> counted = cycle.flatMap(found -> countedOn(found, timed));
        if (counted.isPresent()) {
            return unwrapped(numbers, counted.get(), cycle.orElseThrow().field());
        }
        cycle.filter(Wraparound::hasBothEndsOfAYear)
                .ifPresent(found -> warnings.add(table.describe(column) + " has the first and the last "
                        + found.field().label() + "s of a year, and they are taken in that order; if they are one"
                        + " season across New Year, add a column 'year'"));
        Optional<ScalarNode> zeroNumber =
                options.zero().filter(text -> CsvTable.isNumeric(text) && !DateParser.isDate(text.text()));
        if (options.zero().isPresent() && zeroNumber.isEmpty()) {
            warnings.add("'time_zero' is ignored, since it is a date and " + table.describe(column)
                    + " has plain numbers; give the number that stands for t = 0");
        }
        options.unit()
                .filter(unit -> field.filter(
                                own -> own != CalendarField.TIME && !own.label().equals(unit.label()))
                        .isPresent())
                .ifPresent(unit -> warnings.add("'unit: " + unit.label() + "' is ignored, since "
                        + table.describe(column) + " has plain numbers, which are not converted"));
        double zero =
                zeroNumber.map(text -> NumberReader.finite(text, "time_zero")).orElse(0.0);
        return new RowTimes(
                numbers.stream()
                        .map(number -> number.map(time -> new RowTimes.Interval(time - zero, time - zero)))
                        .toList(),
                true,
                Optional.empty(),
                remarks,
                warnings);
    }

    /** Whether the day goes down somewhere as a column of months goes on to the next month. */
    private boolean startsAgainEachMonth(HeadedTable timed) {
        List<Integer> days = parts(CalendarField.DAY, timed.column(column));
        return IntStream.range(0, timed.header().size())
                .filter(other ->
                        CalendarField.of(timed.header().get(other).text()).equals(Optional.of(CalendarField.MONTH)))
                .mapToObj(other -> parts(CalendarField.MONTH, timed.column(other)))
                .anyMatch(months -> days.stream().allMatch(day -> day >= 1 && day <= 31)
                        && IntStream.range(1, days.size())
                                .anyMatch(i ->
                                        months.get(i) == months.get(i - 1) % 12 + 1 && days.get(i) < days.get(i - 1)));
    }

    private static List<Integer> parts(CalendarField field, List<ScalarNode> cells) {
        return cells.stream()
                .map(cell -> CalendarText.part(field, cell.text()).orElse(0))
                .toList();
    }

    /** Throws if the numbers start again, but it is not known how to count on. */
    private Optional<List<Integer>> countedOn(Wraparound cycle, HeadedTable timed) {
        Optional<List<Integer>> counted = cycle.countedOn();
        if (counted.isEmpty()) {
            return counted;
        }
        Optional<SeriesSplit> split = SeriesSplit.find(timed, TimeColumns.single(column), List.of());
        boolean isDay = cycle.field() == CalendarField.DAY;
        if (cycle.startsAtItsSmallest() && (isDay || split.isPresent())) {
            return Optional.empty();
        }
        if (isDay || options.zero().isPresent()) {
            throw HeadedTable.invalid(
                    heading,
                    "the numbers under " + table.describe(column) + " start again, and the table does not say in which "
                            + (isDay ? "month or year" : "year, which 'time_zero' needs"),
                    isDay ? "add columns 'year' and 'month', or a column of dates" : "add a column 'year'");
        }
        if (split.isPresent()) {
            throw HeadedTable.invalid(
                    heading,
                    "the numbers under " + table.describe(column) + " start again, and "
                            + split.get().describe(),
                    "add a column 'year', or " + split.get().hint());
        }
        return counted;
    }

    private RowTimes unwrapped(List<Optional<Double>> numbers, List<Integer> counted, CalendarField cycle) {
        CalendarUnit own = cycle == CalendarField.WEEK ? CalendarUnit.WEEK : CalendarUnit.MONTH;
        double length = own.days() / options.unit().orElse(own).days();
        warnings.add(table.describe(column) + " starts again at New Year, so its " + own.label()
                + "s are counted on in the order of the rows, and time is in "
                + options.unit().orElse(own).label() + "s"
                + (own == CalendarUnit.WEEK ? "; a year is taken to have 52 weeks unless it has a row for week 53" : "")
                + "; add a column 'year' to be sure");
        List<Optional<RowTimes.Interval>> intervals = new ArrayList<>();
        int first = Collections.min(counted);
        int next = 0;
        for (Optional<Double> number : numbers) {
            int steps = number.isPresent() ? counted.get(next++) - first : 0;
            intervals.add(number.map(unused -> new RowTimes.Interval(steps * length, (steps + 1) * length)));
        }
        return new RowTimes(intervals, false, Optional.empty(), remarks, warnings);
    }

    private Optional<Double> number(List<ScalarNode> row) {
        ScalarNode cell = HeadedTable.cell(row, column);
        Optional<Integer> whole = field.flatMap(own -> CalendarText.part(own, cell.text()));
        if (whole.isPresent()) {
            return whole.map(Integer::doubleValue);
        }
        return hasValues.test(row) || (CsvTable.isNumeric(cell) && !HeadedTable.isMissing(cell))
                ? Optional.of(NumberReader.finite(csv.number(cell), "a time"))
                : Optional.empty();
    }
}
