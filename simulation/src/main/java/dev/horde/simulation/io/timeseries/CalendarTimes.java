package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.io.ScalarNode;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads dates, weeks and months as times, whether they are in one column or in several. */
final class CalendarTimes {
    /** The days from {@code first} until before {@code next}. The two are equal for a date, which is an instant. */
    private record Days(LocalDate first, LocalDate next) {
        static Days of(LocalDate date) {
            return new Days(date, date);
        }

        static Days of(YearMonth month) {
            return new Days(month.atDay(1), month.plusMonths(1).atDay(1));
        }
    }

    private final HeadedTable table;
    private final Predicate<List<ScalarNode>> hasValues;
    private final TimeColumns columns;
    private final TimeOptions options;
    private final List<String> remarks = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();

    CalendarTimes(HeadedTable table, Predicate<List<ScalarNode>> hasValues, TimeColumns columns, TimeOptions options) {
        this.table = table;
        this.hasValues = hasValues;
        this.columns = columns;
        this.options = options.forDates(table.header().get(0).span());
    }

    RowTimes fromOneColumn(TimeFormat format, TimeSeriesTable.Placement placement) {
        if (format == TimeFormat.WEEK) {
            return weeks(row -> week(columns.text(row)));
        }
        if (format == TimeFormat.MONTH) {
            return months(row -> month(columns.text(row)));
        }
        int column = columns.index(CalendarField.TIME);
        boolean counts = placement == TimeSeriesTable.Placement.END;
        Optional<Integer> ends = counts ? PeriodColumns.ends(table.filter(hasValues), column) : Optional.empty();
        HeadedTable dated = table.filter(hasValues.or(row -> Stream.concat(Stream.of(column), ends.stream())
                .allMatch(own -> DateParser.isDate(HeadedTable.cell(row, own).text()))));
        List<ScalarNode> cells = new ArrayList<>(dated.column(column));
        ends.ifPresent(end -> cells.addAll(dated.column(end)));
        List<LocalDate> dates = DateParser.read(cells, options.order());
        int count = dated.rows().size();
        List<LocalDate> starts = dates.subList(0, count);
        List<LocalDate> nexts = !counts
                ? starts
                : ends.map(end -> afterEnds(starts, dates.subList(count, 2 * count), dated, end))
                        .orElseGet(() -> afterStarts(starts, column));
        IdentityHashMap<List<ScalarNode>, Days> byRow = new IdentityHashMap<>();
        IntStream.range(0, count).forEach(i -> byRow.put(dated.rows().get(i), new Days(starts.get(i), nexts.get(i))));
        return convert(row -> Optional.ofNullable(byRow.get(row)), "a date", Optional.empty())
                .withStarts(!nexts.equals(starts));
    }

    /** Returns the day after each row's period. An end is its last day, unless ends are the next rows' starts. */
    private List<LocalDate> afterEnds(List<LocalDate> starts, List<LocalDate> ends, HeadedTable dated, int column) {
        PeriodStarts periods = new PeriodStarts(starts, "");
        long meeting = IntStream.range(0, starts.size())
                .filter(i -> periods.isNext(starts.get(i), ends.get(i)))
                .count();
        int lastDay = 2 * meeting >= starts.size() ? 0 : 1;
        for (int i = 0; i < starts.size(); i++) {
            if (!ends.get(i).plusDays(lastDay).isAfter(starts.get(i))) {
                throw HeadedTable.invalid(
                        dated.column(column).get(i), "this period does not end after it starts", "correct its dates");
            }
        }
        remarks.add("each row counts from that date until the " + (lastDay == 1 ? "end" : "start")
                + " of the day under " + table.describe(column) + ", unless 'over' gives a length");
        return ends.stream().map(end -> end.plusDays(lastDay)).toList();
    }

    /** Returns the day after each row's period, which is its own date unless the heading says that this is a start. */
    private List<LocalDate> afterStarts(List<LocalDate> dates, int column) {
        String heading = table.header().get(column).text();
        PeriodStarts periods = new PeriodStarts(dates, heading);
        if (!PeriodStarts.isPlainStart(heading)) {
            Optional<Integer> starts = PeriodColumns.starts(table.filter(hasValues), column);
            if (starts.isPresent()) {
                warnings.add("the dates under " + table.describe(starts.get()) + " are not used, and each row is taken"
                        + " to count up to the start of the day under " + table.describe(column) + "; to count from"
                        + " them, name their column with 'time' and check 'time_zero'; if not, remove that column");
            } else if (periods.mayBeStarts()
                    || periods.lookLikeStarts(
                            HeadedTable.texts(table.header()), options.zero().isPresent())) {
                warnings.add("the dates under " + table.describe(column) + " look like the first days of their"
                        + " periods, but each row is taken to count up to its date; if it counts from its date, change"
                        + " the heading to 'start_date' and write 'time: start_date'");
            }
            return dates;
        }
        remarks.add("as the heading says, each date starts its row's period, which lasts " + periods.describeLength()
                + " unless 'over' gives a length");
        if (periods.areUneven()) {
            warnings.add("the dates under " + table.describe(column) + " are unevenly spaced, and each period is taken"
                    + " to last until the next row; if rows are missing, give the length with 'over', or add a column"
                    + " 'end_date'");
        }
        return dates.stream().map(periods::after).toList();
    }

