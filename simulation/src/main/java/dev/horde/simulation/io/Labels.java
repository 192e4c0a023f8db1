package dev.horde.simulation.io;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Pattern;

/** Brings labels that programs write in different ways into one form. */
public final class Labels {
    /** R writes 100000 as 1e+05. */
    private static final Pattern SCIENTIFIC = Pattern.compile("[1-9]([.]\\d{1,9})?[eE][+][01]\\d");

    private Labels() {}

    /** Ignores case, the kind of dash, and how a whole number is written. Zeros at the start count. */
    public static String normalise(String label) {
        if (label.indexOf('+') > 0 && SCIENTIFIC.matcher(label).matches()) {
            return new BigDecimal(label).toPlainString();
        }
        int mark = 0;
        while (mark < label.length() && isDigit(label.charAt(mark))) {
            mark++;
        }
        int end = mark + 1;
        while (end < label.length() && label.charAt(end) == '0') {
            end++;
        }
        boolean isWhole = mark > 0
                && end > mark + 1
                && end == label.length()
                && (label.charAt(mark) == '.' || label.charAt(mark) == ',');
        return isWhole
                ? label.substring(0, mark)
                : label.toLowerCase(Locale.ROOT).replace('–', '-');
    }

    /** Returns a form that is the same for labels that were probably meant to be one, such as 06, 6 and 6.0. */
    public static String withoutLeadingZeros(String label) {
        String text = normalise(label);
        int start = 0;
        while (start + 1 < text.length() && text.charAt(start) == '0' && isDigit(text.charAt(start + 1))) {
            start++;
        }
        return text.substring(start);
    }

    private static boolean isDigit(char character) {
        return character >= '0' && character <= '9';
    }
}
