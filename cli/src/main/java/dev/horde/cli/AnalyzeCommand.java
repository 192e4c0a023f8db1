package dev.horde.cli;

import dev.horde.output.report.ReportPage;
import dev.horde.output.tables.OutputFolder;
import dev.horde.output.terminal.Console;
import dev.horde.output.text.AnalysisWriter;
import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.analysis.stability.StabilityAnalysis;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code horde analyze} command, which finds a model's equilibria, their stability and R0. */
@Command(
        description = "Find a model's equilibria, their stability, and R0.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {
            "%nEach case and point of the sweep is analysed as differential equations.",
            "%nExamples:",
            "  horde analyze examples/stability.yaml",
            "  horde analyze sweep.yaml --infected E,I --infections infection",
            "  horde analyze sweep.yaml --set 'beta={from: 0.1, to: 1, count: 40}'"
        })
final class AnalyzeCommand implements HordeCommand {
    @Mixin
    SweepOptions.ForEquations options;

    @Option(names = "--infected", paramLabel = "NAME", split = ",", description = "For R0: the infected compartments.")
    List<String> infected = new ArrayList<>();

    @Option(
            names = "--infections",
            paramLabel = "FLOW",
            split = ",",
            description = "For R0: the flows that make new infections "
                    + "(default: those that add to the infected at a rate that depends on them).")
    List<String> infections = new ArrayList<>();

    @Option(names = "--out", paramLabel = "DIR", description = "Where the files go (default: results/NAME-stability).")
    @Nullable
    Path out;

    @Override
    public int run(Console console) throws IOException {
        MappingNode file = options.read(console).file();
        Sweep sweep = SweepReader.of(file.with(
                "stability",
                withNames(withNames(file.section("stability"), "infected", infected), "infections", infections)));
        StabilityAnalysis stability = new StabilityAnalysis(sweep);
        try (OutputFolder folder = new OutputFolder(
                out == null ? OutputFolder.defaultFor(sweep.name() + "-stability") : out, OutputFolder.STABILITY)) {
            AnalysisResult analysis = stability.analyse();
            AnalysisWriter.write(analysis, sweep, folder);
            ReportPage.of(sweep, "Stability in " + NumberText.counted(sweep.size(), "scenario"), analysis)
                    .write(folder.staged(OutputFolder.REPORT));
            List<String> files = folder.publish();
            AnalysisWriter.print(analysis, sweep, console);
            console.out().println(folder.writtenMessage(files));
        }
        return ExitCode.DONE;
    }

    private static MappingNode withNames(MappingNode settings, String key, List<String> names) {
        return names.isEmpty()
                ? settings
                : settings.with(
                        key,
                        new SequenceNode(
                                names.stream()
                                        .<Node>map(name -> Overrides.option("--" + key, name))
                                        .toList(),
                                settings.span()));
    }
}
