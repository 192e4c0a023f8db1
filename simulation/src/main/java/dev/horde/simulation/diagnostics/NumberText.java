package dev.horde.simulation.diagnostics;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;

/** Formats numbers as text that is the same in every locale and on every Java version. */
public final class NumberText {
    private static final double MAX_PLAIN_MAGNITUDE = 1e15;
    private static final int MIN_PLAIN_EXPONENT = -5;

    private NumberText() {}

    /** Returns the shortest text that parses to the same number. NaN means "no value" and becomes empty text. */
    public static String exact(double value) {
        if (Double.isNaN(value)) {
            return "";
        }
        if (Double.isInfinite(value)) {
            return value > 0 ? "inf" : "-inf";
        }
        if (value == Math.rint(value) && Math.abs(value) < MAX_PLAIN_MAGNITUDE) {
            return Long.toString((long) value);
        }
        String text = NumberOutput.toString(value, true);
        int exponentAt = text.indexOf('E');
        if (exponentAt < 0) {
            return text;
        }
        int exponent = Integer.parseInt(text, exponentAt + 1, text.length(), 10);
        if (exponent >= MIN_PLAIN_EXPONENT && Math.abs(value) < MAX_PLAIN_MAGNITUDE) {
            return new BigDecimal(text).stripTrailingZeros().toPlainString();
        }
        return text.substring(0, text.startsWith(".0E", exponentAt - 2) ? exponentAt - 2 : exponentAt) + "e" + exponent;
    }

    /** Formats a number for display, with at most this many significant digits. */
    public static String rounded(double value, int digits) {
        return exact(Double.isFinite(value) ? round(value, digits) : value);
    }

    /** Formats a number for display, with at most this many decimal places. */
    public static String fixed(double value, int places) {
        return exact(
                Double.isFinite(value)
                        ? new BigDecimal(value)
                                .setScale(places, RoundingMode.HALF_EVEN)
                                .doubleValue()
                        : value);
    }

    public static double round(double value, int digits) {
        return new BigDecimal(value).round(new MathContext(digits)).doubleValue();
    }

    /** Formats a count for display, with thousands separators: 1,000,000. */
    public static String grouped(double count) {
        return Math.abs(count) < MAX_PLAIN_MAGNITUDE ? String.format(Locale.ROOT, "%,.0f", count) : rounded(count, 3);
    }

    /** Formats a count with its noun: "1 member", "20,000 members". */
    public static String counted(double count, String noun) {
        return grouped(count) + " " + noun + (count == 1 ? "" : "s");
    }
}
