package dev.horde.simulation.language;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.io.ScalarNode;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds text that is shaped like a date, which would otherwise be read as a subtraction or a division. It is refused if
 * it is a date with a full year or has a leading zero. Other such text is ambiguous, and is read as arithmetic.
 */
public final class DateLiterals {
    private static final String DASH = "[-−–]";
    private static final String SEPARATOR = "[-−–/]";
    private static final String YEAR = "(?:1[89]|2[01])\\d\\d";
    private static final String MONTH = "(?:0?[1-9]|1[0-2])";
    private static final String DAY = "(?:0?[1-9]|[12]\\d|3[01])";
    private static final String END = "(?!\\d|\\.\\d|[eE][-+]?\\d)";

    /** Looks ahead for a leading zero in one of the next three numbers. */
    private static final String PADDED = "(?=(?:\\d+[-−–/.]){0,2}0\\d)";

    private static final Pattern DATE = anyOf(
            Stream.of(DASH, "/", "\\.")
                    .map(by -> String.join(
                            "|",
                            YEAR + by + MONTH + by + DAY,
                            dayAndMonth(by) + by + YEAR,
                            PADDED + "\\d{4}" + by + DAY + by + DAY,
                            PADDED + DAY + by + DAY + by + "\\d\\d"))
                    .collect(Collectors.joining("|")),
            YEAR + SEPARATOR + "0[1-9]",
            "0[1-9]" + SEPARATOR + YEAR,
            "0[1-9]" + SEPARATOR + DAY,
            DAY + SEPARATOR + "0[1-9]",
            YEAR + DASH + "W\\d\\d");

    /** In a sweep with a calendar, a year and a month are never meant as a difference. */
    private static final Pattern DATE_OR_MONTH = anyOf(DATE.pattern(), YEAR + DASH + "1[0-2]");

    private static final Pattern AMBIGUOUS = anyOf(
            "\\d{4}" + DASH + "\\d\\d" + DASH + "\\d\\d",
            dayAndMonth(DASH) + DASH + "\\d\\d",
            dayAndMonth("/") + "/\\d\\d",
            YEAR + SEPARATOR + MONTH,
            MONTH + SEPARATOR + YEAR,
            dayAndMonth("/"),
            "(?=\\d\\d\\D\\d\\d)" + dayAndMonth(DASH));

    /**
     * Times that are commonly written as fractions: one part, halves to quarters, months of a year, hours and minutes.
     */
    private static final Pattern FRACTION =
            Pattern.compile("1/\\d\\d?|\\d/[234]|(?:\\d|1[01])/12|\\d+/(?:24|24/60|7/52)");

    private DateLiterals() {}

    private static String dayAndMonth(String separator) {
        return "(?:" + DAY + separator + MONTH + "|" + MONTH + separator + DAY + ")";
    }

    private static Pattern anyOf(String... forms) {
        return Pattern.compile("(?:" + String.join("|", forms) + ")" + END);
    }

    /** Throws if a date starts at this position of an expression. */
    static void refuseAt(ScalarNode source, int at) {
        Matcher date = (source.calendar() == null ? DATE : DATE_OR_MONTH)
                .matcher(source.text())
                .region(at, source.text().length());
        if (date.lookingAt()) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    source.spanOf(at, date.end()),
                    "'" + date.group() + "' looks like a date, but "
                            + (source.calendar() == null
                                    ? "the sweep has no calendar"
                                    : "is not a whole day in the form year-month-day"),
                    (source.calendar() == null
                                    ? "start the sweep at a date, as in 'time: {start: 2026-11-01, ...}', or write the time as a number"
                                    : "write it like 2026-11-01")
                            + "; if arithmetic is meant, put spaces around the operators");
        }
    }

    /** Whether any part of a text could be a date as well as arithmetic. */
    public static boolean hasAmbiguous(String text) {
        return AMBIGUOUS.matcher(text).find();
    }

    /** Returns the text that starts at this position, if it could be a date as well as arithmetic. */
    public static Optional<String> ambiguousAt(String text, int at) {
        Matcher date = AMBIGUOUS.matcher(text).region(at, text.length());
        return date.lookingAt() && !FRACTION.matcher(date.group()).matches()
                ? Optional.of(date.group())
                : Optional.empty();
    }
}
