package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.io.CsvTable;
import dev.horde.simulation.io.ScalarNode;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * The times of a table's rows, in the model's unit.
 *
 * @param intervals for each row, the time that it names; absent only for a row without values, such as a footnote
 * @param isAnchored whether the table or the user fixes time 0; if not, times count from the first row with values
 * @param namesStarts whether the table says that its dates are the starts of periods
 * @param origin the date of time 0, if the rows have dates
 * @param remarks what was assumed in reading the times
 * @param warnings what suggests that the times were not read as they were meant
 */
record RowTimes(
        List<Optional<Interval>> intervals,
        boolean isAnchored,
        boolean namesStarts,
        Optional<LocalDate> origin,
        List<String> remarks,
        List<String> warnings) {

    /** The start and end of a period. They are equal for a number, or a date that names an instant. */
    record Interval(double start, double end) {}

    /** The table must have a row for which {@code hasValues} is true. Each such row needs a valid time. */
    static RowTimes read(
            CsvTable csv,
            HeadedTable table,
            Predicate<List<ScalarNode>> hasValues,
            TimeColumns columns,
            TimeOptions options,
            TimeSeriesTable.Placement placement) {
        if (!columns.has(CalendarField.TIME)) {
            return new CalendarTimes(table, hasValues, columns, options).fromParts();
        }
        int column = columns.index(CalendarField.TIME);
        TimeFormat format = TimeFormat.of(
                        table.header().get(column), table.filter(hasValues).column(column))
                .orElse(TimeFormat.DATE);
        return format == TimeFormat.NUMBER
                ? new NumericTimes(csv, table, hasValues, column, options).read(placement)
                : new CalendarTimes(table, hasValues, columns, options).fromOneColumn(format, placement);
    }

    RowTimes withStarts(boolean named) {
        return new RowTimes(intervals, isAnchored, named, origin, remarks, warnings);
    }
}
