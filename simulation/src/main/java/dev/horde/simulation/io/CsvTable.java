package dev.horde.simulation.io;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A parsed CSV file, as a spreadsheet, R or a person saved it. The separator is detected from the text, and may be
 * spaces. Empty rows, empty columns and comments are dropped. Title rows are kept, because only the caller knows what
 * its header looks like.
 */
public final class CsvTable {
    public static final String ROW_NAMES_NOTE =
            "the header is one cell short, so the first column is taken as row names";

    private static final Pattern SEPARATOR_DECLARATION = Pattern.compile("\\A\"?sep=(.)\"?\\n");

    /** The X is the CDC's mark for a value that was not reported, and the colon is Eurostat's. */
    private static final Pattern MISSING_VALUE =
            Pattern.compile("(?i)|#?n/?a|<na>|nan|null|none|missing|[-–—.?:x]|\\.\\.");

    private static final List<String> TOTALS = List.of("total", "totals", "grand total", "grand totals", "sum");

    /** What stands for a quoted cell while the separator is detected. */
    private static final String QUOTED = "\"\"";

    private final List<List<ScalarNode>> rows;

    /** The number of cells that each row was written with, counting its trailing empty cells. */
    private final List<Integer> widths;

    private final char separator;
    private final CsvNumbers numbers;

    CsvTable(Source source, List<List<ScalarNode>> written, char separator) {
        if (written.isEmpty()) {
            throw empty(source);
        }
        rows = withoutEmptyColumns(
                written.stream().map(CsvTable::withoutTrailingEmptyCells).toList());
        widths = written.stream().map(List::size).toList();
        this.separator = separator;
        numbers = new CsvNumbers(separator, this::findMarks);
    }

    public static CsvTable read(Source source) {
        int start = firstRowStart(source.text());
        char separator = separator(source.text());
        return new CsvTable(
                source,
                split(
                        separator == CsvScanner.SPACES
                                ? SpacedCells.scanner(source, start, Integer.MAX_VALUE)
                                : new CsvScanner(source, start, separator),
                        Integer.MAX_VALUE),
                separator);
    }

    /** Returns the offset after the line {@code sep=;}, or 0 if the text does not start with one. */
    static int firstRowStart(String text) {
        Matcher declared = SEPARATOR_DECLARATION.matcher(text);
        return declared.lookingAt() ? declared.end() : 0;
    }

    static char separator(String text) {
        Matcher declared = SEPARATOR_DECLARATION.matcher(text);
        return declared.lookingAt() ? declared.group(1).charAt(0) : detectSeparator(text);
    }

    static InvalidInputException empty(Source source) {
        return new InvalidInputException(ErrorCode.TABLE, source.start(), "the table is empty", "save it again as CSV");
    }

    /**
     * Returns the other reading of a table whose rows look like "1 250". Such rows are taken as one column of numbers
     * with spaces between the thousands, and only the caller can know that it needs several columns.
     */
    public Optional<CsvTable> splitAtSpaces() {
        Source source = rows.get(0).get(0).span().source();
        return rows.get(rows.size() - 1).size() == 1
                        && SpacedCells.judge(firstLines(source.text())) == SpacedCells.Spaces.AMBIGUOUS
                ? Optional.of(new CsvTable(
                        source,
                        split(SpacedCells.scanner(source, 0, Integer.MAX_VALUE), Integer.MAX_VALUE),
                        CsvScanner.SPACES))
                : Optional.empty();
    }

    /**
     * Returns a row as the headings of the rows below it. R writes no heading for its row names, so that the header is
     * one cell short. It then gets an empty first heading, which is what other programs write.
     */
    public List<ScalarNode> headings(int index) {
        List<ScalarNode> header = rows.get(index);
        List<List<ScalarNode>> below = rows.subList(index + 1, rows.size());
        // With commas, the extra cell could be the decimals of a number, unless R's quotes show otherwise.
        boolean hasRowNames = !below.isEmpty()
                && !header.get(0).isEmpty()
                && widths.get(index) == header.size()
                && widths.stream().skip(index + 1L).allMatch(width -> width == header.size() + 1)
                && below.stream().anyMatch(row -> row.size() > header.size())
                && below.stream().map(row -> row.get(0).text()).distinct().count() == below.size()
                && (separator != ','
                        || (isQuoted(header.get(0)) && isQuoted(below.get(0).get(0))));
        return hasRowNames
                ? Stream.concat(Stream.of(new ScalarNode("", header.get(0).span())), header.stream())
                        .toList()
                : header;
    }

    static boolean isQuoted(ScalarNode cell) {
        String text = cell.span().source().text();
        return text.startsWith("\"", cell.span().from() - 1)
                || text.startsWith("'", cell.span().from() - 1);
    }

