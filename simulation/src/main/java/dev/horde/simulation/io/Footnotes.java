package dev.horde.simulation.io;

import java.util.List;

/**
 * Recognises the notes below a long table. They start with a row that looks like a note, and no row that looks like
 * data follows.
 */
final class Footnotes {
    private static final List<String> OPENINGS = List.of("source", "note", "data source", "footnote", "quelle");
    private static final String SIGNS = "*†‡©";

    /** A padded row whose only cell has this many words is a sentence, and not a label that lacks its value. */
    private static final int MIN_SENTENCE_WORDS = 5;

    private final int firstColumn;
    private final int columns;

    /** A row that looks like data starts here, so no note starts before it. */
    private int dataStart;

    Footnotes(TableHeader header) {
        columns = header.headings().size();
        int first = 0;
        while (header.headings().get(first).isEmpty()) {
            first++;
        }
        firstColumn = first;
    }

    /** Whether the notes start at the scanner's row. */
    boolean startAt(CsvScanner row) {
        if (row.rowStart() < dataStart || !isNote(row)) {
            return false;
        }
        CsvScanner below = row.startingAt(row.rowEnd());
        while (below.next()) {
            if (!isMarked(below) && !hasOnlyFirstCell(below) && !isRagged(below)) {
                dataStart = below.rowStart();
                return false;
            }
        }
        return true;
    }

    /** Whether a row starts like "Source: ..." or "* ...". */
    static boolean isMarked(CsvScanner row) {
        int column = 0;
        while (row.isEmpty(column)) {
            column++;
        }
        String text = row.source().text();
        int from = row.from(column);
        char first = text.charAt(from);
        if (first >= '0' && first <= '9') {
            return false;
        }
        int to = row.to(column);
        if (SIGNS.indexOf(first) >= 0) {
            return to - from > 1 || row.separator() == CsvScanner.SPACES;
        }
        int colon = from;
        while (colon < to && text.charAt(colon) != ':') {
            colon++;
        }
        if (colon < to) {
            for (String opening : OPENINGS) {
                if (colon - from <= opening.length() + 2
                        && text.regionMatches(true, from, opening, 0, opening.length())) {
                    return true;
                }
            }
        }
        return false;
    }

    private boolean isNote(CsvScanner row) {
        if (isMarked(row)) {
            return true;
        }
        if (!hasOnlyFirstCell(row)) {
            return row.followsEmptyRow() && isRagged(row);
        }
        String text = row.text(row.size() - 1);
        long words = 1 + text.chars().filter(character -> character == ' ').count();
        return row.followsEmptyRow()
                || text.contains(": ")
                || text.startsWith("--")
                || words >= (row.width() < columns ? 2 : MIN_SENTENCE_WORDS);
    }

    private boolean hasOnlyFirstCell(CsvScanner row) {
        return columns > firstColumn + 1 && row.size() <= firstColumn + 1;
    }

    /** Whether a row is a sentence that its own commas or spaces have split into some other number of cells. */
    private boolean isRagged(CsvScanner row) {
        return row.width() != columns
                && row.size() != columns
                && !CsvNumbers.isNumeric(row.source().text(), row.from(0), row.to(0))
                && (row.separator() == CsvScanner.SPACES || row.text(0).contains(" "));
    }
}
