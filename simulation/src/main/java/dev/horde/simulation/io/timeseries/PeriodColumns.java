package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.io.ScalarNode;
import java.time.LocalDate;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the two columns of dates that give the start and the end of each row's period. Each row must have values. */
final class PeriodColumns {
    private PeriodColumns() {}

    /** Returns the column of end dates that goes with a column of starts. Throws if only some rows have an end. */
    static Optional<Integer> ends(HeadedTable filled, int column) {
        Optional<Integer> ends = PeriodStarts.endColumn(filled, column)
                .filter(end -> filled.column(end).stream().anyMatch(cell -> DateParser.isDate(cell.text())));
        if (ends.isPresent()) {
            for (ScalarNode cell : filled.column(ends.get())) {
                if (!DateParser.isDate(cell.text())) {
                    throw HeadedTable.invalid(
                            cell,
                            "this row has values but no date under " + filled.describe(ends.get()),
                            "give the end of its period, or remove the row");
                }
            }
        }
        return ends;
    }

    /** Returns the column of start dates that goes with a column of ends. */
    static Optional<Integer> starts(HeadedTable filled, int column) {
        return IntStream.range(0, filled.header().size())
                .boxed()
                .filter(start -> PeriodStarts.endColumn(filled, start).equals(Optional.of(column)))
                .filter(start -> filled.column(start).stream().anyMatch(cell -> DateParser.isDate(cell.text())))
                .findFirst();
    }

    /** Returns the starts in place of a column of ends, so that a pair gives the same periods whichever is the time. */
    static TimeColumns preferStarts(TimeColumns time, HeadedTable filled, TimeOptions options) {
        if (!time.has(CalendarField.TIME)) {
            return time;
        }
        int end = time.index(CalendarField.TIME);
        return starts(filled, end)
                .filter(start -> hasDates(filled, start) && hasDates(filled, end))
                .filter(start -> canReplace(filled.column(start), filled.column(end), options))
                .map(TimeColumns::single)
                .orElse(time);
    }

    /** Whether a column has a date in every row. */
    static boolean hasDates(HeadedTable filled, int column) {
        List<ScalarNode> cells = filled.column(column);
        return TimeFormat.of(filled.header().get(column), cells).equals(Optional.of(TimeFormat.DATE))
                && cells.stream().allMatch(cell -> DateParser.isDate(cell.text()));
    }

    /**
     * Starts cannot replace ends if they tell fewer rows apart. Nor can they if time 0 is the day before the first
     * start, since it has then been set for periods that run up to their end dates.
     */
    private static boolean canReplace(List<ScalarNode> startCells, List<ScalarNode> endCells, TimeOptions options) {
        List<LocalDate> dates = DateParser.read(
                Stream.concat(startCells.stream(), endCells.stream()).toList(), options.order());
        NavigableSet<LocalDate> starts = new TreeSet<>(dates.subList(0, startCells.size()));
        NavigableSet<LocalDate> ends = new TreeSet<>(dates.subList(startCells.size(), dates.size()));
        boolean zeroSuitsEnds = !ends.first().equals(starts.higher(starts.first()))
                && options.zero()
                        .filter(zero ->
                                DateParser.canBe(zero.text(), starts.first().minusDays(1)))
                        .isPresent();
        return starts.size() >= ends.size() && !zeroSuitsEnds;
    }
}
