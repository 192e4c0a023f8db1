package dev.horde.simulation.io;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.diagnostics.Span;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A cursor over the rows of a CSV text, with quotes as in RFC 4180, or as R writes them between spaces. It skips
 * comments and empty rows. A cell is a range of the text without its quotes and surrounding spaces, so reading a row
 * makes no object.
 */
final class CsvScanner {
    /** The separator that stands for any run of spaces and tabs. */
    static final char SPACES = ' ';

    private static final Pattern ESCAPED_QUOTE = Pattern.compile("[\\\\\"]\"");

    /** A cell of the row in which tibbles and data.tables print the types of their columns. */
    private static final Pattern COLUMN_TYPE = Pattern.compile("<(?!NA>)\\w+>");

    private static final int MAX_PLAIN_ROW_LENGTH = 256;

    private final Source source;
    private final String text;
    private final char separator;
    private final int[] columnEnds;

    /** A copy of the text from windowStart up to windowEnd. */
    private final char[] window = new char[4 * MAX_PLAIN_ROW_LENGTH];

    private int windowStart;
    private int windowEnd;

    private int at;
    private int rowStart;
    private boolean hasHadRow;
    private boolean followsEmptyRow;
    /** For each number of cells, where the first comment after a row starts that would have that many. */
    private final Map<Integer, Integer> commentsByWidth = new HashMap<>();

    private int width;
    private int size;
    private int[] from = new int[16];
    private int[] to = new int[16];
    private boolean[] hasEscapes = new boolean[16];

    CsvScanner(Source source, int start, char separator) {
        this(source, start, separator, new int[0]);
    }

    /** If {@code columnEnds} is not empty, the words that end in the same column of a printed table are one cell. */
    CsvScanner(Source source, int start, char separator, int[] columnEnds) {
        this.source = source;
        this.separator = separator;
        this.columnEnds = columnEnds;
        text = source.text();
        at = start;
    }

    /** Returns a scanner of the same text whose first row is the one that starts at this offset. */
    CsvScanner startingAt(int start) {
        return new CsvScanner(source, start, separator, columnEnds);
    }

    /** Moves to the next row, and returns false if there is none. */
    boolean next() {
        followsEmptyRow = false;
        while (at < text.length()) {
            rowStart = at;
            width = 0;
            size = 0;
            if (separator == SPACES) {
                scanWords();
            } else if (text.charAt(at) == '#') {
                skipComment();
            } else if (!scanPlainCells()) {
                scanCells();
            }
            if (size > 0 && !(separator == SPACES && isRowOfTypes())) {
                hasHadRow = true;
                return true;
            }
            followsEmptyRow = true;
        }
        return false;
    }

    private void skipComment() {
        int end = lineEnd(at);
        int cells = 1;
        for (int i = at; i < end; i++) {
            cells += text.charAt(i) == separator ? 1 : 0;
        }
        if (hasHadRow) {
            commentsByWidth.putIfAbsent(cells, at);
        }
        at = end + 1;
    }

    /** Where the first comment so far starts that has the shape of a row with this many cells. */
    Optional<Integer> firstRowInComment(int cells) {
        return Optional.ofNullable(commentsByWidth.get(cells));
    }

    Source source() {
        return source;
    }

    char separator() {
        return separator;
    }

    /** Whether a row keeps its empty cells in place. Words that stand in no columns do not. */
    boolean keepsEmptyCells() {
        return separator != SPACES || columnEnds.length > 0;
    }

    int rowStart() {
        return rowStart;
    }

    /** The offset at which the search for the next row starts. */
    int rowEnd() {
        return Math.min(at, text.length());
    }

    boolean followsEmptyRow() {
        return followsEmptyRow;
    }

    /** The number of cells that the row was written with. */
    int width() {
        return width;
    }

    /** The number of cells without the empty ones at the end. */
    int size() {
        return size;
    }

    /** Where a cell starts in the text. A cell beyond the end of the row is empty. */
    int from(int column) {
        return column < width ? from[column] : to[width - 1];
    }

    int to(int column) {
        return to[Math.min(column, width - 1)];
    }

    boolean isEmpty(int column) {
        return from(column) == to(column);
    }

    /** Whether a cell has escaped quotes, so that its range of the text is not its {@link #text}. */
    boolean hasEscapes(int column) {
        return column < width && hasEscapes[column];
    }

    boolean equalsIgnoreCase(int column, String word) {
        return hasEscapes(column)
                ? text(column).equalsIgnoreCase(word)
                : to(column) - from(column) == word.length()
                        && text.regionMatches(true, from(column), word, 0, word.length());
    }

    String text(int column) {
        String written = text.substring(from(column), to(column));
        if (!hasEscapes(column)) {
            return written;
        }
        return separator == SPACES ? ESCAPED_QUOTE.matcher(written).replaceAll("\"") : written.replace("\"\"", "\"");
    }

    ScalarNode cell(int column) {
        return new ScalarNode(text(column), new Span(source, from(column), to(column)));
    }

    /** Returns all the cells that the row was written with. */
    List<ScalarNode> cells() {
        List<ScalarNode> cells = new ArrayList<>(width);
        for (int column = 0; column < width; column++) {
            cells.add(cell(column));
        }
        return cells;
    }

