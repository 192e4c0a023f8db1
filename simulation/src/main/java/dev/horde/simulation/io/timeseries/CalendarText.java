package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.diagnostics.NumberText;
import java.time.YearMonth;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parses the cells that name a week, a month, or one part of a date. */
final class CalendarText {
    /** A week, and the day in it, from 1, if the text has one. */
    record WeekDate(WeekNumbering.Week week, OptionalInt day) {}

    private static final String YEAR = "(?<year>[12]\\d{3})";
    private static final String WEEK = "(?<week>\\d{1,2})";
    private static final String WEEK_MARK = "(?:w|wk|week|kw|cw|ew|woche|s|se|semaine|semana|v|uke|uge)\\.? ?";
    private static final String BETWEEN = "[-/_., ]{0,3}";
    private static final Pattern WEEK_DATE = pattern(YEAR + "-?W(?<week>\\d{2})-?(?<day>[1-7])");
    private static final List<Pattern> MARKED_WEEKS =
            List.of(pattern(YEAR + BETWEEN + WEEK_MARK + WEEK), pattern(WEEK_MARK + WEEK + "[-/_., ]{1,3}" + YEAR));
    private static final List<Pattern> UNMARKED =
            List.of(pattern(YEAR + "[-/_ ]" + WEEK), pattern(WEEK + "[-/_ ]" + YEAR));
    private static final List<Pattern> NUMBERS =
            List.of(pattern(YEAR + "\\.?(?<week>\\d{2})(?:\\.0)?"), pattern(WEEK + "\\." + YEAR));
    private static final List<Pattern> MARKED_MONTHS = List.of(
            pattern(YEAR + "-?M(?<month>\\d{1,2})"),
            pattern(YEAR + BETWEEN + "(?<month>\\p{L}{3,})\\.?"),
            pattern("(?<month>\\p{L}{3,})" + BETWEEN + YEAR));
    private static final Pattern SHORT_MONTH = pattern("(?<month>\\p{L}{3,})\\.?[-/ ']{1,2}(?<year>\\d{2})");
    private static final Pattern WHOLE_NUMBER = pattern("(\\d{1,4})(?:[.,]0)?");
    private static final Pattern EXPONENT_FORM = pattern("\\d\\.\\d+e\\+?0*[0-3]");
    private static final Pattern WEEK_NUMBER = pattern(WEEK_MARK + "(\\d{1,2})");
    private static final Pattern DAY_NUMBER = pattern("(?:d|day|tag|jour)[ _]?(\\d{1,4})");

    private CalendarText() {}

    private static Pattern pattern(String regex) {
        return Pattern.compile(regex, Pattern.CASE_INSENSITIVE);
    }

    /** Parses 2024-W40 and its like. */
    static Optional<WeekDate> markedWeek(String text) {
        Matcher withDay = WEEK_DATE.matcher(text);
        return withDay.matches()
                ? Optional.of(new WeekDate(week(withDay), OptionalInt.of(Integer.parseInt(withDay.group("day")))))
                : match(MARKED_WEEKS, text).map(found -> new WeekDate(week(found), OptionalInt.empty()));
    }

    /**
     * Parses a year and a number that could be a week or a month, such as 2024-10.
     *
     * @param evenNumbers whether to accept forms such as 202410, which could be plain numbers
     */
    static Optional<WeekNumbering.Week> yearAndNumber(String text, boolean evenNumbers) {
        return match(UNMARKED, text)
                .or(() -> evenNumbers ? match(NUMBERS, text) : Optional.empty())
                .map(CalendarText::week);
    }

    /** Parses "Oct 2024", 2024M10 and their like. */
    static Optional<YearMonth> markedMonth(String text) {
        return match(MARKED_MONTHS, text)
                .flatMap(found -> month(
                        Integer.parseInt(found.group("year")),
                        DateParser.month(found.group("month").toLowerCase(Locale.ROOT))));
    }

    /** Parses Sep-23, as spreadsheets write a month. It could also be a day that has no year. */
    static Optional<YearMonth> shortMonth(String text) {
        return match(List.of(SHORT_MONTH), text)
                .flatMap(found -> month(
                        DateParser.year(found.group("year")),
                        DateParser.month(found.group("month").toLowerCase(Locale.ROOT))));
    }

    static Optional<YearMonth> month(int year, int month) {
        return month >= 1 && month <= 12 ? Optional.of(YearMonth.of(year, month)) : Optional.empty();
    }

    /** Parses a cell that has only one field: 40 or "W40" for a week, and 10 or "Oct" for a month. */
    static Optional<Integer> part(CalendarField field, String text) {
        if (EXPONENT_FORM.matcher(text).matches()) {
            return part(field, NumberText.exact(Double.parseDouble(text)));
        }
        Optional<Integer> number = match(
                        switch (field) {
                            case WEEK -> List.of(WHOLE_NUMBER, WEEK_NUMBER);
                            case DAY -> List.of(WHOLE_NUMBER, DAY_NUMBER);
                            default -> List.of(WHOLE_NUMBER);
                        },
                        text)
                .map(found -> Integer.valueOf(found.group(1)));
        if (field == CalendarField.MONTH && text.matches("\\p{L}+\\.?")) {
            return Optional.of(DateParser.month(text.replace(".", "").toLowerCase(Locale.ROOT)))
                    .filter(month -> month > 0);
        }
        return number.filter(value -> field != CalendarField.YEAR || value >= 1000);
    }

    private static WeekNumbering.Week week(Matcher found) {
        return new WeekNumbering.Week(Integer.parseInt(found.group("year")), Integer.parseInt(found.group("week")));
    }

    private static Optional<Matcher> match(List<Pattern> patterns, String text) {
        return patterns.stream()
                .map(pattern -> pattern.matcher(text))
                .filter(Matcher::matches)
                .findFirst();
    }
}
