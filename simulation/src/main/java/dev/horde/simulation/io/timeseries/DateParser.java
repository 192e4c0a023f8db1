package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.io.ScalarNode;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.Month;
import java.time.format.TextStyle;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Parses dates in common formats. A whole column is parsed at once, because one date may reveal the order of day and
 * month for all of them.
 */
public final class DateParser {
    /** Whether the day or the month comes first, when both are numbers and the year is last. */
    public enum Order {
        DMY,
        MDY
    }

    private enum OrderSource {
        GIVEN,
        GUESSED
    }

    private static final Pattern TIME_OF_DAY =
            Pattern.compile("(?i)[T ]+\\d{1,2}:\\d{2}(:\\d{2}(\\.\\d+)?)? ?([ap]m)? ?(Z|UTC|[-+]\\d{2}:?\\d{2})?$");
    private static final Pattern WORD = Pattern.compile("\\d{1,8}|\\p{L}+");
    private static final Pattern FILLER =
            Pattern.compile("st|nd|rd|th|of|de|er|(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|[年月日년월일]");
    static final List<String> LANGUAGES = List.of("en", "de", "fr", "es", "it", "pt", "nl", "nb", "sv", "da");

    /** Day 0 of the serial date numbers that spreadsheets use. */
    public static final LocalDate SERIAL_EPOCH = LocalDate.of(1899, 12, 30);

    /** As in spreadsheets, a two-digit year below this is in the 2000s. */
    private static final int PIVOT_YEAR = 30;

    private DateParser() {}

    public static LocalDate read(ScalarNode text) {
        return read(List.of(text), Optional.empty()).get(0);
    }

    /**
     * Parses a column of dates. Unless the order is given, throws if reading the day first and reading the month first
     * are both valid and produce different dates.
     */
    public static List<LocalDate> read(List<ScalarNode> column, Optional<Order> given) {
        OrderSource source = given.isPresent() ? OrderSource.GIVEN : OrderSource.GUESSED;
        Map<Order, List<Optional<LocalDate>>> datesByOrder = new EnumMap<>(Order.class);
        for (Order order : given.map(List::of).orElse(List.of(Order.values()))) {
            datesByOrder.put(
                    order,
                    column.stream()
                            .map(cell -> parse(cell.text(), order, source))
                            .toList());
        }
        List<List<Optional<LocalDate>>> validParses = datesByOrder.values().stream()
                .filter(dates -> dates.stream().allMatch(Optional::isPresent))
                .distinct()
                .toList();
        if (validParses.isEmpty()) {
            int furthest = datesByOrder.values().stream()
                    .mapToInt(dates -> dates.indexOf(Optional.<LocalDate>empty()))
                    .max()
                    .orElseThrow();
            ScalarNode cell = column.get(furthest);
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    cell.span(),
                    cell.describe()
                            + (isDate(cell.text())
                                    ? " has day and month in a different order from the other dates"
                                    : " is not a date"),
                    "write it as year-month-day, like 1978-01-22");
        }
        if (validParses.size() > 1) {
            int first = IntStream.range(0, column.size())
                    .filter(i ->
                            !validParses.get(0).get(i).equals(validParses.get(1).get(i)))
                    .findFirst()
                    .orElseThrow();
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    column.get(first).span(),
                    "the date " + column.get(first).describe() + " is ambiguous: it could be "
                            + validParses.get(0).get(first).orElseThrow() + " or "
                            + validParses.get(1).get(first).orElseThrow(),
                    "write dates as year-month-day, or for observations give --date-order dmy or mdy");
        }
        return validParses.get(0).stream().map(Optional::orElseThrow).toList();
    }

    /** Whether the text is this date in some order of day and month. */
    static boolean canBe(String text, LocalDate date) {
        return Stream.of(Order.values())
                .anyMatch(order -> parse(text, order, OrderSource.GIVEN).equals(Optional.of(date)));
    }

    /** Whether the text is a date in some order of day and month. */
    static boolean isDate(String text) {
        return Stream.of(Order.values())
                .anyMatch(order -> parse(text, order, OrderSource.GIVEN).isPresent());
    }

    private static Optional<LocalDate> parse(String text, Order order, OrderSource source) {
        String date = TIME_OF_DAY.matcher(text).replaceFirst("");
        if (date.matches("\\d{5}")) {
            return Optional.of(SERIAL_EPOCH.plusDays(Integer.parseInt(date)));
        }
        List<String> words = WORD.matcher(date.replaceFirst("^(\\d{4})(\\d{2})(\\d{2})$", "$1-$2-$3")
                        .toLowerCase(Locale.ROOT))
                .results()
                .map(MatchResult::group)
                .filter(word -> !FILLER.matcher(word).matches())
                .toList();
        if (words.size() != 3) {
            return Optional.empty();
        }
        if (words.get(0).matches("\\d{4}")) {
            return date(words.get(0), words.get(1), words.get(2));
        }
        // No country writes the month first in a date that is separated by points.
        boolean dayFirst = !isNumber(words.get(1))
                || (isNumber(words.get(0))
                        && (order == Order.DMY || (date.contains(".") && source == OrderSource.GUESSED)));
        return date(words.get(2), words.get(dayFirst ? 1 : 0), words.get(dayFirst ? 0 : 1));
    }

    private static Optional<LocalDate> date(String year, String month, String day) {
        if (!year.matches("\\d{2}|\\d{4}") || !isNumber(day)) {
            return Optional.empty();
        }
        try {
            return Optional.of(LocalDate.of(year(year), month(month), Integer.parseInt(day)));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    /** Returns the year that two or four digits stand for. */
    static int year(String digits) {
        int number = Integer.parseInt(digits);
        return number + (digits.length() == 4 ? 0 : number < PIVOT_YEAR ? 2000 : 1900);
    }

    /** Returns the month's number, or 0 if the word is not the start of exactly one month's name. */
    static int month(String word) {
        if (isNumber(word)) {
            return Integer.parseInt(word);
        }
        for (String language : LANGUAGES) {
            Locale locale = Locale.forLanguageTag(language);
            List<Month> named = Stream.of(Month.values())
                    .filter(month -> word.length() >= 3
                            && month.getDisplayName(TextStyle.FULL, locale)
                                    .toLowerCase(Locale.ROOT)
                                    .startsWith(word))
                    .toList();
            if (named.size() == 1) {
                return named.get(0).getValue();
            }
        }
        return 0;
    }

    private static boolean isNumber(String word) {
        return word.matches("\\d+");
    }
}
