package dev.horde.cli;

import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.RejectionReader;
import dev.horde.client.internal.SweepSubscription;
import dev.horde.output.hub.HubRound;
import dev.horde.output.tables.ExportFormats;
import dev.horde.output.tables.OutputFolder;
import dev.horde.output.terminal.Console;
import dev.horde.simulation.sweep.Sweep;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code horde results} command, which fetches a sweep's results from a cluster and writes them. */
@Command(
        description = "Write a sweep's tables and report, waiting for it if necessary.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {"%nExamples:", "  horde results monday --out results/monday"})
final class ResultsCommand implements HordeCommand {
    @Parameters(paramLabel = "ID", description = "The id that 'submit' printed.")
    String id;

    @Option(names = "--out", paramLabel = "DIR", description = "Where the tables go (default: results/ID).")
    @Nullable
    Path out;

    @Mixin
    ExportOptions exportOptions;

    @Mixin
    HubOptions hubOptions;

    @Mixin
    ClusterOptions cluster;

    @Override
    public int run(Console console) throws IOException {
        ExportFormats formats = exportOptions.read();
        Optional<HubRound> round = hubOptions.read();
        KafkaConnection connection = cluster.connection().verified();
        try (SweepSubscription subscription = new SweepSubscription(connection, id)) {
            RejectionReader.laterRejectionWarning(connection, subscription.entry())
                    .ifPresent(console::printMessage);
            Sweep sweep = subscription.entry().sweep();
            ExportFormats exports = HubOptions.withSubmission(formats, round, sweep, console);
            try (OutputFolder folder =
                            new OutputFolder(out == null ? OutputFolder.defaultFor(id) : out, exports.fileNames());
                    ResultListener listener = new ResultListener(sweep, folder, exports, console)) {
                ExecutionTarget.follow(
                        subscription,
                        sweep,
                        listener,
                        SweepSubscription.TimeoutPolicy.FAIL_IF_NO_JOB,
                        new JobTimeoutWarning(console));
                return listener.finish("");
            }
        }
    }

    @Override
    public String interruptMessage() {
        return "Stopped. No table was changed, and the sweep continues.";
    }
}
