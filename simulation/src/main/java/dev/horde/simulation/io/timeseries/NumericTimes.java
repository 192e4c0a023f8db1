package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.io.CsvTable;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.NumberReader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads a column of numbers as times. They are the model's times as they stand, unless they wrap around a year. */
final class NumericTimes {
    private static final Pattern YEAR_AND_NUMBER = Pattern.compile("(18|19|20)\\d\\d(0[1-9]|[1-4]\\d|5[0-3])(\\.0)?");

    private final CsvTable csv;
    private final HeadedTable table;
    private final Predicate<List<ScalarNode>> hasValues;
    private final int column;
    private final TimeOptions options;
    private final ScalarNode heading;
    private final Optional<CalendarField> field;
    private final HeadedTable filled;

    /** The columns that would make a date, week or month together with this one. */
    private final Optional<TimeColumns> calendar;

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
        filled = table.filter(hasValues);
        calendar = TimeColumnFinder.endingIn(column, filled, options);
    }

    RowTimes read(TimeSeriesTable.Placement placement) {
        if (placement == TimeSeriesTable.Placement.END
                && (PeriodStarts.isPlainStart(heading.text())
                        || PeriodStarts.endColumn(table, column).isPresent())) {
            warnings.add(table.describe(column) + " has plain numbers, so each row is taken to count up to its number,"
                    + " and not from it; name a column of the periods' ends with 'time'");
        }
        if (field.equals(Optional.of(CalendarField.WEEK))
                && options.columns().isEmpty()
                && !options.unit().equals(Optional.of(CalendarUnit.WEEK))) {
            UnusedDates.besideNumbers(filled, column).ifPresent(warnings::add);
        }
        List<Optional<Double>> numbers = table.rows().stream().map(this::number).toList();
        boolean daysOfMonths = field.equals(Optional.of(CalendarField.DAY)) && startsAgainEachMonth(filled);
        if (daysOfMonths && options.columns().isEmpty()) {
            throw HeadedTable.invalid(
                    heading,
                    table.describe(column) + " has days of the month, but the table has no year",
                    "add a column 'year', or a column of dates");
        }
        Optional<Wraparound> cycle = Wraparound.of(heading, filled.column(column));
        Optional<Wraparound> wrapping = cycle.filter(found -> found.countedOn().isPresent());
        Optional<List<Integer>> counted = Wraparound.of(
                        heading, table.filter(row -> number(row).isPresent()).column(column))
                .flatMap(Wraparound::countedOn);
        if (wrapping.filter(this::isCountedOn).isPresent()) {
            // Empty rows that are out of order cannot be placed.
            return unwrapped(
                    counted.isPresent()
                            ? numbers
                            : table.rows().stream()
                                    .map(row -> number(row).filter(own -> hasValues.test(row)))
                                    .toList(),
                    counted.or(wrapping.get()::countedOn).orElseThrow(),
                    wrapping.get().field());
        }
        if (wrapping.isPresent() || daysOfMonths || goesBackAsTheYearChanges()) {
            warnings.add(table.describe(column) + " starts again, but its numbers are taken as they are, so rows with"
                    + " the same number are repeats; if the rows follow one another in time, " + howToGiveTheYear());
        } else if (cycle.filter(Wraparound::hasBothEndsOfAYear).isPresent()) {
            warnings.add(table.describe(column) + " has the first and the last "
                    + cycle.get().field().label() + "s of a year, and they are taken in that order; if they are one"
                    + " season across New Year, " + howToGiveTheYear());
        } else {
            cycle.map(Wraparound::field).ifPresent(this::warnOfAnUnusedYear);
            numbers = counted.isPresent() ? withinTheYearOfTheValues(numbers, counted.get()) : numbers;
        }
        if (filled.column(column).stream()
                .allMatch(cell -> YEAR_AND_NUMBER.matcher(cell.text()).matches())) {
            warnings.add(table.describe(column) + " is read as plain numbers, which jump at New Year if they are years"
                    + " with weeks or months; in that case, change its heading to 'week' or 'month'");
        }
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
                        + table.describe(column) + " has plain numbers, which are not converted"
                        + calendar.map(found -> "; to convert them, write " + found.asKey(table))
                                .orElse("")));
        double zero =
                zeroNumber.map(text -> NumberReader.finite(text, "time_zero")).orElse(0.0);
        return new RowTimes(
                numbers.stream()
                        .map(number -> number.map(time -> new RowTimes.Interval(time - zero, time - zero)))
                        .toList(),
                true,
                false,
                Optional.empty(),
                remarks,
                warnings);
    }

    private void warnOfAnUnusedYear(CalendarField own) {
        if (own == CalendarField.DAY
                || options.unit().isPresent()
                || options.columns().isPresent()) {
            return;
        }
        yearColumn()
                .filter(year ->
                        Set.copyOf(HeadedTable.texts(filled.column(year))).size() == 1)
                .ifPresent(year -> warnings.add("all values lie in one year, so " + table.describe(year)
                        + " is not used, and one " + own.label() + " is taken as one unit of the model's time; if the"
                        + " model is in days, " + (calendar.isPresent() ? "" : howToGiveTheYear() + " and ")
                        + "write 'unit: day' under 'fit'; if it is in " + own.label() + "s, 'unit: " + own.label()
                        + "' keeps these times and ends this warning"));
    }

    private Optional<Integer> yearColumn() {
        return IntStream.range(0, table.header().size())
                .boxed()
                .filter(other ->
                        CalendarField.of(table.header().get(other).text()).equals(Optional.of(CalendarField.YEAR)))
                .findFirst();
    }

    private boolean goesBackAsTheYearChanges() {
        List<List<Integer>> times = calendar.stream()
                .flatMap(found -> filled.rows().stream().flatMap(row -> found.numbers(row).stream()))
                .distinct()
                .sorted(TimeColumnFinder::compare)
                .toList();
        return IntStream.range(1, times.size()).anyMatch(i -> {
            int last = times.get(i).size() - 1;
            return times.get(i).get(last) <= times.get(i - 1).get(last);
        });
    }

    private String howToGiveTheYear() {
        boolean isDay = CalendarField.DAY.isMentionedIn(heading.text());
        return calendar.map(found -> "write " + found.asKey(table))
                .or(() -> yearColumn()
                        .filter(year -> !isDay)
                        .map(year -> "write the years under " + table.describe(year) + " with four digits"))
                .orElse(isDay ? "add columns 'year' and 'month', or a column of dates" : "add a column 'year'");
    }

    /** Leaves out the empty rows of other years, whose numbers would put them in the wrong place. */
    private List<Optional<Double>> withinTheYearOfTheValues(List<Optional<Double>> numbers, List<Integer> counted) {
        Iterator<Integer> next = counted.iterator();
        List<Optional<Double>> offsets = new ArrayList<>();
        numbers.forEach(number -> offsets.add(number.map(own -> next.next() - own)));
        Optional<Double> ofValues =
                offsets.get(table.rows().indexOf(filled.rows().get(0)));
        return IntStream.range(0, numbers.size())
                .mapToObj(i -> numbers.get(i)
                        .filter(own -> hasValues.test(table.rows().get(i))
                                || offsets.get(i).equals(ofValues)))
                .toList();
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

    /** Whether numbers that start again are counted on. Throws if they should be, but it is not known how. */
    private boolean isCountedOn(Wraparound cycle) {
        boolean isDay = cycle.field() == CalendarField.DAY;
        if (isDay ? cycle.startsAtAnEnd() || options.columns().isPresent() : cycle.repeats()) {
            return false;
        }
        if (isDay || options.zero().isPresent()) {
            throw HeadedTable.invalid(
                    heading,
                    "the numbers under " + table.describe(column) + " start again, and do not say in which "
                            + (isDay ? "month or year" : "year, which 'time_zero' needs"),
                    howToGiveTheYear());
        }
        return true;
    }

    private RowTimes unwrapped(List<Optional<Double>> numbers, List<Integer> counted, CalendarField cycle) {
        CalendarUnit own = cycle == CalendarField.WEEK ? CalendarUnit.WEEK : CalendarUnit.MONTH;
        double length = own.days() / options.unit().orElse(own).days();
        warnings.add(table.describe(column) + " starts again at New Year, so its " + own.label()
                + "s are counted on in the order of the rows, and time is in "
                + options.unit().orElse(own).label() + "s"
                + (own == CalendarUnit.WEEK ? "; a year is taken to have 52 weeks unless it has a row for week 53" : "")
                + "; to be sure, " + howToGiveTheYear());
        List<Optional<RowTimes.Interval>> intervals = new ArrayList<>();
        int first = Collections.min(counted);
        int next = 0;
        for (Optional<Double> number : numbers) {
            int steps = number.isPresent() ? counted.get(next++) - first : 0;
            intervals.add(number.map(unused -> new RowTimes.Interval(steps * length, (steps + 1) * length)));
        }
        return new RowTimes(intervals, false, false, Optional.empty(), remarks, warnings);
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
