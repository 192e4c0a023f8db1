package dev.horde.simulation.io;

import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.diagnostics.Span;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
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

    private static final Pattern NUMBER = Pattern.compile("[-+−]?(\\d+[.,]?\\d*|\\.\\d+)([eE][-+]?\\d+)?%?");
    private static final Pattern GROUPED_NUMBER = Pattern.compile("[-+−]?\\d{1,3}( \\d{3})++([.,]\\d*)?|\\S+ %");
    private static final Pattern MATRIX_INDEX = Pattern.compile("\\[\\d+,]|\\[,\\d+]");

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

    /**
     * Returns a scanner of the words from an offset on. If the first rows stand in columns under headings, as in a
     * printed table, it groups the words by those columns, so that a cell may be empty or have a space in it.
     */
    static CsvScanner scanner(Source source, int start, int rowsJudged) {
        CsvScanner words = new CsvScanner(source, start, CsvScanner.SPACES);
        return columnEnds(CsvTable.split(words.startingAt(start), rowsJudged))
                .map(ends -> new CsvScanner(source, start, CsvScanner.SPACES, ends))
                // Two numbers in one cell show that the columns only happen to line up.
                .filter(aligned -> CsvTable.split(aligned.startingAt(start), rowsJudged).stream()
                        .flatMap(List::stream)
                        .noneMatch(cell -> cell.text().contains(" ") && CsvTable.isNumeric(cell)))
                .orElse(words);
    }

    /** Returns where in its line each column ends, or nothing if the words do not stand in columns under headings. */
    private static Optional<int[]> columnEnds(List<List<ScalarNode>> rows) {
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
        return Optional.of(ends.stream().mapToInt(Integer::intValue).toArray());
    }

    private static int lineStart(List<ScalarNode> row) {
        Span first = row.get(0).span();
        return first.source().text().lastIndexOf('\n', first.from() - 1) + 1;
    }
}
