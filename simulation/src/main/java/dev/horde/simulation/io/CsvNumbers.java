package dev.horde.simulation.io;

import com.fasterxml.jackson.core.io.NumberInput;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import java.util.Locale;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The numbers of one CSV file, with a decimal point or comma, thousands separators, or a percent sign. A cell such as
 * 1,250 is read by the decimal mark that the file's other cells prove. Reading a number makes no object.
 */
final class CsvNumbers {
    /** The decimal marks that some cell of a file proves. */
    record Marks(boolean point, boolean comma) {
        static final Marks NONE = new Marks(false, false);

        /** Adds what a part of a text proves, if it is a number. */
        Marks with(String text, int from, int to) {
            char mark = decimalMark(text, from, to);
            if (mark == NO_MARK
                    || (mark == '.' ? point : comma)
                    || !isNumeric(text, from, to)
                    || isAmbiguous(text, from, endWithoutPercent(text, from, to))) {
                return this;
            }
            return new Marks(point || mark == '.', comma || mark == ',');
        }
    }

    private static final char NO_MARK = ' ';

    /** Up to this many digits, they and their power of ten are exact doubles, so the quotient is correctly rounded. */
    private static final int MAX_EXACT_DIGITS = 15;

    private static final double[] POWERS_OF_TEN = {
        1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14
    };

    private final char separator;
    private final Supplier<Marks> findMarks;
    private @Nullable Marks marks;

    /** The last number that was rewritten with a decimal point and nothing between its digits. */
    private char[] plain = new char[32];

    private int length;

    /** {@code findMarks} searches the file. It is called at most once, and only if a cell is ambiguous. */
    CsvNumbers(char separator, Supplier<Marks> findMarks) {
        this.separator = separator;
        this.findMarks = findMarks;
    }

    /** Returns the value of a part of a text, or NaN if {@link #text} would refuse it or it is too large. */
    double value(String text, int from, int to) {
        double simple = simpleValue(text, from, to);
        if (simple >= 0) {
            return simple;
        }
        int end = endWithoutPercent(text, from, to);
        if (isUndecided(text, from, end) || !rewrite(text, from, end)) {
            return Double.NaN;
        }
        double value = plainValue();
        return end < to ? value / 100 : value;
    }

    /** Whether a cell is a number, but one of two that the file does not decide between. */
    boolean isUndecided(ScalarNode cell) {
        return isUndecided(
                cell.text(), 0, endWithoutPercent(cell.text(), 0, cell.text().length()));
    }