    RowTimes fromParts() {
        if (options.columns().isEmpty() && new NumberSteps(columns, table.filter(hasValues)).riseWithAGap()) {
            warnings.add("the numbers under " + table.describe(columns.index(columns.finest())) + " never start again,"
                    + " but the time is taken from " + columns.describe(table) + ", which leaves a long gap; if they"
                    + " count on, name their column alone with 'time'; if not, write " + columns.asKey(table));
        }
        if (columns.has(CalendarField.WEEK)) {
            return weeks(row -> columns.numbers(row)
                    .map(time -> new CalendarText.WeekDate(
                            new WeekNumbering.Week(time.get(0), time.get(1)),
                            time.size() > 2 ? OptionalInt.of(time.get(2)) : OptionalInt.empty())));
        }
        if (!columns.has(CalendarField.DAY)) {
            return months(row -> columns.numbers(row).flatMap(time -> CalendarText.month(time.get(0), time.get(1))));
        }
        return convert(
                row -> columns.numbers(row).flatMap(CalendarTimes::date).map(Days::of), "a date", Optional.empty());
    }

    private static Optional<LocalDate> date(List<Integer> time) {
        try {
            return Optional.of(
                    time.size() == 2
                            ? LocalDate.ofYearDay(time.get(0), time.get(1))
                            : LocalDate.of(time.get(0), time.get(1), time.get(2)));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    private static Optional<CalendarText.WeekDate> week(String text) {
        return CalendarText.markedWeek(text)
                .or(() -> CalendarText.yearAndNumber(text, true)
                        .map(week -> new CalendarText.WeekDate(week, OptionalInt.empty())));
    }

    private static Optional<YearMonth> month(String text) {
        return CalendarText.markedMonth(text)
                .or(() -> CalendarText.shortMonth(text))
                .or(() -> CalendarText.yearAndNumber(text, true)
                        .flatMap(month -> CalendarText.month(month.year(), month.number())));
    }

    private RowTimes months(Function<List<ScalarNode>, Optional<YearMonth>> month) {
        remarks.add("each row is a calendar month");
        return convert(row -> month.apply(row).map(Days::of), "a month of a year", Optional.empty());
    }

    private RowTimes weeks(Function<List<ScalarNode>, Optional<CalendarText.WeekDate>> parse) {
        List<List<ScalarNode>> rows =
                table.filter(hasValues.and(row -> parse.apply(row).isPresent())).rows();
        List<WeekNumbering.Week> weeks =
                rows.stream().map(row -> parse.apply(row).orElseThrow().week()).toList();
        WeekNumbering.Choice choice = options.weeks()
                .map(given -> new WeekNumbering.Choice(given, "as 'weeks' says"))
                .orElseGet(() ->
                        WeekNumbering.infer(Set.copyOf(weeks), String.join(" ", HeadedTable.texts(table.header()))));
        WeekNumbering numbering = choice.numbering();
        String other = "'weeks: " + numbering.other().name().toLowerCase(Locale.ROOT) + "'";
        for (int i = 0; i < weeks.size(); i++) {
            WeekNumbering.Week week = weeks.get(i);
            ScalarNode cell = lastCell(rows.get(i));
            if (numbering.start(week).isEmpty()) {
                throw HeadedTable.invalid(
                        cell,
                        week.year() + " has no week " + week.number() + " in " + numbering.description()
                                + ", and those are taken " + choice.reason(),
                        numbering.other().start(week).isPresent()
                                        && options.weeks().isPresent()
                                ? "write " + other
                                : "give each week the year in which most of its days lie, or use a column of dates");
            }
            if (i > 0 && i + 1 < weeks.size() && hasCalendarYear(weeks.get(i - 1), week, weeks.get(i + 1))) {
                throw HeadedTable.invalid(
                        cell,
                        "week " + week.number() + " of " + week.year() + " is a year away from the rows around it",
                        "give each week the year in which most of its days lie");
            }
        }
        if (options.weeks().isEmpty()) {
            UnusedDates.againstNumbering(new HeadedTable(table.header(), rows), weeks, numbering)
                    .ifPresent(warnings::add);
        }
        remarks.add("the weeks are taken as " + numbering.description() + ", " + choice.reason()
                + (options.weeks().isPresent() || choice.reason().endsWith("a week 53")
                        ? ""
                        : " (" + other + " changes this)"));
        return convert(
                row -> parse.apply(row).flatMap(date -> days(date, numbering)),
                "a week of a year",
                Optional.of(numbering));
    }

    /** Whether a week around New Year has the year of its first or last day, where its own year is the other. */
    private static boolean hasCalendarYear(
            WeekNumbering.Week before, WeekNumbering.Week week, WeekNumbering.Week after) {
        boolean acrossNewYear = after.year() == before.year() + 1 && before.number() >= 51 && after.number() <= 2;
        return acrossNewYear
                && (week.year() == before.year()
                        ? week.number() == 1
                        : week.year() == after.year() && week.number() >= 52);
    }

    private static Optional<Days> days(CalendarText.WeekDate date, WeekNumbering numbering) {
        return numbering
                .start(date.week())
                .filter(start -> date.day().stream().allMatch(day -> day >= 1 && day <= 7))
                .map(start -> date.day().isPresent()
                        ? Days.of(start.plusDays(date.day().getAsInt() - 1L))
                        : new Days(start, start.plusWeeks(1)));
    }

    private RowTimes convert(
            Function<List<ScalarNode>, Optional<Days>> parse, String expected, Optional<WeekNumbering> numbering) {
        List<Optional<Days>> days = table.rows().stream().map(parse).toList();
        List<LocalDate> withValues = new ArrayList<>();
        for (int i = 0; i < days.size(); i++) {
            List<ScalarNode> row = table.rows().get(i);
            if (hasValues.test(row)) {
                withValues.add(days.get(i)
                        .orElseThrow(() -> HeadedTable.invalid(
                                lastCell(row),
                                "'" + columns.text(row) + "' is not " + expected,
                                "write it like the other rows, or remove the row"))
                        .first);
            }
        }
        LocalDate origin = options.zero().map(text -> zero(text, numbering)).orElse(Collections.min(withValues));
        CalendarUnit unit = options.unit().orElse(CalendarUnit.DAY);
        if (goesBackAYear(withValues)) {
            warnings.add("the rows are in order, except that they go back by almost a year, and they are taken by their"
                    + " dates; if a year stands for a season, give each row its own year");
        }
        return new RowTimes(
                days.stream()
                        .map(row -> row.map(own ->
                                new RowTimes.Interval(unit.between(origin, own.first), unit.between(origin, own.next))))
                        .toList(),
                options.zero().isPresent(),
                false,
                Optional.of(origin),
                remarks,
                warnings);
    }

    /** Whether the dates would be in order if the year changed at New Year. */
    private static boolean goesBackAYear(List<LocalDate> dates) {
        List<Long> steps = IntStream.range(1, dates.size())
                .mapToObj(i -> ChronoUnit.DAYS.between(dates.get(i - 1), dates.get(i)))
                .toList();
        int direction = 2 * steps.stream().filter(step -> step > 0).count() >= steps.size() ? 1 : -1;
        List<Long> back = steps.stream()
                .map(step -> -direction * step)
                .filter(step -> step > 0)
                .toList();
        return Set.copyOf(dates).size() == dates.size()
                && !back.isEmpty()
                && back.stream().allMatch(step -> step > 300 && step < 366);
    }

    /** Returns the first day of the date, week, month or year that stands for time 0. */
    private LocalDate zero(ScalarNode zero, Optional<WeekNumbering> tableWeeks) {
        String text = zero.text();
        WeekNumbering numbering = tableWeeks.or(options::weeks).orElse(WeekNumbering.ISO);
        return (tableWeeks.isPresent() ? week(text) : CalendarText.markedWeek(text))
                .flatMap(week -> days(week, numbering))
                .map(Days::first)
                .or(() -> month(text).map(month -> month.atDay(1)))
                .or(() -> CalendarText.part(CalendarField.YEAR, text).map(year -> LocalDate.of(year, 1, 1)))
                .orElseGet(() -> DateParser.read(zero));
    }

    private ScalarNode lastCell(List<ScalarNode> row) {
        return columns.cells(row).get(columns.indices().size() - 1);
    }
}
