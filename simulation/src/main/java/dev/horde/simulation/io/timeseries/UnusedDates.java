package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.io.ScalarNode;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Warnings about a column of dates in a table whose time is taken from its weeks. Each row must have values. */
final class UnusedDates {
    private UnusedDates() {}

    /** Returns a warning if dates tell the rows apart as well as a column of plain week numbers does. */
    static Optional<String> besideNumbers(HeadedTable filled, int weeks) {
        return dateColumns(filled)
                .filter(column -> distinct(filled, column) >= distinct(filled, weeks))
                .findFirst()
                .map(column -> "the dates under " + filled.describe(column) + " are not used, and one week is taken as"
                        + " one unit of the model's time; to use them, write " + key(filled, column)
                        + "; to keep the weeks, write " + key(filled, weeks));
    }

    /** Returns a warning if dates are the first or last days of the rows' weeks in the other numbering. */
    static Optional<String> againstNumbering(HeadedTable filled, List<WeekNumbering.Week> weeks, WeekNumbering used) {
        WeekNumbering other = used.other();
        return dateColumns(filled)
                .filter(column -> {
                    int day =
                            PeriodStarts.isPlainEnd(filled.header().get(column).text()) ? 6 : 0;
                    List<ScalarNode> cells = filled.column(column);
                    return IntStream.range(0, weeks.size())
                            .allMatch(i -> other.start(weeks.get(i))
                                    .filter(start ->
                                            DateParser.canBe(cells.get(i).text(), start.plusDays(day)))
                                    .isPresent());
                })
                .findFirst()
                .map(column -> "the dates under " + filled.describe(column) + " are not used, and they disagree with "
                        + used.description() + "; write " + key(filled, column) + " or 'weeks: "
                        + other.name().toLowerCase(Locale.ROOT) + "'");
    }

    private static Stream<Integer> dateColumns(HeadedTable filled) {
        return IntStream.range(0, filled.header().size())
                .boxed()
                .filter(column -> PeriodColumns.hasDates(filled, column));
    }

    private static int distinct(HeadedTable filled, int column) {
        return Set.copyOf(HeadedTable.texts(filled.column(column))).size();
    }

    private static String key(HeadedTable filled, int column) {
        return "'time: " + SeriesSplit.quoted(filled.header().get(column).text()) + "'";
    }
}