    /**
     * Scans a row in one pass over a copy of its characters, which is several times as quick before the JIT compiler has
     * optimised {@code charAt}. Returns false, with no cell added, if the row is long, or has a quote, a space or a
     * character beyond ASCII.
     */
    private boolean scanPlainCells() {
        if (at >= windowEnd - MAX_PLAIN_ROW_LENGTH && windowEnd < text.length()) {
            windowStart = at;
            windowEnd = Math.min(text.length(), at + window.length);
            text.getChars(windowStart, windowEnd, window, 0);
        }
        int cells = 0;
        int start = at;
        int filled = 0;
        for (int end = at; end < windowEnd && cells < from.length; end++) {
            char next = window[end - windowStart];
            if (next == separator || next == '\n') {
                from[cells] = start;
                to[cells] = end;
                hasEscapes[cells++] = false;
                filled = start < end ? cells : filled;
                start = end + 1;
                if (next == '\n') {
                    width = cells;
                    size = filled;
                    at = start;
                    return true;
                }
            } else if (next <= '"' || next > '~') {
                break;
            }
        }
        return false;
    }

    private void scanCells() {
        int end = at;
        do {
            int start = skipSpaces(width == 0 ? end : end + 1);
            if (start < text.length() && text.charAt(start) == '"') {
                end = skipSpaces(scanQuoted(start, text.length()));
                if (!endsCell(end)) {
                    throw unclosedQuote(start);
                }
            } else {
                end = start;
                while (!endsCell(end)) {
                    end++;
                }
                add(start, end, false);
            }
        } while (end < text.length() && text.charAt(end) == separator);
        at = end + 1;
    }

    private boolean endsCell(int offset) {
        if (offset == text.length()) {
            return true;
        }
        char next = text.charAt(offset);
        return next == separator || next == '\n';
    }

    private int skipSpaces(int start) {
        int end = start;
        while (!endsCell(end) && isSpace(text.charAt(end))) {
            end++;
        }
        return end;
    }

    /** Adds the cell that starts with a double quote, and returns the offset after its closing quote. */
    private int scanQuoted(int start, int limit) {
        boolean escaped = false;
        for (int i = start + 1; i < limit; i++) {
            char next = text.charAt(i);
            if (next == '"' && (i + 1 == limit || text.charAt(i + 1) != '"')) {
                add(start + 1, i, escaped);
                return i + 1;
            }
            if (next == '"' || (next == '\\' && separator == SPACES)) {
                escaped = true;
                i++;
            }
        }
        throw unclosedQuote(start);
    }

    private void scanWords() {
        int lineEnd = lineEnd(at);
        int start = at;
        while (start < lineEnd && (text.charAt(start) != '#' || text.startsWith("#N/A", start))) {
            start = isSpace(text.charAt(start)) ? start + 1 : scanWord(start, lineEnd);
        }
        if (columnEnds.length > 0 && width > 0) {
            joinWordsByColumn();
        }
        at = lineEnd + 1;
    }

    /** Adds a word, which may be in single or double quotes, and returns the offset after it. */
    private int scanWord(int start, int lineEnd) {
        if (text.charAt(start) == '"') {
            int end = scanQuoted(start, lineEnd);
            if (wordEnd(end, lineEnd) > end) {
                throw unclosedQuote(start);
            }
            return end;
        }
        if (text.charAt(start) == '\'') {
            int close = start + 1;
            while (close < lineEnd && text.charAt(close) != '\'') {
                close++;
            }
            if (close < lineEnd && wordEnd(close, lineEnd) == close + 1) {
                add(start + 1, close, false);
                return close + 1;
            }
        }
        int end = wordEnd(start, lineEnd);
        add(start, end, false);
        return end;
    }

    private int wordEnd(int start, int lineEnd) {
        int end = start;
        while (end < lineEnd && !isSpace(text.charAt(end))) {
            end++;
        }
        return end;
    }

    /** Words beyond the last column make one more cell. */
    private void joinWordsByColumn() {
        int words = width;
        int[] starts = Arrays.copyOf(from, words);
        int[] ends = Arrays.copyOf(to, words);
        width = 0;
        size = 0;
        for (int word = 0; word < words; ) {
            int start = starts[word];
            int end = start;
            while (word < words && (width == columnEnds.length || ends[word] - rowStart <= columnEnds[width])) {
                end = ends[word++];
            }
            add(start, end, false);
        }
    }

    private boolean isRowOfTypes() {
        for (int column = 0; column < size; column++) {
            if (!isEmpty(column)
                    && (text.charAt(from[column]) != '<'
                            || !COLUMN_TYPE.matcher(text(column)).matches())) {
                return false;
            }
        }
        return true;
    }

    private void add(int start, int end, boolean escaped) {
        if (width == from.length) {
            from = Arrays.copyOf(from, 2 * width);
            to = Arrays.copyOf(to, 2 * width);
            hasEscapes = Arrays.copyOf(hasEscapes, 2 * width);
        }
        int first = start;
        int last = end;
        while (first < last && isSpace(text.charAt(first))) {
            first++;
        }
        while (first < last && isSpace(text.charAt(last - 1))) {
            last--;
        }
        from[width] = first;
        to[width] = last;
        hasEscapes[width++] = escaped;
        size = first < last ? width : size;
    }

    private static boolean isSpace(char character) {
        return character <= ' ' || (character > '~' && Character.isWhitespace(character));
    }

    private int lineEnd(int start) {
        int end = text.indexOf('\n', start);
        return end < 0 ? text.length() : end;
    }

    private InvalidInputException unclosedQuote(int start) {
        return new InvalidInputException(
                ErrorCode.TABLE,
                new Span(source, start, start + 1),
                "this quoted cell is not closed, or has text after its closing quote",
                "close the quote, and double any quote inside a cell");
    }
}
