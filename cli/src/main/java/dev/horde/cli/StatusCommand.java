package dev.horde.cli;

import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.RejectionReader;
import dev.horde.client.internal.SweepStatusIndex;
import dev.horde.client.internal.Topic;
import dev.horde.output.terminal.Console;
import dev.horde.output.terminal.HumanUnits;
import dev.horde.output.terminal.TextTable;
import dev.horde.schemas.avro.SweepStatus;
import dev.horde.simulation.diagnostics.NumberText;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code horde status} command, which lists the sweeps on a cluster with their progress. */
@Command(
        description = "List sweeps with their state, progress and time left.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {"%nExamples:", "  horde status", "  horde status monday --json"})
final class StatusCommand implements HordeCommand {
    @Parameters(arity = "0..1", paramLabel = "ID", description = "Show only this sweep.")
    @Nullable
    String id;

    @Option(names = "--json", description = "Print each sweep as one line of JSON.")
    boolean json;

    @Mixin
    ClusterOptions cluster;

    @Override
    public int run(Console console) {
        KafkaConnection connection = cluster.connection().verified();
        SweepStatusIndex statusIndex = SweepStatusIndex.read(connection, id);
        List<SweepStatusIndex.Entry> entries =
                id == null ? statusIndex.entries() : List.of(requireEntry(statusIndex, connection, id, console));
        if (json) {
            entries.forEach(entry -> console.out().println(JsonLines.of("status", entry.status())));
        } else if (entries.isEmpty()) {
            console.printMessage("No sweep has been submitted.");
        } else {
            List<String> header = List.of("ID", "STATE", "PROGRESS", "SCENARIOS", "MEMBERS", "FAILED", "RATE", "LEFT");
            TextTable.print(
                    console.out(),
                    "",
                    Stream.concat(Stream.of(header), entries.stream().map(StatusCommand::row))
                            .toList());
        }
        if (entries.stream().anyMatch(SweepStatusIndex.Entry::isStale)) {
            console.printMessage(
                    "No job has reported on the unfinished sweeps recently. They continue when a job reads "
                            + connection.topic(Topic.SCENARIOS) + ".");
        }
        return ExitCode.DONE;
    }

    private static SweepStatusIndex.Entry requireEntry(
            SweepStatusIndex statusIndex, KafkaConnection connection, String id, Console console) {
        SweepStatusIndex.Entry entry =
                statusIndex.find(id).orElseThrow(() -> RejectionReader.unknownSweepError(connection, id));
        RejectionReader.laterRejectionWarning(connection, entry).ifPresent(console::printMessage);
        return entry;
    }

    private static List<String> row(SweepStatusIndex.Entry entry) {
        SweepStatus status = entry.status();
        double rate = entry.rate();
        return List.of(
                entry.id(),
                status.getState().name().toLowerCase(Locale.ROOT),
                HumanUnits.percent(status.getMembersDone(), status.getMembers()),
                NumberText.grouped(status.getScenariosDone()) + "/" + NumberText.grouped(status.getScenarios()),
                NumberText.grouped((double) status.getMembers()),
                NumberText.grouped((double) status.getMembersFailed()),
                rate > 0 ? HumanUnits.rate(rate) : "-",
                rate > 0 ? HumanUnits.duration((double) (status.getMembers() - status.getMembersDone()) / rate) : "-");
    }
}
