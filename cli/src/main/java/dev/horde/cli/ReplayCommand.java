package dev.horde.cli;

import dev.horde.client.error.RefusedException;
import dev.horde.output.report.ReplayRecorder;
import dev.horde.output.tables.OutputFolder;
import dev.horde.output.tables.ReplayWriter;
import dev.horde.output.terminal.Console;
import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.ParameterSampler;
import dev.horde.simulation.sweep.PreparedExperiment;
import dev.horde.simulation.sweep.Scenario;
import dev.horde.simulation.sweep.Sweep;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code horde replay} command, which runs one member again and writes its details. */
@Command(
        description = "Run one member of a sweep again, and write its details.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {
            "%nIt is exactly the member that the ensemble had, given the same --seed and --set.",
            "%nExamples:",
            "  horde replay examples/boarding-school.yaml --scenario 4 --member 17",
            "  horde replay results/lattice/sweep-as-run.yaml --member 3 --every-step"
        })
final class ReplayCommand implements HordeCommand {
    @Mixin
    SweepOptions.WithMembers options;

    @Option(
            names = "--scenario",
            paramLabel = "N",
            description = "The scenario's number in scenarios.csv (default: 0).")
    int scenario;

    @Option(names = "--member", paramLabel = "K", description = "The member's number, counted from 0 (default: 0).")
    int member;

    @Option(
            names = "--every-step",
            description = "Write the agents' positions after each step, and not only at the output times.")
    boolean everyStep;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Where the files go (default: results/NAME-scenario-N-member-K).")
    @Nullable
    Path out;

    @Override
    public int run(Console console) throws IOException {
        Sweep sweep = options.read(console);
        requireBelow(
                "--scenario", scenario, sweep.size(), "the sweep has " + NumberText.counted(sweep.size(), "scenario"));
        Scenario chosen = sweep.scenario(scenario);
        requireBelow(
                "--member",
                member,
                chosen.members(),
                "scenario " + scenario + " has " + NumberText.counted(chosen.members(), "member"));
        PreparedExperiment prepared = PreparedExperiment.of(sweep.definition(), chosen);
        double[] parameters = prepared.parameters(chosen);
        try (OutputFolder folder = new OutputFolder(
                out == null
                        ? OutputFolder.defaultFor(sweep.name() + "-scenario-" + scenario + "-member-" + member)
                        : out,
                OutputFolder.REPLAY)) {
            String which = member + " of scenario " + scenario + " (" + sweep.describe(scenario) + ")";
            Optional<String> failure;
            try (ReplayWriter writer = new ReplayWriter(prepared.experiment(), folder, everyStep)) {
                ReplayRecorder replay = new ReplayRecorder(prepared.experiment(), writer);
                prepared.preparedEngine().newRunner().run(parameters, member, 1, replay);
                ParameterSampler.of(prepared.experiment(), parameters).draw(member, parameters);
                failure = writer.finish(parameters)
                        .map(reason -> "The member failed, and so has no trajectory: "
                                + reason.cause().label() + ": " + reason.detail());
                replay.page(sweep, "Member " + which, failure).write(folder.staged(OutputFolder.REPORT));
                replay.warnings().forEach(console::warning);
            }
            List<String> files = folder.publish();
            console.out().println(Diagnostic.sanitize(sweep.name() + ": member " + which));
            console.out().println(folder.writtenMessage(files));
            failure.ifPresent(console::printMessage);
            return failure.isPresent() ? ExitCode.MEMBERS_FAILED : ExitCode.DONE;
        }
    }

    private static void requireBelow(String option, int value, int count, String reason) {
        if (value < 0 || value >= count) {
            throw new RefusedException(option + " must be from 0 to " + (count - 1) + ", since " + reason + ".");
        }
    }
}
