package dev.horde.cli;

import dev.horde.client.internal.SweepProducer;
import dev.horde.output.hub.HubRound;
import dev.horde.output.hub.HubSubmission;
import dev.horde.output.hub.TargetDates;
import dev.horde.output.tables.ExportFormats;
import dev.horde.output.tables.OutputFolder;
import dev.horde.output.terminal.Console;
import dev.horde.output.terminal.HumanUnits;
import dev.horde.output.text.AnalysisWriter;
import dev.horde.output.text.FitFiles;
import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.analysis.fit.Fitter;
import dev.horde.simulation.analysis.forecast.FanCharts;
import dev.horde.simulation.analysis.forecast.ForecastPeriod;
import dev.horde.simulation.analysis.forecast.ForecastSweep;
import dev.horde.simulation.analysis.inference.LikelihoodFitter;
import dev.horde.simulation.execution.SweepListener;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.timeseries.DateParser;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.HubSettings;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code horde forecast} command, which filters a model up to its last observation and runs on from there. */
@Command(
        description = "Forecast from observations, and write the file that a hub takes.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {
            "%nThe sweep's keys 'observe' and 'data' say how the observations arise. If it has 'fit', its parameters are fitted first.",
            "%nExamples:",
            "  horde forecast examples/forecast/influenza.yaml --reference-date 2026-01-17 --direct",
            "  horde forecast flu.yaml --data admissions.csv --reference-date 2026-01-17 --hub tasks.json --out week"
        })
final class ForecastCommand implements HordeCommand {
    @Mixin
    SweepOptions.WithTables options;

    @Option(
            names = "--data",
            paramLabel = "FILE",
            description = "The observations, as CSV, in place of the sweep's own.")
    @Nullable
    Path observations;

    @Option(
            names = "--reference-date",
            paramLabel = "DATE",
            description =
                    "The date of the forecast, which is the id of the hub's round. Later observations are not used.")
    @Nullable
    String referenceDate;

    @Option(
            names = "--hub",
            paramLabel = "JSON",
            description = "The tasks.json of the hub that the sweep's key 'hub' is for.")
    @Nullable
    Path tasks;

    @Option(names = "--out", paramLabel = "DIR", description = "Where the files go (default: results/NAME-DATE).")
    @Nullable
    Path out;

    @Option(names = "--parquet", description = "Write each table as Parquet too.")
    boolean parquet;

    @Option(
            names = "--state",
            paramLabel = "DIR",
            description = "Keep topics and checkpoints here, so that an interrupted forecast can be resumed.")
    @Nullable
    Path state;

    @Mixin
    TargetOptions targetOptions;

    @Override
    public int run(Console console) throws IOException, InterruptedException {
        long started = System.nanoTime();
        targetOptions.requireAtMostOneTarget("--state", state);
        Optional<HubRound> round = Optional.ofNullable(tasks).map(file -> HubRound.read(file, referenceDate));
        Optional<LocalDate> reference = round.map(HubRound::id)
                .or(() -> Optional.ofNullable(referenceDate))
                .map(date -> DateParser.read(Overrides.option("--reference-date", date)));
        Sweep sweep = HubOptions.prepare(round, read(round, reference, console), console);
        Optional<Fitter> fitter = fitter(sweep, console);
        if (!targetOptions.direct) {
            SweepProducer.checkSize(sweep);
        }
        ExportFormats exports = new ExportFormats(parquet, Optional.empty());
        List<String> files = new ArrayList<>(
                HubOptions.withSubmission(exports, round, sweep, console).fileNames());
        fitter.ifPresent(unused -> files.addAll(files.indexOf(OutputFolder.REPORT), FitFiles.NAMES));
        Path path = out != null
                ? out
                : OutputFolder.defaultFor(
                        sweep.name() + "-" + reference.map(LocalDate::toString).orElse("forecast"));
        try (OutputFolder folder = new OutputFolder(path, files);
                ExecutionTarget target = targetOptions.open(state, console)) {
            target.awaitStart();
            AnalysisResult fit = AnalysisResult.NONE;
            if (fitter.isPresent()) {
                Fitter.Result result = fitter.get().run(new StageRunner(target, console));
                FitFiles.write(result, sweep, folder);
                AnalysisWriter.print(result.analysis(), sweep, console);
                fit = result.analysis();
                sweep = result.sweep();
            }
            return forecast(
                    ForecastSweep.withPaths(sweep, console::note),
                    round,
                    fit,
                    exports,
                    folder,
                    target,
                    console,
                    started);
        }
    }

