package dev.horde.output.tables;

import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.List;

/**
 * One table of a sweep's result, independent of the format of its file.
 *
 * @param name the name of its file, without the extension
 */
record TableSpec(String name, List<Column> columns, RowWriter writer) {
    interface RowWriter {
        /** Writes all the rows of one scenario. */
        void write(RowSink rows, int scenario, ScenarioStatistics statistics);
    }

    /** A table whose rows start with the columns that say which scenario they belong to. */
    static TableSpec byScenario(Sweep sweep, String name, List<Column> own, RowWriter writer) {
        return byScenario(sweep, name, own, DateAndGroupColumns.NONE, writer);
    }

    /** The same with further columns at the end, with which the writer must end each row. */
    static TableSpec byScenario(
            Sweep sweep, String name, List<Column> own, DateAndGroupColumns last, RowWriter writer) {
        ScenarioColumns scenarioColumns = new ScenarioColumns(sweep);
        List<Column> columns = new ArrayList<>(scenarioColumns.columns(Column.names(own)));
        columns.addAll(own);
        columns.addAll(last.after(Column.names(columns)));
        return new TableSpec(name, columns, (rows, scenario, statistics) -> {
            rows.setPrefix(prefix -> scenarioColumns.write(prefix, scenario));
            writer.write(rows, scenario, statistics);
        });
    }
}
