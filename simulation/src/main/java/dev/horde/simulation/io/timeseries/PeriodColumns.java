package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.io.ScalarNode;
import java.util.Optional;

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
}
