package dev.horde.cli;

import dev.horde.output.hub.HubRound;
import dev.horde.output.tables.ExportFormats;
import dev.horde.output.terminal.Console;
import dev.horde.simulation.analysis.fit.FitSettings;
import dev.horde.simulation.analysis.inference.LikelihoodFitter;
import dev.horde.simulation.analysis.stability.StabilityAnalysis;
import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.model.TimeGrid;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepKeys;
import dev.horde.simulation.sweep.SweepPrinter;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code horde check} command, which validates a sweep and prints its equations and size. */
@Command(
        description = "Check a sweep, and show its equations and size.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {
            "%nExamples:",
            "  horde check examples/boarding-school.yaml",
            "  horde check sweep.yaml --engine ssa --all"
        })
final class CheckCommand implements HordeCommand {
    private static final int MAX_LINES = 20;

    @Mixin
    SweepOptions.WithTables options;

    @Mixin
    HubOptions hubOptions;

    @Option(names = "--all", description = "Show every line of a large model.")
    boolean all;

    @Override
    public int run(Console console) {
        Optional<HubRound> round = hubOptions.read();
        Sweep sweep = HubOptions.prepare(round, options.read(console), console);
        ExportFormats exports = HubOptions.withSubmission(ExportFormats.NONE, round, sweep, console);
        if (sweep.experiment().values().has(SweepKeys.FIT)) {
            if (LikelihoodFitter.appliesTo(sweep.file())) {
                LikelihoodFitter.check(sweep);
            } else {
                FitSettings.check(sweep);
            }
        }
        if (sweep.experiment().values().has(SweepKeys.STABILITY)) {
            StabilityAnalysis.check(sweep);
        }
        PrintStream out = console.out();
        out.println(Diagnostic.sanitize(sweep.name()) + " is valid.");
        SweepPrinter.sections(sweep).forEach((heading, lines) -> section(out, heading, lines));
        section(out, "Work", work(sweep));
        exports.submission().ifPresent(file -> section(out, "Hub", List.of("a run writes " + file.fileName())));
        return ExitCode.DONE;
    }

    private static List<String> work(Sweep sweep) {
        Experiment experiment = sweep.experiment();
        TimeGrid times = experiment.times();
        List<String> factors = new ArrayList<>(List.of(NumberText.counted(
                        sweep.engines().size(), "engine") + " (" + String.join(", ", sweep.engines()) + ")"));
        if (!sweep.caseNames().isEmpty()) {
            factors.add(NumberText.counted(sweep.caseNames().size(), "case"));
        }
        if (!sweep.sweptNames().isEmpty()) {
            factors.add(NumberText.counted(sweep.points(), "point") + " (" + NameSuggestions.list(sweep.sweptNames())
                    + ")");
        }
        return List.of(
                NumberText.counted(sweep.size(), "scenario") + ": " + String.join(" x ", factors),
                (experiment.stoppingRule().isPresent() ? "at most " : "")
                        + NumberText.counted((double) sweep.totalMembers(), "member") + " in all, with seed "
                        + experiment.seed(),
                "t from " + NumberText.exact(times.start()) + " to " + NumberText.exact(times.end())
                        + times.calendar()
                                .map(calendar -> " " + calendar.unit().label() + "s, from " + calendar.start() + " to "
                                        + calendar.dateAt(times.end()))
                                .orElse("")
                        + ", with "
                        + NumberText.counted(times.outputs().size(), "output time"),
                NumberText.counted((double) sweep.size() * experiment.seriesValueCount(), "row") + " of series, "
                        + NumberText.grouped(
                                (double) sweep.size() * experiment.metricNames().size()) + " of metrics"
                        + experiment
                                .fields()
                                .map(fields -> ", " + NumberText.grouped(fields.valueCount())
                                        + " of fields for each scenario in space")
                                .orElse(""));
    }

    private void section(PrintStream out, String heading, List<String> lines) {
        if (lines.isEmpty()) {
            return;
        }
        int shown = all || lines.size() <= MAX_LINES + 1 ? lines.size() : MAX_LINES;
        out.println("\n" + heading);
        lines.subList(0, shown).forEach(line -> out.println("  " + Diagnostic.sanitize(line)));
        if (shown < lines.size()) {
            out.println("  and " + NumberText.grouped(lines.size() - shown) + " more, which --all shows");
        }
    }
}
