package dev.horde.simulation.io;

import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.diagnostics.Span;
import java.util.Optional;

/**
 * Finds a cell such as 1.107 that is read as a decimal, although the whole numbers beside it suggest that its point
 * separates thousands: some have three digits, and none has more.
 */
public final class DoubtfulDecimals {
    private int maxWholeDigits;
    private Optional<ScalarNode> first = Optional.empty();

    DoubtfulDecimals() {}

    /** Returns the warning about such a cell. */
    public static String describe(ScalarNode cell) {
        return cell.describe() + " is read as a decimal; if its point separates thousands, write "
                + cell.text().replace(".", "");
    }

    /** Adds a cell of the column. */
    void add(Source source, int from, int to) {
        String text = source.text();
        if (CsvNumbers.afterDigits(text, from, to) == to) {
            maxWholeDigits = Math.max(maxWholeDigits, to - from);
        } else if (first.isEmpty() && CsvNumbers.isAmbiguous(text, from, to)) {
            first = Optional.of(new ScalarNode(text.substring(from, to), new Span(source, from, to)));
        }
    }

    Optional<ScalarNode> find(CsvNumbers numbers) {
        return maxWholeDigits == 3 && first.isPresent() && numbers.mayGroupWithPoints() ? first : Optional.empty();
    }
}
