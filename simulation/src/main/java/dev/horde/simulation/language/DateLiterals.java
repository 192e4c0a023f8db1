package dev.horde.simulation.language;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds text that is shaped like a date, which would otherwise be read as a subtraction or a division. */
public final class DateLiterals {
    private static final String DASH = "[-−–]";
    private static final String YEAR = "(?:1[89]|2[01])\\d\\d";
    private static final String MONTH = "(?:0[1-9]|1[0-2])";
    private static final String DAY = "(?:0[1-9]|[12]\\d|3[01])";
    private static final String DAY_OR_MONTH = "(?:0?[1-9]|[12]\\d|3[01])";

    private static final Pattern DATE = Pattern.compile("(?:"
            + String.join(
                    "|",
                    "\\d{4}" + DASH + MONTH + DASH + DAY,
                    YEAR + DASH + "\\d\\d" + DASH + "\\d\\d",
                    YEAR + "([-−–/.])(?:0?[1-9]|1[0-2])\\1" + DAY_OR_MONTH,
                    DAY_OR_MONTH + "([-−–/.])" + DAY_OR_MONTH + "\\2" + YEAR,
                    // With a short year, or without a day, only a leading zero shows that it is no arithmetic.
                    "(?=0|\\d\\d?\\D0)" + DAY_OR_MONTH + "([-−–/.])" + DAY_OR_MONTH + "\\3\\d\\d",
                    YEAR + DASH + "0[1-9]",
                    YEAR + DASH + "W\\d\\d")
            + ")(?!\\d|\\.\\d|[eE][-+]?\\d)");

    private static final Pattern WITH_SHORT_YEAR =
            Pattern.compile(DAY_OR_MONTH + "([-/])" + DAY_OR_MONTH + "\\1\\d\\d|" + YEAR + "-" + MONTH);

    private DateLiterals() {}

    /** Throws if a date starts at this position of an expression. */
    static void refuseAt(ScalarNode source, int at) {
        Matcher date = DATE.matcher(source.text()).region(at, source.text().length());
        if (date.lookingAt()) {
            throw refusal(date.group(), source.spanOf(at, date.end()));
        }
    }

    /** Throws if a value that must be a time is a date. Here {@code 3/23/20} is one too, though 1/7/24 can be a rate. */
    public static void refuseAsTime(Node time) {
        if (time instanceof ScalarNode text
                && WITH_SHORT_YEAR.matcher(text.text()).matches()) {
            throw refusal(text.text(), text.span());
        }
    }

    private static InvalidInputException refusal(String text, Span span) {
        return new InvalidInputException(
                ErrorCode.BAD_VALUE,
                span,
                "'" + text + "' looks like a date, but the sweep has no calendar",
                "write the time since the model's start as a number; if arithmetic is meant, put spaces around the operators");
    }
}
