package dev.horde.simulation.io;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.diagnostics.Span;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Recognises and splits a table with spaces between its cells, as R's write.table and print produce it. */
final class SpacedCells {
    /** What a text says about its spaces. In "1 250", a space may separate either two cells or the thousands. */
    enum Spaces {
        SEPARATE_CELLS,
        AMBIGUOUS,
        INSIDE_CELLS
    }

    private static final Pattern CELL =
            Pattern.compile("\"((?:[^\"\\\\]++|\\\\.|\"\")*+)\"(?!\\S)|'([^']*+)'(?!\\S)|(#(?!N/A).*)|\\S+");
    private static final Pattern NUMBER = Pattern.compile("[-+−]?(\\d+[.,]?\\d*|\\.\\d+)([eE][-+]?\\d+)?%?");
    private static final Pattern GROUPED_NUMBER = Pattern.compile("[-+−]?\\d{1,3}( \\d{3})++([.,]\\d*)?|\\S+ %");
    private static final Pattern MATRIX_INDEX = Pattern.compile("\\[\\d+,]|\\[,\\d+]");

    /** A cell of the row in which tibbles and data.tables print the types of their columns. */
    private static final Pattern COLUMN_TYPE = Pattern.compile("<(?!NA>)\\w+>");

    private SpacedCells() {}

    /** Judges the first lines of a text, whose quoted cells have been emptied. */
    static Spaces judge(List<String> lines) {
        int spaced = 0;
        int allNumbers = 0;
        int grouped = 0;
        int unspaced = 0;
        boolean separatingComma = false;
        boolean decimalComma = false;
        for (String whole : lines) {
            String line = whole.replaceFirst("(^|\\s)#(?!N/A).*", "").strip();
            List<String> words = List.of(line.split("\\s+"));
            long numbers = words.stream().filter(NUMBER.asMatchPredicate()).count();
            if (words.stream().anyMatch(SpacedCells::hasSeparatingComma)) {
                separatingComma = true;
                unspaced += Stream.of(line.split("\\s*,\\s*")).anyMatch(NUMBER.asMatchPredicate()) ? 1 : 0;
            } else if (GROUPED_NUMBER.matcher(line).matches()) {
                grouped++;
            } else if (numbers > 0) {
                decimalComma |= words.stream().anyMatch(word -> word.matches(".*\\d,\\d.*"));
                unspaced += words.size() == 1 ? 1 : 0;
                spaced += words.size() > 1 ? 1 : 0;
                allNumbers += words.size() > 1 && numbers == words.size() ? 1 : 0;
            }
        }
        // A title or a footnote may have a number in it, so a few lines of the other kind decide nothing.
        if ((separatingComma && decimalComma) || spaced + grouped <= 2 * unspaced) {
            return Spaces.INSIDE_CELLS;
        }
        return grouped > 0 && allNumbers == 0 ? Spaces.AMBIGUOUS : Spaces.SEPARATE_CELLS;
    }

    private static boolean hasSeparatingComma(String word) {
        return word.contains(",")
                && (word.endsWith(",") || !NUMBER.matcher(word).matches())
                && !MATRIX_INDEX.matcher(word).matches();
    }

    static List<List<ScalarNode>> split(Source source) {
        List<List<ScalarNode>> rows = new ArrayList<>();
        String text = source.text();
        Matcher cell = CELL.matcher(text);
        int cells = 0;
        for (int from = 0, to; from < text.length(); from = to + 1) {
            to = text.indexOf('\n', from) < 0 ? text.length() : text.indexOf('\n', from);
            List<ScalarNode> row = new ArrayList<>();
            for (cell.region(from, to); cell.find() && cell.group(3) == null; ) {
                row.add(read(cell, source));
                InvalidInputException.throwIfPassed(
                        ++cells, Limits.VALUES, "cells", row.get(0).span(), "use a smaller table");
            }
            if (!row.stream().map(ScalarNode::text).allMatch(COLUMN_TYPE.asMatchPredicate())) {
                rows.add(row);
            }
        }
        return byAlignment(rows).orElse(rows);
    }

    private static ScalarNode read(Matcher cell, Source source) {
        int quote = cell.group(1) != null ? 1 : cell.group(2) != null ? 2 : 0;
        Span span = new Span(source, cell.start(quote), cell.end(quote));
        if (quote == 0 && cell.group().startsWith("\"")) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    span,
                    "this quoted cell is not closed, or has text after its closing quote",
                    "close the quote, and double any quote inside a cell");
        }
        return new ScalarNode(
                quote == 1 ? cell.group(1).replaceAll("[\\\\\"]\"", "\"").strip() : cell.group(quote), span);
    }

    /**
     * Regroups the words of a printed table by the columns in which they stand, so that a cell may be empty or have a
     * space in it. Returns nothing if the words do not stand in columns under headings.
     */
    private static Optional<List<List<ScalarNode>>> byAlignment(List<List<ScalarNode>> rows) {
        BitSet filled = new BitSet();
        for (List<ScalarNode> row : rows) {
            int line = lineStart(row);
            row.forEach(
                    word -> filled.set(word.span().from() - line, word.span().to() - line));
        }
        if (rows.size() < 2 || rows.stream().flatMap(List::stream).anyMatch(CsvTable::isQuoted)) {
            return Optional.empty();
        }
        // Columns are aligned on the right, so each ends with its heading. Row names have none.
        List<ScalarNode> header = rows.get(0);
        int line = lineStart(header);
        List<Integer> ends = new ArrayList<>();
        int rowNamesEnd = filled.nextClearBit(Math.max(0, filled.nextSetBit(0)));
        if (rowNamesEnd < header.get(0).span().from() - line) {
            ends.add(rowNamesEnd);
        }
        int headed = ends.size();
        header.stream()
                .map(word -> word.span().to() - line)
                .filter(end -> !filled.get(end))
                .forEach(ends::add);
        if (ends.size() < headed + header.size() || ends.get(ends.size() - 1) < filled.length()) {
            return Optional.empty();
        }
        List<List<ScalarNode>> aligned = new ArrayList<>();
        for (List<ScalarNode> row : rows) {
            List<ScalarNode> cells = cut(row, ends);
            // Two numbers in one cell show that the columns only happen to line up.
            if (cells.stream().anyMatch(cell -> cell.text().contains(" ") && CsvTable.isNumeric(cell))) {
                return Optional.empty();
            }
            aligned.add(cells);
        }
        return Optional.of(aligned);
    }

    private static List<ScalarNode> cut(List<ScalarNode> row, List<Integer> ends) {
        Source source = row.get(0).span().source();
        int line = lineStart(row);
        List<ScalarNode> cells = new ArrayList<>();
        int next = 0;
        for (int column = 0; column < ends.size() && next < row.size(); column++) {
            int from = row.get(next).span().from();
            int to = from;
            while (next < row.size() && row.get(next).span().to() - line <= ends.get(column)) {
                to = row.get(next++).span().to();
            }
            cells.add(new ScalarNode(source.text().substring(from, to), new Span(source, from, to)));
        }
        return cells;
    }

    private static int lineStart(List<ScalarNode> row) {
        Span first = row.get(0).span();
        return first.source().text().lastIndexOf('\n', first.from() - 1) + 1;
    }
}
