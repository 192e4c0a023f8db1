package dev.horde.output.report;

import dev.horde.output.tables.ExportFormats;
import dev.horde.output.tables.OutputFolder;
import dev.horde.output.tables.SubmissionFile;
import dev.horde.output.tables.TableWriter;
import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Writes a sweep's tables and its report. */
public final class ResultWriter implements Closeable {
    private final Sweep sweep;
    private final OutputFolder folder;
    private final TableWriter tables;
    private final ReportModel report;
    private final Optional<SubmissionFile> submission;
    private final Map<Integer, ScenarioStatistics> submitted = new HashMap<>();
    private SubmissionFile.Outcome submissionOutcome = SubmissionFile.Outcome.NONE;
    private int scenarios;

    public ResultWriter(Sweep sweep, OutputFolder folder, ExportFormats exports) throws IOException {
        this.sweep = sweep;
        this.folder = folder;
        submission = exports.submission();
        if (submission.isPresent() && !folder.publishes(submission.get().fileName())) {
            throw new IllegalArgumentException("The folder must be opened with the file names of the exports.");
        }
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
        if (submission.isPresent() && submission.get().uses(scenario)) {
            submitted.put(scenario, statistics);
        }
        scenarios++;
    }

    /** Returns a warning if the results of some scenarios are missing. */
    public Optional<String> cancellationWarning() {
        return scenarios == sweep.size()
                ? Optional.empty()
                : Optional.of("The sweep was cancelled after " + NumberText.grouped(scenarios) + " of its "
                        + NumberText.counted(sweep.size(), "scenario") + ".");
    }

    /** Says what became of the submission, once the files are published. */
    public SubmissionFile.Outcome submissionOutcome() {
        return submissionOutcome;
    }

    /** Moves the files into the output folder, and returns their names. */
    public List<String> publish() throws IOException {
        return publish(AnalysisResult.NONE);
    }

    /** The same with an analysis for the report. */
    public List<String> publish(AnalysisResult analysis) throws IOException {
        tables.finish();
        if (submission.isPresent()) {
            submissionOutcome = cancellationWarning().isPresent()
                    ? new SubmissionFile.Outcome(Optional.of("It needs a sweep that has finished."), List.of())
                    : submission.get().write(folder.staged(submission.get().fileName()), submitted);
        }
        // This file marks the result as complete.
        if (cancellationWarning().isEmpty()) {
            Files.writeString(
                    folder.staged(OutputFolder.SWEEP),
                    "# The sweep as it ran. Running this file repeats the result.\n" + sweep.text());
        }
        report.page(cancellationWarning().stream().toList(), analysis).write(folder.staged(OutputFolder.REPORT));
        return folder.publish();
    }

    @Override
    public void close() throws IOException {
        tables.close();
    }
}
