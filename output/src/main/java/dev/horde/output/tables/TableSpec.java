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
        ScenarioColumns scenarioColumns = new ScenarioColumns(sweep);
        List<Column> columns = new ArrayList<>(
                scenarioColumns.columns(own.stream().map(Column::name).toList()));
        columns.addAll(own);
        return new TableSpec(name, columns, (rows, scenario, statistics) -> {
            rows.setPrefix(prefix -> scenarioColumns.write(prefix, scenario));
            writer.write(rows, scenario, statistics);
        });
    }
}
