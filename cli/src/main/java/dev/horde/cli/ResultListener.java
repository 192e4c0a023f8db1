package dev.horde.cli;

import dev.horde.client.error.HordeException;
import dev.horde.output.report.ResultWriter;
import dev.horde.output.tables.ExportFormats;
import dev.horde.output.tables.OutputFolder;
import dev.horde.output.tables.SubmissionFile;
import dev.horde.output.terminal.Console;
import dev.horde.output.terminal.ProgressBar;
import dev.horde.output.text.AnalysisWriter;
import dev.horde.output.text.ResultSummary;
import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.execution.SweepListener;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * Receives a sweep's results as they arrive. It shows the progress, writes the files, and prints a summary at the end.
 */
final class ResultListener implements SweepListener, AutoCloseable {
    private final Sweep sweep;
    private final OutputFolder folder;
    private final Console console;
    private final ResultWriter files;
    private final ResultSummary summary;
    private final ProgressBar bar;

    ResultListener(Sweep sweep, OutputFolder folder, ExportFormats exports, Console console) throws IOException {
        this.sweep = sweep;
        this.folder = folder;
        this.console = console;
        if (exports.writesParquet()) {
            LogSetup.toTemporaryFile();
        }
        files = new ResultWriter(sweep, folder, exports);
        summary = new ResultSummary(sweep);
        bar = new ProgressBar(console, sweep.totalMembers());
    }

    @Override
    public void progress(long members) {
        bar.set(members);
    }

    @Override
    public void result(int scenario, ScenarioStatistics statistics) {
        files.add(scenario, statistics);
        summary.add(scenario, statistics);
    }

    /** Publishes the files, prints the summary, and returns the exit status. */
    int finish(String timing) throws IOException {
        return finish(timing, AnalysisResult.NONE, AnalysisResult.NONE);
    }

    /** The same with two analyses for the report. The second has been printed already. */
    int finish(String timing, AnalysisResult analysis, AnalysisResult earlier) throws IOException {
        Optional<String> cancelled = files.cancellationWarning();
        if (cancelled.isPresent() && folder.holdsResult()) {
            throw new HordeException(cancelled.get() + " " + folder.path()
                    + " holds a finished result, which is kept; choose another folder with --out.");
        }
        List<String> names = files.publish(analysis.followedBy(earlier));
        bar.close();
        summary.print(console, timing);
        if (!analysis.equals(AnalysisResult.NONE)) {
            AnalysisWriter.print(analysis, sweep, console);
        }
        console.out().println(folder.writtenMessage(names));
        cancelled.ifPresent(sentence -> console.printMessage(sentence + " The tables hold the finished scenarios."));
        SubmissionFile.Outcome submission = files.submissionOutcome();
        submission.warnings().forEach(console::warning);
        submission
                .refusal()
                .ifPresent(reason ->
                        console.printMessage("The hub's file was not written. " + Diagnostic.sanitize(reason)));
        if (cancelled.isPresent() || submission.refusal().isPresent()) {
            return ExitCode.FAILED;
        }
        return summary.failed() > 0 ? ExitCode.MEMBERS_FAILED : ExitCode.DONE;
    }

    @Override
    public void close() throws IOException {
        bar.close();
        files.close();
    }
}
