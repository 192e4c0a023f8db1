package dev.horde.simulation.io;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.diagnostics.Span;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/**
 * A parsed CSV file, as a spreadsheet, R or a person saved it. The separator is detected from the text, and may be
 * spaces. Empty rows, empty columns and comments are dropped. Title rows are kept, because only the caller knows what
 * its header looks like.
 */
public final class CsvTable {
    private static final Pattern SEPARATOR_DECLARATION = Pattern.compile("\\A\"?sep=(.)\"?\\n");
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?|[-+]?(?i:inf)");
    private static final Pattern AMBIGUOUS_NUMBER = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");
    private static final Pattern NUMERIC = Pattern.compile("[-+]?[\\d.,][\\d., '’]*([eE][-+]?\\d+)? ?%?|[-+]?(?i:inf)");

    /** What stands for a quoted cell while the separator is detected. */
    private static final String QUOTED = "\"\"";

    private final List<List<ScalarNode>> rows;

    /** The number of cells that each row was written with, counting its trailing empty cells. */
    private final List<Integer> widths;

    private final char separator;
    /**
     * Whether some cell proves that this file's decimal mark is the point. The next field is the same for the comma.
     */
    private final boolean hasDecimalPoints;

    private final boolean hasDecimalCommas;

    private CsvTable(Source source, List<List<ScalarNode>> written, char separator) {
        List<List<ScalarNode>> filled = written.stream()
                .filter(row -> !row.stream().allMatch(ScalarNode::isEmpty))
                .toList();
        if (filled.isEmpty()) {
            throw new InvalidInputException(
                    ErrorCode.TABLE, source.start(), "the table is empty", "save it again as CSV");
        }
        rows = withoutEmptyColumns(
                filled.stream().map(CsvTable::withoutTrailingEmptyCells).toList());
        widths = filled.stream().map(List::size).toList();
        this.separator = separator;
        hasDecimalPoints = provesDecimalMark('.');
        hasDecimalCommas = provesDecimalMark(',');
    }

    public static CsvTable read(Source source) {
        Matcher declared = SEPARATOR_DECLARATION.matcher(source.text());
        int start = declared.find() ? declared.end() : 0;
        char separator = start > 0 ? declared.group(1).charAt(0) : detectSeparator(source.text());
        return new CsvTable(
                source,
                start == 0 && separator == ' ' ? SpacedCells.split(source) : split(source, start, separator),
                separator);
    }

    /**
     * Returns the other reading of a table whose rows look like "1 250". Such rows are taken as one column of numbers
     * with spaces between the thousands, and only the caller can know that it needs several columns.
     */
    public Optional<CsvTable> splitAtSpaces() {
        Source source = rows.get(0).get(0).span().source();
        return rows.get(rows.size() - 1).size() == 1
                        && SpacedCells.judge(firstLines(source.text())) == SpacedCells.Spaces.AMBIGUOUS
                ? Optional.of(new CsvTable(source, SpacedCells.split(source), ' '))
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
        return NUMERIC.matcher(withAsciiMinus(cell)).matches();
    }