    /** The rows, without their trailing empty cells. */
    public List<List<ScalarNode>> rows() {
        return rows;
    }

    public static boolean isNumeric(ScalarNode cell) {
        return CsvNumbers.isNumeric(cell.text(), 0, cell.text().length());
    }

    /** Whether a cell is empty, or has a mark such as NA for a value that is not known. */
    public static boolean isMissing(ScalarNode cell) {
        return MISSING_VALUE.matcher(cell.text()).matches();
    }

    /** Whether a part of a text is the label of a row of totals. */
    public static boolean isTotal(String text, int from, int to) {
        int length = to > from && text.charAt(to - 1) == ':' ? to - from - 1 : to - from;
        for (String total : TOTALS) {
            if (total.length() == length && text.regionMatches(true, from, total, 0, length)) {
                return true;
            }
        }
        return false;
    }

    public static String describeSkippedTotals(int rows) {
        return "a row of totals is skipped" + (rows > 1 ? ", as are " + (rows - 1) + " more" : "");
    }

    /** Returns the cell rewritten as a number with a decimal point. Its source location stays the same. */
    public ScalarNode number(ScalarNode cell) {
        return new ScalarNode(numbers.text(cell), cell.span());
    }

    /** Returns the first of a column's {@link DoubtfulDecimals}. */
    public Optional<ScalarNode> doubtfulDecimal(List<ScalarNode> column) {
        DoubtfulDecimals decimals = new DoubtfulDecimals();
        column.stream()
                .filter(cell -> !cell.isEmpty())
                .forEach(cell -> decimals.add(
                        cell.span().source(), cell.span().from(), cell.span().to()));
        return decimals.find(numbers);
    }

    private CsvNumbers.Marks findMarks() {
        CsvNumbers.Marks marks = CsvNumbers.Marks.NONE;
        for (List<ScalarNode> row : rows) {
            for (ScalarNode cell : row) {
                marks = marks.with(cell.text(), 0, cell.text().length());
            }
        }
        return marks;
    }

    /**
     * Detects the separator. A tab, semicolon or bar that is on at least half of the lines is chosen, and commas may
     * then be decimal marks.
     */
    private static char detectSeparator(String text) {
        List<String> masked = firstLines(text);
        List<String> lines =
                masked.stream().map(line -> line.replace(QUOTED, "").strip()).toList();
        for (char candidate : new char[] {'\t', ';', '|'}) {
            if (2 * lines.stream().filter(line -> line.indexOf(candidate) >= 0).count() >= Math.max(1, lines.size())) {
                return candidate;
            }
        }
        if (SpacedCells.judge(masked) == SpacedCells.Spaces.SEPARATE_CELLS) {
            return ' ';
        }
        // Numbers like "0,5" under a heading without a comma are a single column.
        List<String> textLines = lines.stream()
                .filter(line -> !CsvNumbers.isNumeric(line, 0, line.length()))
                .toList();
        boolean oneColumn = !textLines.isEmpty()
                && !textLines.get(textLines.size() - 1).contains(",")
                && lines.stream()
                        .filter(line -> !textLines.contains(line))
                        .allMatch(line -> line.matches("[^,]*(,\\d[^,]*)?"));
        return oneColumn ? '\t' : ',';
    }

    /** Returns the lines from which the separator is detected. */
    private static List<String> firstLines(String text) {
        return text.lines()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .limit(200)
                .map(line -> line.replaceAll("\"[^\"]*\"", QUOTED))
                .toList();
    }

    /** Returns a scanner's first rows, with all the cells that they were written with. */
    static List<List<ScalarNode>> split(CsvScanner scanner, int maxRows) {
        List<List<ScalarNode>> rows = new ArrayList<>();
        int cells = 0;
        while (rows.size() < maxRows && scanner.next()) {
            cells += scanner.width();
            InvalidInputException.throwIfPassed(
                    cells, Limits.VALUES, "cells", scanner.cell(0).span(), "use a smaller table");
            rows.add(scanner.cells());
        }
        return rows;
    }

    private static List<ScalarNode> withoutTrailingEmptyCells(List<ScalarNode> row) {
        int size = row.size();
        while (row.get(size - 1).isEmpty()) {
            size--;
        }
        return row.subList(0, size);
    }

    /** Drops the empty columns to the left of the table. A first column that holds only a title counts as empty. */
    private static List<List<ScalarNode>> withoutEmptyColumns(List<List<ScalarNode>> rows) {
        int margin = rows.stream()
                .filter(row -> row.size() > 1)
                .mapToInt(
                        row -> (int) row.stream().takeWhile(ScalarNode::isEmpty).count())
                .min()
                .orElse(0);
        return rows.stream()
                .map(row -> row.size() > margin ? row.subList(margin, row.size()) : row)
                .toList();
    }
}
