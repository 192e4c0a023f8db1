package dev.horde.cli;

import dev.horde.cli.tables.OutputFolder;
import dev.horde.cli.terminal.Console;
import dev.horde.client.internal.Follower;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Write a sweep's tables, waiting for it if need be.",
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
    ClusterOptions cluster;

    @Override
    public int run(Console console) throws IOException {
        try (OutputFolder folder = new OutputFolder(out == null ? OutputFolder.defaultFor(id) : out);
                Follower follower = new Follower(cluster.connection().verified(), id);
                Recording recording =
                        new Recording(SweepReader.parse(id, follower.entry().text()), folder, console)) {
            recording.follow(follower, Follower.Patience.UNTIL_SILENT, new SilenceWarning(console));
            return recording.finish("");
        }
    }

    @Override
    public String whenInterrupted() {
        return "Stopped. No table was changed, and the sweep goes on.";
    }
}
