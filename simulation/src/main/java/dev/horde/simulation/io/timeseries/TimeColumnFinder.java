package dev.horde.simulation.io.timeseries;

import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the columns that hold a table's times, from their headings and their cells. */
final class TimeColumnFinder {
    private static final Pattern ROW_NUMBER_HEADING =
            Pattern.compile("(?i)|_?id|index|row|rownames|obs|nr?|no\\.?|x|\\.\\.\\.1|unnamed: 0");
    private static final Pattern OTHER_TIME_WORD = Pattern.compile("h|hours?|min(ute)?s?|seconds?|elapsed|step|dpi");

    private final HeadedTable table;
    private final List<Integer> candidates;
    private final TimeOptions options;

    private TimeColumnFinder(HeadedTable table, List<Integer> observed, TimeOptions options) {
        this.table = table;
        this.options = options;
        candidates = IntStream.range(0, table.header().size())
                .boxed()
                .filter(column -> !observed.contains(column))
                .toList();
    }

    /** The table must have at least one row, and only rows that have values. */
    static TimeColumns find(HeadedTable table, List<Integer> observed, TimeOptions options) {
        return options.columns()
                .map(names -> TimeColumns.named(names, table))
                .orElseGet(new TimeColumnFinder(table, observed, options)::guess);
    }

    /** Returns the columns that would make a date, week or month together with this one, which is their finest. */
    static Optional<TimeColumns> endingIn(int column, HeadedTable table, TimeOptions options) {
        return new TimeColumnFinder(table, List.of(), options)
                .combinations()
                .filter(columns -> columns.index(columns.finest()) == column)
                .findFirst();
    }

    private TimeColumns guess() {
        if (candidates.isEmpty()) {
            throw HeadedTable.invalid(
                    table.header().get(0),
                    "the table has no column of times",
                    "add a column with the heading 'date' or 'time'");
        }
        Optional<Integer> plain =
                headed("time", "t", "date").filter(this::isReadable).findFirst();
        if (plain.isPresent()) {
            return TimeColumns.single(plain.get());
        }
        Optional<TimeColumns> calendar = finestCalendar();
        Optional<Integer> count = headed("day", "week")
                .filter(this::isReadable)
                .findFirst()
                .or(() -> candidates.stream()
                        .limit(1)
                        .filter(column -> !isRowNumbers(column) && increases(column))
                        .filter(column -> calendar.isEmpty() || mentionsTime(column))
                        .findFirst());
        if (count.isPresent()) {
            TimeColumns chosen = withItsYear(count.get());
            boolean wraps = chosen.has(CalendarField.TIME) && Wraparound.wraps(table, count.get());
            // Weeks may only group the rows of a daily table.
            boolean groupsRows = !CalendarField.DAY.isMentionedIn(heading(count.get()))
                    && calendar.filter(other -> distinct(other) > distinct(chosen))
                            .isPresent();
            return wraps || groupsRows ? calendar.orElse(chosen) : chosen;
        }
        return calendar.orElseGet(() -> TimeColumns.single(fallback()));
    }

    /** Returns the dates, weeks or months that tell the most rows apart. */
    private Optional<TimeColumns> finestCalendar() {
        List<Integer> dated = candidates.stream()
                .filter(column -> !isSeason(column))
                .filter(column -> format(column)
                        .filter(format -> format != TimeFormat.NUMBER)
                        .isPresent())
                .toList();
        return Stream.of(
                        dated.stream().filter(candidates.get(0)::equals).map(TimeColumns::single),
                        combinations(),
                        dated.stream()
                                .sorted(Comparator.comparing(column ->
                                        CalendarField.of(heading(column)).isEmpty()))
                                .map(TimeColumns::single))
                .flatMap(Function.identity())
                .reduce((best, next) -> distinct(next) > distinct(best) ? next : best);
    }

    private int fallback() {
        Stream<Integer> byHeading = Stream.of(
                        CalendarField.TIME,
                        CalendarField.DAY,
                        CalendarField.WEEK,
                        CalendarField.MONTH,
                        CalendarField.YEAR)
                .flatMap(field -> candidates.stream().filter(column -> is(column, field) && isReadable(column)));
        Stream<Integer> afterRowNumbers =
                candidates.stream().filter(column -> column == 1 && isRowNumbers(0) && increases(column));
        Stream<Integer> first = candidates.stream().limit(1).filter(this::isReadable);
        Stream<Integer> mentioned =
                candidates.stream().filter(this::mentionsTime).filter(this::isReadable);
        return Stream.of(byHeading, afterRowNumbers, first, headed("time", "t", "date", "day", "week"), mentioned)
                .flatMap(Function.identity())
                .findFirst()
                .orElse(candidates.get(0));
    }

