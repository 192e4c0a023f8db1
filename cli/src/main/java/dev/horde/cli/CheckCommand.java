package dev.horde.cli;

import dev.horde.cli.terminal.Console;
import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.fit.Question;
import dev.horde.simulation.input.Diagnostic;
import dev.horde.simulation.input.Numbers;
import dev.horde.simulation.input.Spelling;
import dev.horde.simulation.model.Times;
import dev.horde.simulation.stability.Stability;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepText;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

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
    private static final int MOST_LINES = 20;

    @Mixin
    SweepOptions.OfTables options;

    @Option(names = "--all", description = "Show every line of a large model.")
    boolean all;

    @Override
    public int run(Console console) {
        Sweep sweep = options.read(console);
        if (sweep.file().has("fit")) {
            Question.check(sweep);
        }
        if (sweep.file().has("stability")) {
            Stability.check(sweep);
        }
        PrintStream out = console.out();
        out.println(Diagnostic.shown(sweep.name()) + " is in order.");
        SweepText.sections(sweep).forEach((heading, lines) -> section(out, heading, lines));
        section(out, "Work", work(sweep));
        return Exit.DONE;
    }

    private static List<String> work(Sweep sweep) {
        Experiment experiment = sweep.experiment();
        Times times = experiment.times();
        List<String> factors = new ArrayList<>(List.of(
                Numbers.counted(sweep.engines().size(), "engine") + " (" + String.join(", ", sweep.engines()) + ")"));
        if (!sweep.caseNames().isEmpty()) {
            factors.add(Numbers.counted(sweep.caseNames().size(), "case"));
        }
        if (!sweep.sweptNames().isEmpty()) {
            factors.add(Numbers.counted(sweep.points(), "point") + " (" + Spelling.list(sweep.sweptNames()) + ")");
        }
        return List.of(
                Numbers.counted(sweep.size(), "scenario") + ": " + String.join(" x ", factors),
                (experiment.precision().isPresent() ? "at most " : "")
                        + Numbers.counted((double) sweep.totalMembers(), "member") + " in all, with seed "
                        + experiment.seed(),
                "t from " + Numbers.exact(times.start()) + " to " + Numbers.exact(times.end()) + ", with "
                        + Numbers.counted(times.outputs().size(), "output time"),
                Numbers.counted((double) sweep.size() * experiment.seriesCells(), "row") + " of series, "
                        + Numbers.grouped((double) sweep.size()
                                * experiment.readout().metrics().size()) + " of metrics"
                        + experiment
                                .fields()
                                .map(fields -> ", " + Numbers.grouped(fields.cells())
                                        + " of fields for each scenario in space")
                                .orElse(""));
    }

    private void section(PrintStream out, String heading, List<String> lines) {
        if (lines.isEmpty()) {
            return;
        }
        int shown = all || lines.size() <= MOST_LINES + 1 ? lines.size() : MOST_LINES;
        out.println("\n" + heading);
        lines.subList(0, shown).forEach(line -> out.println("  " + Diagnostic.shown(line)));
        if (shown < lines.size()) {
            out.println("  and " + Numbers.grouped(lines.size() - shown) + " more, which --all shows");
        }
    }
}