    /** Returns the cell rewritten as a number with a decimal point. Its source location stays the same. */
    public ScalarNode number(ScalarNode cell) {
        String text = withAsciiMinus(cell);
        boolean percent = text.endsWith("%");
        text = percent ? text.substring(0, text.length() - 1).strip() : text;
        // If the separator is a semicolon, "1.234" may come from a locale that groups digits with points.
        boolean mayBeGrouped = text.contains(",") || separator == ';';
        if (mayBeGrouped
                && hasDecimalPoints == hasDecimalCommas
                && AMBIGUOUS_NUMBER.matcher(text).matches()) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    cell.span(),
                    cell.describe()
                            + " is ambiguous: its point or comma could be a decimal mark or a thousands separator",
                    "write " + text.replaceAll("[.,]", "") + " or " + text.replace(',', '.') + "0, whichever is meant");
        }
        boolean comma = AMBIGUOUS_NUMBER.matcher(text).matches()
                ? hasDecimalCommas && !hasDecimalPoints
                : decimalMark(text) == ',';
        String group = comma ? "[. '’]" : "[, '’]";
        if (text.matches("[-+]?\\d{1,3}(" + group + "\\d{3})+(" + (comma ? "," : "\\.") + "\\d*)?")) {
            text = text.replaceAll(group, "");
        }
        text = comma ? text.replace(',', '.') : text;
        if (!NUMBER.matcher(text).matches()) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    cell.span(),
                    "expected a number, but found " + cell.describe(),
                    "fill in a number, or remove the row");
        }
        text = text.toLowerCase(Locale.ROOT);
        return new ScalarNode(percent ? "(" + text + ") / 100" : text, cell.span());
    }

    /**
     * Returns a cell such as 1.107 that is read as a decimal, although the whole numbers beside it suggest that its
     * point separates thousands. Spreadsheets save tables with tabs that way in many countries.
     */
    public Optional<ScalarNode> doubtfulDecimal(List<ScalarNode> column) {
        return separator == '\t'
                        && !hasDecimalPoints
                        && !hasDecimalCommas
                        && column.stream().anyMatch(cell -> cell.text().matches("\\d{3}"))
                        && column.stream().noneMatch(cell -> cell.text().matches("\\d{4,}"))
                ? column.stream()
                        .filter(cell -> AMBIGUOUS_NUMBER.matcher(cell.text()).matches())
                        .findFirst()
                : Optional.empty();
    }

    private static String withAsciiMinus(ScalarNode cell) {
        return cell.text().replace('−', '-');
    }

    /** Returns the decimal mark that this text alone implies, or a space if it has no mark. */
    private static char decimalMark(String text) {
        int last = Math.max(text.lastIndexOf('.'), text.lastIndexOf(','));
        if (last < 0) {
            return ' ';
        }
        char mark = text.charAt(last);
        boolean repeated = text.indexOf(mark) < last;
        return repeated == (mark == '.') ? ',' : '.';
    }

    private boolean provesDecimalMark(char mark) {
        return rows.stream()
                .flatMap(List::stream)
                .filter(CsvTable::isNumeric)
                .map(cell -> withAsciiMinus(cell).replace("%", "").strip())
                .anyMatch(text -> !AMBIGUOUS_NUMBER.matcher(text).matches() && decimalMark(text) == mark);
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
        List<String> textLines =
                lines.stream().filter(line -> !NUMERIC.matcher(line).matches()).toList();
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

    private static List<List<ScalarNode>> split(Source source, int start, char separator) {
        CSVFormat format = CSVFormat.DEFAULT
                .builder()
                .setDelimiter(separator)
                .setIgnoreSurroundingSpaces(true)
                .setCommentMarker('#')
                .get();
        String text = source.text();
        List<List<ScalarNode>> rows = new ArrayList<>();
        int at = start;
        int cells = 0;
        try (CSVParser parser = CSVParser.parse(text.substring(start), format)) {
            for (CSVRecord record : parser) {
                at = Math.max(at, start + (int) record.getCharacterPosition());
                while (text.startsWith("#", at) || text.startsWith("\n", at)) {
                    at = text.indexOf('\n', at) + 1;
                }
                cells += record.size();
                InvalidInputException.throwIfPassed(
                        cells, Limits.VALUES, "cells", new Span(source, at, at), "use a smaller table");
                List<ScalarNode> row = new ArrayList<>();
                for (String raw : record) {
                    String cell = raw.strip();
                    int found = cell.contains("\"") ? at : Math.max(at, text.indexOf(cell, at));
                    at = Math.min(text.length(), found + cell.length());
                    row.add(new ScalarNode(cell, new Span(source, found, at)));
                }
                rows.add(row);
            }
        } catch (IOException | UncheckedIOException e) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    new Span(source, at, at),
                    "a quoted cell after this place is not closed, or has text after its closing quote",
                    "close the quote, and double any quote inside a cell");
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