    /** Returns a cell as an expression with a decimal point. Throws if it is not a number, or is ambiguous. */
    String text(ScalarNode cell) {
        String text = cell.text();
        int end = endWithoutPercent(text, 0, text.length());
        if (isUndecided(cell)) {
            throw undecided(cell);
        }
        if (!rewrite(text, 0, end)) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    cell.span(),
                    "expected a number, but found " + cell.describe(),
                    SweepCalendar.hintForDate(cell).orElse("fill in a number, or remove the row"));
        }
        String number = new String(plain, 0, length).toLowerCase(Locale.ROOT);
        return end < text.length() ? "(" + number + ") / 100" : number;
    }

    static InvalidInputException undecided(ScalarNode cell) {
        String number = cell.text().replace("%", "").strip().replace('−', '-');
        return new InvalidInputException(
                ErrorCode.TABLE,
                cell.span(),
                cell.describe() + " is ambiguous: its point or comma could be a decimal mark or a thousands separator",
                "write " + number.replaceAll("[.,]", "") + " or " + number.replace(',', '.') + "0, whichever is meant");
    }

    /** Whether the file has tabs and proves no decimal mark. Many countries' spreadsheets then write 1107 as 1.107. */
    boolean mayGroupWithPoints() {
        return separator == '\t' && !marks().point && !marks().comma;
    }

    /** Whether a part of a text looks like a number, however its digits are grouped. */
    static boolean isNumeric(String text, int from, int to) {
        int at = afterSign(text, from, to);
        if (isInfinity(text, at, to)) {
            return true;
        }
        if (at == to || !(isDigit(text.charAt(at)) || isMark(text.charAt(at)))) {
            return false;
        }
        while (at < to && (isDigit(text.charAt(at)) || isMark(text.charAt(at)) || isSpacer(text.charAt(at)))) {
            at++;
        }
        at = afterExponent(text, at, to);
        at += at < to && text.charAt(at) == ' ' ? 1 : 0;
        return at == to || (at == to - 1 && text.charAt(at) == '%');
    }

    /** Whether a part of a text is like 1,250 or 1.250, in which the mark may also separate the thousands. */
    static boolean isAmbiguous(String text, int from, int to) {
        int mark = to - 4;
        if (mark <= from || !isMark(text.charAt(mark))) {
            return false;
        }
        int start = afterSign(text, from, to);
        return mark > start
                && mark - start <= 3
                && text.charAt(start) != '0'
                && afterDigits(text, start, to) == mark
                && afterDigits(text, mark + 1, to) == to;
    }

    /** If the separator is a semicolon, 1.250 may come from a locale that groups digits with points. */
    private boolean isUndecided(String text, int from, int to) {
        return isAmbiguous(text, from, to)
                && (separator == ';' || text.charAt(to - 4) == ',')
                && marks().point == marks().comma;
    }

    private Marks marks() {
        if (marks == null) {
            marks = findMarks.get();
        }
        return marks;
    }

    /** Puts a part of a text into {@link #plain}, and returns whether it is a number. */
    private boolean rewrite(String text, int from, int to) {
        boolean hasComma =
                isAmbiguous(text, from, to) ? marks().comma && !marks().point : decimalMark(text, from, to) == ',';
        char mark = hasComma ? ',' : '.';
        int start = afterSign(text, from, to);
        int wholeEnd = afterDigits(text, start, to);
        boolean isGrouped = false;
        if (wholeEnd > start && wholeEnd - start <= 3) {
            while (wholeEnd < to
                    && separatesThousands(text.charAt(wholeEnd), mark)
                    && afterDigits(text, wholeEnd + 1, to) == wholeEnd + 4) {
                wholeEnd += 4;
                isGrouped = true;
            }
        }
        int end = wholeEnd < to && text.charAt(wholeEnd) == mark ? afterDigits(text, wholeEnd + 1, to) : wholeEnd;
        boolean hasDigits = wholeEnd > start || end > wholeEnd + 1;
        if (hasDigits ? (isGrouped ? end : afterExponent(text, end, to)) < to : !isInfinity(text, start, to)) {
            return false;
        }
        if (plain.length < to - from) {
            plain = new char[to - from];
        }
        length = 0;
        for (int i = from; i < to; i++) {
            char next = text.charAt(i);
            if (!separatesThousands(next, mark)) {
                plain[length++] = next == mark ? '.' : next == '−' ? '-' : next;
            }
        }
        return true;
    }

    private double plainValue() {
        if (plain[length - 1] == 'f' || plain[length - 1] == 'F') {
            return plain[0] == '-' ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        }
        double value = NumberInput.parseDouble(plain, 0, length, true);
        return Double.isFinite(value) ? value : Double.NaN;
    }

    /**
     * Returns the value of a few digits with at most a point that cannot separate thousands, and otherwise -1. This is
     * the fast path of Clinger (1990), "How to read floating point numbers accurately".
     */
    private static double simpleValue(String text, int from, int to) {
        if (to - from > MAX_EXACT_DIGITS) {
            return -1;
        }
        long mantissa = 0;
        int point = to;
        for (int at = from; at < to; at++) {
            int digit = text.charAt(at) - '0';
            if (digit >= 0 && digit <= 9) {
                mantissa = 10 * mantissa + digit;
            } else if (digit == '.' - '0' && point == to && (mantissa == 0 || to - at != 4)) {
                point = at;
            } else {
                return -1;
            }
        }
        return point == from ? -1 : (double) mantissa / POWERS_OF_TEN[point == to ? 0 : to - point - 1];
    }

    /** Returns the decimal mark that a part of a text alone implies. A mark that is repeated separates thousands. */
    private static char decimalMark(String text, int from, int to) {
        int last = to - 1;
        while (last >= from && !isMark(text.charAt(last))) {
            last--;
        }
        if (last < from) {
            return NO_MARK;
        }
        char mark = text.charAt(last);
        boolean repeated = text.indexOf(mark, from) < last;
        return repeated == (mark == '.') ? ',' : '.';
    }

    private static int endWithoutPercent(String text, int from, int to) {
        if (to == from || text.charAt(to - 1) != '%') {
            return to;
        }
        int end = to - 1;
        while (end > from && Character.isWhitespace(text.charAt(end - 1))) {
            end--;
        }
        return end;
    }

    private static int afterSign(String text, int from, int to) {
        char first = from < to ? text.charAt(from) : ' ';
        return first == '-' || first == '+' || first == '−' ? from + 1 : from;
    }

    static int afterDigits(String text, int from, int to) {
        int at = from;
        while (at < to && isDigit(text.charAt(at))) {
            at++;
        }
        return at;
    }

    private static int afterExponent(String text, int from, int to) {
        if (from == to || (text.charAt(from) != 'e' && text.charAt(from) != 'E')) {
            return from;
        }
        int start = afterSign(text, from + 1, to);
        int end = afterDigits(text, start, to);
        return end > start ? end : from;
    }

    private static boolean isInfinity(String text, int from, int to) {
        return to - from == 3
                && (text.charAt(from) == 'i' || text.charAt(from) == 'I')
                && text.regionMatches(true, from + 1, "nf", 0, 2);
    }

    private static boolean separatesThousands(char character, char decimalMark) {
        return isSpacer(character) || (isMark(character) && character != decimalMark);
    }

    private static boolean isDigit(char character) {
        return character >= '0' && character <= '9';
    }

    private static boolean isMark(char character) {
        return character == '.' || character == ',';
    }

    private static boolean isSpacer(char character) {
        return character == ' ' || character == '\'' || character == '’';
    }
}
