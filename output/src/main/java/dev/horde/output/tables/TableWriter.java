package dev.horde.output.tables;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Writes a sweep's tables as its scenarios come in, in any order. */
public final class TableWriter implements Closeable {
    private record Open(TableSpec sheet, ScenarioOrderedWriter file) {}

    private final Sweep sweep;
    private final OutputFolder folder;
    private final boolean parquet;
    private final ScenarioColumns key;
    private final List<Open> tables = new ArrayList<>();
    private final StringBuilder rows = new StringBuilder();

    public TableWriter(Sweep sweep, OutputFolder folder, ExportFormats exports) throws IOException {
        this.sweep = sweep;
        this.folder = folder;
        parquet = exports.parquet();
        key = new ScenarioColumns(sweep);
        for (TableSpec sheet : Stream.concat(
                        ResultTables.of(sweep).stream(), exports.hubverse().map(layout -> layout.sheet(sweep)).stream())
                .toList()) {
            tables.add(new Open(
                    sheet,
                    new ScenarioOrderedWriter(
                            folder.staged(sheet.file()),
                            CsvEscaping.row(sheet.header(key).stream()
                                    .map(TableSpec.Column::name)
                                    .toList()))));
        }
    }

    public void add(int scenario, ScenarioStatistics statistics) throws IOException {
        String prefix = key.cells(scenario);
        for (Open table : tables) {
            rows.setLength(0);
            table.sheet.rower().append(rows, prefix, scenario, statistics);
            table.file.add(scenario, rows.toString().getBytes(UTF_8));
        }
    }

    /** Completes the staged files. Only a whole result gets the sweep as it ran beside it. */
    public void finish(boolean whole) throws IOException {
        for (Open table : tables) {
            table.file.finish();
            if (parquet) {
                ParquetExporter.convert(folder.staged(table.sheet.file()), table.sheet.header(key));
            }
        }
        if (whole) {
            Files.writeString(
                    folder.staged(OutputFolder.SWEEP),
                    "# The sweep as it ran. Running this file repeats the result.\n" + sweep.text());
        }
        close();
    }

    @Override
    public void close() throws IOException {
        for (Open table : tables) {
            table.file.close();
        }
    }
}
