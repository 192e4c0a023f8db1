package dev.horde.output.report;

import dev.horde.output.tables.ExportFormats;
import dev.horde.output.tables.OutputFolder;
import dev.horde.output.tables.TableWriter;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;

/** Writes a sweep's tables and its report. */
public final class ResultWriter implements Closeable {
    private final Sweep sweep;
    private final OutputFolder folder;
    private final TableWriter tables;
    private final ReportModel report;
    private int scenarios;

    public ResultWriter(Sweep sweep, OutputFolder folder, ExportFormats exports) throws IOException {
        this.sweep = sweep;
        this.folder = folder;
        tables = new TableWriter(sweep, folder, exports);
        report = new ReportModel(sweep);
    }

    /** Adds a scenario's result. Call it once for each scenario, in any order. */
    public void add(int scenario, ScenarioStatistics statistics) {
        try {
            tables.add(scenario, statistics);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        report.add(scenario, statistics);
        scenarios++;
    }

    /** Returns a warning if the results of some scenarios are missing. */
    public Optional<String> cancellationWarning() {
        return scenarios == sweep.size()
                ? Optional.empty()
                : Optional.of("The sweep was cancelled after " + NumberText.grouped(scenarios) + " of its "
                        + NumberText.counted(sweep.size(), "scenario") + ".");
    }

    /** Moves the files into the output folder, and returns their names. */
    public List<String> publish() throws IOException {
        tables.finish();
        // This file marks the result as complete.
        if (cancellationWarning().isEmpty()) {
            Files.writeString(
                    folder.staged(OutputFolder.SWEEP),
                    "# The sweep as it ran. Running this file repeats the result.\n" + sweep.text());
        }
        report.page(cancellationWarning().stream().toList()).write(folder.staged(OutputFolder.REPORT));
        return folder.publish();
    }

    @Override
    public void close() throws IOException {
        tables.close();
    }
}
