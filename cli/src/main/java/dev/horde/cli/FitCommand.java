package dev.horde.cli;

import dev.horde.client.error.HordeException;
import dev.horde.output.report.ReportPage;
import dev.horde.output.tables.OutputFolder;
import dev.horde.output.terminal.Console;
import dev.horde.output.terminal.ProgressBar;
import dev.horde.output.text.AnalysisWriter;
import dev.horde.simulation.analysis.fit.ModelFitter;
import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.execution.SweepListener;
import dev.horde.simulation.io.timeseries.DateParser;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.Sweep;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code horde fit} command, which estimates parameters from observations. */
@Command(
        description = "Estimate parameters from observations.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {
            "%nThe sweep's key 'fit' says what is fitted to which columns, and how.",
            "%nExamples:",
            "  horde fit examples/fit/seland.yaml --data examples/fit/seland.csv --direct",
            "  horde fit sweep.yaml --data cases.csv --date-order dmy --out fitted",
            "  horde run fitted/fitted-sweep.yaml"
        })
final class FitCommand implements HordeCommand {
    @Mixin
    SweepOptions.WithMembers options;

    @Option(names = "--data", paramLabel = "FILE", required = true, description = "The observations, as CSV.")
    Path observations = Path.of("");

    @Option(names = "--date-order", paramLabel = "ORDER", description = "dmy or mdy, for dates such as 01/02/2026.")
    @Nullable
    String order;

    @Option(names = "--out", paramLabel = "DIR", description = "Where the files go (default: results/NAME-fit).")
    @Nullable
    Path out;

    @Option(
            names = "--state",
            paramLabel = "DIR",
            description = "Keep topics and checkpoints here, so that an interrupted fit can be resumed.")
    @Nullable
    Path state;

    @Mixin
    TargetOptions targetOptions;

    @Override
    public int run(Console console) throws IOException, InterruptedException {
        targetOptions.requireAtMostOneTarget("--state", state);
        Sweep sweep = options.readWithoutNotes();
        ModelFitter fit = new ModelFitter(
                sweep,
                observations,
                Optional.ofNullable(order)
                        .map(word ->
                                Overrides.option("--date-order", word).oneOf("an order", DateParser.Order.values())));
        fit.notes().forEach(console::note);
        // These are repeated beside the estimates, but a fit to data that are misread may be slow or fail.
        fit.inputWarnings().forEach(console::warning);
        try (OutputFolder folder = new OutputFolder(
                        out == null ? OutputFolder.defaultFor(sweep.name() + "-fit") : out, OutputFolder.FIT);
                ExecutionTarget target = targetOptions.open(state, console)) {
            target.awaitStart();
            ModelFitter.Result result = fit.run(stage -> run(stage, target, console));
            AnalysisWriter.write(result.analysis(), sweep, folder);
            Files.writeString(
                    folder.staged(OutputFolder.FITTED),
                    "# The sweep with its fitted parameters. Each member takes one row of the draws under 'together'.\n"
                            + result.sweep().text());
            ReportPage.of(sweep, "A fit to " + observations.getFileName(), result.analysis())
                    .write(folder.staged(OutputFolder.REPORT));
            List<String> files = folder.publish();
            AnalysisWriter.print(result.analysis(), sweep, console);
            console.out().println(folder.writtenMessage(files));
        }
        return ExitCode.DONE;
    }

    private static ScenarioStatistics run(Sweep stage, ExecutionTarget target, Console console)
            throws InterruptedException {
        List<ScenarioStatistics> results = new ArrayList<>();
        console.printMessage(Diagnostic.sanitize(stage.name()));
        try (ProgressBar bar = new ProgressBar(console, stage.totalMembers())) {
            target.run(stage, new SweepListener() {
                @Override
                public void progress(long members) {
                    bar.set(members);
                }

                @Override
                public void result(int scenario, ScenarioStatistics statistics) {
                    results.add(statistics);
                }
            });
        }
        return results.stream()
                .findFirst()
                .orElseThrow(() -> new HordeException("A stage of the fit was cancelled, or the job rejected it."
                        + " 'horde status ID' shows the reason for a rejection."
                        + " After a cancellation, use another --seed to start again."));
    }

    @Override
    public String interruptMessage() {
        return targetOptions.interruptMessage();
    }
}
