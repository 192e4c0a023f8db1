package dev.horde.output.tables;

import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Writes a sweep's tables in each requested format as the results of its scenarios arrive. They may arrive in any
 * order.
 */
public final class TableWriter implements Closeable {
    private record OpenTable(TableSpec spec, RowSink sink) {}

    private final List<OpenTable> tables = new ArrayList<>();
    private final Sweep sweep;
    private final OutputFolder folder;
    private final ExportFormats formats;
    private final ScenarioOrderedWriter inOrder;
    private boolean hasWarnings;

    public TableWriter(Sweep sweep, OutputFolder folder, ExportFormats formats) throws IOException {
        this.sweep = sweep;
        this.folder = folder;
        this.formats = formats;
        for (TableSpec spec : ResultTables.of(sweep, formats)) {
            open(spec);
        }
        inOrder = new ScenarioOrderedWriter(
                folder.staged(".waiting"),
                (scenario, statistics) ->
                        tables.forEach(table -> table.spec.writer().write(table.sink, scenario, statistics)));
    }

    private void open(TableSpec spec) throws IOException {
        List<String> header = Column.names(spec.columns());
        tables.add(new OpenTable(spec, new CsvRowSink(folder.staged(spec.name() + ".csv"), header)));
        if (formats.parquet()) {
            tables.add(
                    new OpenTable(spec, new ParquetRowSink(folder.staged(spec.name() + ".parquet"), spec.columns())));
        }
    }

    /** Adds a scenario's rows. The table of warnings is created with its first row. */
    public void add(int scenario, ScenarioStatistics statistics) throws IOException {
        if (!hasWarnings && !statistics.warnings().isEmpty()) {
            hasWarnings = true;
            open(ResultTables.warnings(sweep));
        }
        inOrder.add(scenario, statistics);
    }

    /** Completes the staged tables. */
    public void finish() throws IOException {
        inOrder.finish();
        for (OpenTable table : tables) {
            table.sink.finish();
        }
        close();
    }

    @Override
    public void close() throws IOException {
        inOrder.close();
        for (OpenTable table : tables) {
            table.sink.close();
        }
    }
}
