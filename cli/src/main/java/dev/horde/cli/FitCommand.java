package dev.horde.cli;

import dev.horde.client.error.RefusedException;
import dev.horde.output.report.ReportPage;
import dev.horde.output.tables.OutputFolder;
import dev.horde.output.terminal.Console;
import dev.horde.output.text.AnalysisWriter;
import dev.horde.output.text.FitFiles;
import dev.horde.simulation.analysis.fit.Fitter;
import dev.horde.simulation.analysis.fit.ModelFitter;
import dev.horde.simulation.analysis.inference.LikelihoodFitter;
import dev.horde.simulation.io.timeseries.DateParser;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.Sweep;
import java.io.IOException;
import java.nio.file.Path;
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
            "%nThe sweep's key 'fit' says what is fitted, and how. The likelihood comes from its 'observe'.",
            "%nExamples:",
            "  horde fit examples/fit/seland.yaml --data examples/fit/seland.csv --direct",
            "  horde fit sweep.yaml --data cases.csv --date-order dmy --out fitted",
            "  horde run fitted/fitted-sweep.yaml"
        })
final class FitCommand implements HordeCommand {
    @Mixin
    SweepOptions.WithMembers options;

    @Option(
            names = "--data",
            paramLabel = "FILE",
            description = "The observations, as CSV. It replaces the file under 'data'.")
    @Nullable
    Path observations;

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
        Sweep sweep = options.readWithoutNotes(written -> observations != null && LikelihoodFitter.appliesTo(written)
                ? Overrides.withData(written, observations)
                : written);
        Fitter fit = fitter(sweep);
        fit.notes().forEach(console::note);
        // These are repeated beside the estimates, but a fit to data that are misread may be slow or fail.
        fit.inputWarnings().forEach(console::warning);
        try (OutputFolder folder = new OutputFolder(
                        out == null ? OutputFolder.defaultFor(sweep.name() + "-fit") : out, OutputFolder.FIT);
                ExecutionTarget target = targetOptions.open(state, console)) {
            target.awaitStart();
            Fitter.Result result = fit.run(new StageRunner(target, console));
            FitFiles.write(result, sweep, folder);
            ReportPage.of(
                            sweep,
                            observations == null ? "A fit to its data" : "A fit to " + observations.getFileName(),
                            result.analysis())
                    .write(folder.staged(OutputFolder.REPORT));
            List<String> files = folder.publish();
            AnalysisWriter.print(result.analysis(), sweep, console);
            console.out().println(folder.writtenMessage(files));
        }
        return ExitCode.DONE;
    }

    private Fitter fitter(Sweep sweep) {
        if (LikelihoodFitter.appliesTo(sweep.file())) {
            if (order != null) {
                throw new RefusedException(
                        "--date-order is for a fit with 'observe' under 'fit'. Write the dates in 'data' like 2026-01-30.");
            }
            return new LikelihoodFitter(sweep);
        }
        if (observations == null) {
            throw new RefusedException("This fit needs --data, with the file of its observations.");
        }
        return new ModelFitter(
                sweep,
                observations,
                Optional.ofNullable(order)
                        .map(word ->
                                Overrides.option("--date-order", word).oneOf("an order", DateParser.Order.values())));
    }

    @Override
    public String interruptMessage() {
        return targetOptions.interruptMessage();
    }
}