    /**
     * Returns a column together with the year that it belongs to, if the table has one. The column stays alone if its
     * numbers count on from one year or month to the next. So it does within a single year or month, unless the user
     * has asked for a calendar or for another unit.
     */
    private TimeColumns withItsYear(int column) {
        Optional<TimeColumns> combined = combinations()
                .filter(columns -> columns.indices().containsValue(column))
                .findFirst();
        if (combined.isEmpty()) {
            return TimeColumns.single(column);
        }
        CalendarField finest = combined.get().finest();
        if (combined.get().index(finest) != column) {
            return combined.get();
        }
        boolean countsOn = new NumberSteps(combined.get(), table).countOn();
        boolean asked = combined.get().cycles(table) == 1 && options.needsCalendarFor(finest);
        return countsOn && !asked && !Wraparound.wraps(table, column) ? TimeColumns.single(column) : combined.get();
    }

    static int compare(List<Integer> a, List<Integer> b) {
        return Arrays.compare(a.toArray(Integer[]::new), b.toArray(Integer[]::new));
    }

    private Stream<TimeColumns> combinations() {
        Map<CalendarField, Integer> found = new EnumMap<>(CalendarField.class);
        for (int column : candidates) {
            CalendarField.of(heading(column))
                    .filter(field -> table.column(column).stream()
                            .anyMatch(cell ->
                                    CalendarText.part(field, cell.text()).isPresent()))
                    // An ISO year differs from the calendar year around New Year, and is the one that goes with weeks.
                    .filter(field -> !found.containsKey(field)
                            || (found.containsKey(CalendarField.YEAR)
                                    && heading(column).matches("(?i)(iso|mmwr|epi).*")))
                    .ifPresent(field -> found.put(field, column));
        }
        return TimeColumns.COMBINATIONS.stream()
                .filter(found.keySet()::containsAll)
                .map(fields -> new TimeColumns(fields.stream()
                        .collect(Collectors.toMap(field -> field, field -> Objects.requireNonNull(found.get(field))))))
                .filter(columns -> !parts(columns).isEmpty() && isPossible(columns));
    }

    /** Whether the days, if there are any, can be days of the week or month beside them. */
    private boolean isPossible(TimeColumns columns) {
        int days = columns.has(CalendarField.WEEK) ? 7 : columns.has(CalendarField.MONTH) ? 31 : 366;
        return !columns.has(CalendarField.DAY)
                || parts(columns).stream()
                        .map(time -> time.get(time.size() - 1))
                        .allMatch(day -> day >= 1 && day <= days);
    }

    private List<List<Integer>> parts(TimeColumns columns) {
        return table.rows().stream()
                .flatMap(row -> columns.numbers(row).stream())
                .toList();
    }

    private long distinct(TimeColumns columns) {
        return table.rows().stream().map(columns::text).distinct().count();
    }

    private boolean increases(int column) {
        List<String> texts = HeadedTable.texts(table.column(column));
        if (!texts.stream().allMatch(text -> text.matches("-?\\d+([.,]\\d+)?"))) {
            return false;
        }
        double[] values = texts.stream()
                .mapToDouble(text -> Double.parseDouble(text.replace(',', '.')))
                .toArray();
        return IntStream.range(1, values.length).allMatch(i -> values[i] > values[i - 1]);
    }

    private boolean mentionsTime(int column) {
        return Stream.of(CalendarField.values()).anyMatch(field -> field.isMentionedIn(heading(column)))
                || CalendarField.words(heading(column)).stream().anyMatch(OTHER_TIME_WORD.asMatchPredicate());
    }

    /** Whether a column has seasons such as 2017/18, which look like weeks or months. */
    private boolean isSeason(int column) {
        return !mentionsTime(column)
                && table.column(column).stream()
                        .allMatch(cell -> CalendarText.yearAndNumber(cell.text(), false)
                                .filter(time -> time.number() == (time.year() + 1) % 100)
                                .isPresent());
    }

    private boolean isRowNumbers(int column) {
        return ROW_NUMBER_HEADING.matcher(heading(column)).matches();
    }

    private Stream<Integer> headed(String... headings) {
        return Stream.of(headings)
                .map(heading -> HeadedTable.indexOf(table.header(), heading))
                .filter(candidates::contains);
    }

    private boolean is(int column, CalendarField field) {
        return CalendarField.of(heading(column)).equals(Optional.of(field));
    }

    private boolean isReadable(int column) {
        return format(column).isPresent();
    }

    private Optional<TimeFormat> format(int column) {
        return TimeFormat.of(table.header().get(column), table.column(column));
    }

    private String heading(int column) {
        return table.header().get(column).text();
    }
}
