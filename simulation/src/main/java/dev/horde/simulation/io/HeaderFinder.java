package dev.horde.simulation.io;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Finds the header of a long table below any titles, from the headings that the sweep names. These also show the
 * separator, more surely than the cells do.
 */
final class HeaderFinder {
    /** A header, and a scanner that stands on its row. */
    record Found(TableHeader header, CsvScanner scanner) {}

    private static final int MAX_ROWS_SEARCHED = 200;

    private final Source source;
    private final List<ScalarNode> names;
    private final int start;

    private HeaderFinder(Source source, List<ScalarNode> names) {
        this.source = source;
        this.names = names;
        start = CsvTable.firstRowStart(source.text());
    }

    /** If no row has all the names, returns the likeliest header, so that the caller can say which name it lacks. */
    static Found find(Source source, List<ScalarNode> names) {
        CsvScanner scanner = new HeaderFinder(source, names).locate();
        List<ScalarNode> headings = scanner.cells().subList(0, scanner.size());
        return new Found(
                new TableHeader(
                        hasRowNames(scanner)
                                ? Stream.concat(
                                                Stream.of(new ScalarNode(
                                                        "", headings.get(0).span())),
                                                headings.stream())
                                        .toList()
                                : headings),
                scanner);
    }

    private CsvScanner locate() {
        for (char separator : new char[] {'\t', ';', '|', ','}) {
            Optional<CsvScanner> found = search(new CsvScanner(source, start, separator), 2);
            if (found.isPresent()) {
                return found.get();
            }
        }
        char detected = CsvTable.separator(source.text());
        Optional<CsvScanner> oneColumn = search(new CsvScanner(source, start, '\t'), 1);
        if (oneColumn.isPresent()) {
            return withRowNames(oneColumn.get().rowStart()).orElse(oneColumn.get());
        }
        return search(scanner(detected), 2)
                .or(() -> search(new CsvScanner(source, start, CsvScanner.SPACES), 2)
                        .map(words -> printed(words.rowStart())))
                .orElseGet(() -> likeliest(scanner(detected)));
    }

    /** Under a single heading, a row is one label, spaces and all, unless R's quotes or alignment show row names. */
    private Optional<CsvScanner> withRowNames(int headerStart) {
        if (source.text().charAt(headerStart) == ' ') {
            return search(printed(headerStart).startingAt(headerStart), 2);
        }
        return Stream.of(CsvScanner.SPACES, '\t', ';', ',')
                .flatMap(separator -> search(new CsvScanner(source, headerStart, separator), 1).stream())
                .filter(header -> header.separator() == '\t' || CsvTable.isQuoted(header.cell(0)))
                .filter(HeaderFinder::hasRowNames)
                .findFirst();
    }

    private CsvScanner scanner(char separator) {
        return separator == CsvScanner.SPACES
                ? SpacedCells.scanner(source, start, MAX_ROWS_SEARCHED)
                : new CsvScanner(source, start, separator);
    }

    /** Returns a scanner of words that stands on the header, and follows the columns if the words are aligned. */
    private CsvScanner printed(int headerStart) {
        CsvScanner scanner = SpacedCells.scanner(source, headerStart, MAX_ROWS_SEARCHED);
        scanner.next();
        return scanner;
    }

    /** Moves to the first row with all the names. A title may have them too, so a row just below it is preferred. */
    private Optional<CsvScanner> search(CsvScanner scanner, int minSize) {
        int found = -1;
        try {
            for (int row = 0; row < MAX_ROWS_SEARCHED && scanner.next(); row++) {
                if (scanner.size() >= minSize && namesIn(scanner) == names.size()) {
                    found = scanner.rowStart();
                } else if (found >= 0) {
                    break;
                }
            }
        } catch (InvalidInputException misplacedQuote) {
            // Before the header, this shows that the separator is another. After it, reading the row reports it.
        }
        if (found < 0) {
            return Optional.empty();
        }
        CsvScanner header = scanner.startingAt(found);
        header.next();
        return Optional.of(header);
    }

    /** Returns the first row with the most names, and of those without any, the first that has several cells. */
    private CsvScanner likeliest(CsvScanner scanner) {
        int best = -1;
        int bestScore = -1;
        for (int row = 0; row < MAX_ROWS_SEARCHED && scanner.next(); row++) {
            int score = 2 * namesIn(scanner) + (scanner.size() > 1 ? 1 : 0);
            if (score > bestScore) {
                best = scanner.rowStart();
                bestScore = score;
            }
        }
        if (best < 0) {
            throw CsvTable.empty(source);
        }
        CsvScanner header = scanner.startingAt(best);
        header.next();
        return header;
    }

    private int namesIn(CsvScanner row) {
        int count = 0;
        for (ScalarNode name : names) {
            int column = 0;
            while (column < row.size() && !row.equalsIgnoreCase(column, name.text())) {
                column++;
            }
            count += column < row.size() ? 1 : 0;
        }
        return count;
    }

    /** Whether the header is one cell short, as R writes it. The first rows decide. */
    private static boolean hasRowNames(CsvScanner header) {
        CsvScanner scanner = header.startingAt(header.rowEnd());
        List<List<ScalarNode>> rows = new ArrayList<>(List.of(header.cells()));
        try {
            while (rows.size() < MAX_ROWS_SEARCHED && scanner.next() && !Footnotes.isMarked(scanner)) {
                if (scanner.width() != header.width() + 1) {
                    return false;
                }
                rows.add(scanner.cells());
            }
        } catch (InvalidInputException misplacedQuote) {
            // Reading the row reports it.
        }
        return new CsvTable(header.source(), rows, header.separator())
                        .headings(0)
                        .size()
                > header.size();
    }
}
