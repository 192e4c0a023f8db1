package dev.horde.cli;

import dev.horde.cli.embedded.DataFolder;
import dev.horde.cli.embedded.EmbeddedCluster;
import dev.horde.client.internal.Topic;
import dev.horde.output.terminal.Console;
import dev.horde.output.terminal.TextTable;
import dev.horde.server.LiveServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code horde up} command, which runs an embedded cluster and the live page until it is stopped. */
@Command(
        description = "Keep Kafka, Flink and the live page running, so that sweeps can be submitted.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {
            "%nUnfinished sweeps in the data folder are resumed.",
            "%nExamples:",
            "  horde up",
            "  horde up --data ~/horde --port 9092 --dashboard-port 8081"
        })
final class UpCommand implements HordeCommand {
    private static final long HEALTH_CHECK_MILLIS = 500;

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "Where topics and checkpoints are kept (default: " + ClusterOptions.DEFAULT_DATA + ").")
    Path data = Path.of(ClusterOptions.DEFAULT_DATA);

    @Mixin
    ParallelismOption parallelism;

    @Option(names = "--port", paramLabel = "N", description = "Kafka's loopback port (default: a free one).")
    int port;

    @Option(
            names = "--dashboard-port",
            paramLabel = "N",
            description = "The dashboard's loopback port (default: a free one).")
    int dashboardPort;

    @Option(
            names = "--topic-prefix",
            paramLabel = "TEXT",
            description = "What the topics' names start with (default: horde.).")
    String prefix = Topic.DEFAULT_PREFIX;

    @Mixin
    PageOptions page;

    @Override
    public int run(Console console) throws IOException, InterruptedException {
        EmbeddedCluster.Settings settings = new EmbeddedCluster.Settings(
                parallelism.checked(console), prefix, port, dashboardPort, EmbeddedCluster.Restarts.UNLIMITED);
        try (LiveServer server = page.open();
                DataFolder dataFolder = DataFolder.open(data)) {
            LogSetup.toFile(dataFolder.log());
            console.printMessage("Starting Kafka and Flink...");
            try (EmbeddedCluster cluster = new EmbeddedCluster(dataFolder, settings)) {
                cluster.awaitStart(dataFolder);
                server.start(
                        cluster.connection(), Optional.of(cluster.dashboard().toString()));
                TextTable.print(
                        console.out(),
                        "",
                        List.of(
                                List.of("Live page:", server.address()),
                                List.of("Kafka:", cluster.connection().bootstrapServers()),
                                List.of("Flink dashboard:", cluster.dashboard().toString()),
                                List.of(
                                        "Log:",
                                        data.resolve(dataFolder.log().getFileName())
                                                .toString())));
                console.printMessage("Ready for 'horde submit FILE"
                        + (data.toString().equals(ClusterOptions.DEFAULT_DATA) ? "" : " --data " + data)
                        + "'. Ctrl-C stops.");
                while (true) {
                    cluster.requireRunning();
                    Thread.sleep(HEALTH_CHECK_MILLIS);
                }
            }
        }
    }

    @Override
    public String interruptMessage() {
        return "Stopped. Unfinished sweeps resume at the next 'horde up' on " + data + ".";
    }
}