    private Sweep read(Optional<HubRound> round, Optional<LocalDate> reference, Console console) {
        Sweep sweep = options.readWithoutNotes(written -> {
            MappingNode file = observations == null ? written : Overrides.withData(written, observations);
            if (reference.isPresent() && Overrides.dataKeys(file).has("until")) {
                console.note("the reference date and 'lag' under 'forecast' take the place of 'until' under 'data'");
            }
            TargetDates targets = round.map(hub -> TargetDates.of(hub, HubSettings.of(written)))
                    .orElse(new TargetDates(List.of(), OptionalInt.empty()));
            return reference
                    .map(date -> new ForecastPeriod(date, targets.dates(), targets.unitDays()).applyTo(file))
                    .orElse(file);
        });
        sweep.notes().stream()
                .filter(note -> !note.equals(SweepReader.ONE_MEMBER_NOTE))
                .forEach(console::note);
        sweep.warnings().forEach(console::warning);
        if (reference.isPresent()) {
            console.note(ForecastSweep.describePeriod(sweep));
            if (!sweep.file().has("fit") && sweep.file().section("uncertain").has(UncertainParameter.TOGETHER)) {
                console.note(
                        "the draws under 'together' stay as they are, so a test of a past week needs draws that were fitted to the data known then");
            }
            ForecastSweep.stalenessWarning(sweep, reference.get()).ifPresent(console::warning);
            sweep = ForecastSweep.withReferenceDate(sweep, reference.get(), console::note);
        } else if (sweep.file().has("forecast")) {
            console.note("without --reference-date, the sweep runs over its own times, and 'forecast' has no effect");
        }
        return ForecastSweep.withEnsemble(sweep);
    }

    private static Optional<Fitter> fitter(Sweep sweep, Console console) {
        if (!sweep.file().has("fit")) {
            ForecastSweep.warningsWithoutFit(sweep).forEach(console::warning);
            return Optional.empty();
        }
        if (!LikelihoodFitter.appliesTo(sweep.file())) {
            throw sweep.file()
                    .section("fit")
                    .invalid(
                            "a forecast fits only by the sweep's own 'observe' and 'data'",
                            "move the observations there, or run 'horde fit' and forecast from its fitted-sweep.yaml");
        }
        Fitter fitter = new LikelihoodFitter(sweep);
        fitter.notes().stream().filter(note -> !sweep.notes().contains(note)).forEach(console::note);
        return Optional.of(fitter);
    }

    private static int forecast(
            Sweep sweep,
            Optional<HubRound> round,
            AnalysisResult fit,
            ExportFormats exports,
            OutputFolder folder,
            ExecutionTarget target,
            Console console,
            long started)
            throws IOException, InterruptedException {
        Optional<HubSubmission> submission = round.map(hub -> HubSubmission.plan(hub, sweep));
        FanCharts charts = new FanCharts(
                sweep, submission.map(HubSubmission::chartSubjects).orElseGet(() -> FanCharts.defaultSubjects(sweep)));
        try (ResultListener listener =
                new ResultListener(sweep, folder, submission.map(exports::with).orElse(exports), console)) {
            target.run(sweep, new SweepListener() {
                @Override
                public void progress(long members) {
                    listener.progress(members);
                }

                @Override
                public void result(int scenario, ScenarioStatistics statistics) {
                    listener.result(scenario, statistics);
                    charts.add(scenario, statistics);
                }
            });
            return listener.finish(
                    " in " + HumanUnits.duration((System.nanoTime() - started) / 1e9), charts.result(), fit);
        }
    }

    @Override
    public String interruptMessage() {
        return targetOptions.interruptMessage();
    }
}
