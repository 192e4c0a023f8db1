package dev.horde.cli;

import dev.horde.cli.embedded.DataFolder;
import dev.horde.cli.embedded.LocalCluster;
import dev.horde.cli.tables.OutputFolder;
import dev.horde.cli.terminal.Console;
import dev.horde.cli.terminal.Units;
import dev.horde.client.error.RefusedException;
import dev.horde.client.internal.Connection;
import dev.horde.client.internal.Follower;
import dev.horde.client.internal.SweepProducer;
import dev.horde.simulation.run.DirectRun;
import dev.horde.simulation.sweep.Sweep;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Run a sweep and write its tables.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {
            "%nKafka and Flink start inside this process, unless a cluster is named.",
            "%nExamples:",
            "  horde run examples/boarding-school.yaml",
            "  horde run sweep.yaml --direct --members 100 --set beta=0.3 --out trial",
            "  horde run long.yaml --data work     # after Ctrl-C, again to go on",
            "  horde run sweep.yaml --bootstrap-server kafka:9092"
        })
final class RunCommand implements HordeCommand {
    @Mixin
    SweepOptions options;

    @Option(names = "--out", paramLabel = "DIR", description = "Where the tables go (default: results/NAME).")
    @Nullable
    Path out;

    @Option(names = "--direct", description = "Without Kafka and Flink: the same numbers, sooner.")
    boolean direct;

    @Mixin
    Parallelism parallelism;

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "Keep topics and checkpoints here, so that an interrupted run can go on.")
    @Nullable
    Path data;

    @Mixin
    KafkaOptions kafka;

    private final long started = System.nanoTime();
    private String afterInterrupt = "No table was changed.";

    @Override
    public int run(Console console) throws IOException, InterruptedException {
        if (Stream.of(direct, data != null, kafka.namesCluster())
                        .filter(given -> given)
                        .count()
                > 1) {
            throw new RefusedException(
                    "--direct, --data and --bootstrap-server each say where the sweep runs. Give one of them.");
        }
        Sweep sweep = options.read(console);
        try (OutputFolder folder = new OutputFolder(out == null ? OutputFolder.defaultFor(sweep.name()) : out)) {
            if (direct) {
                int threads = parallelism.checked(console);
                try (Recording recording = new Recording(sweep, folder, console)) {
                    DirectRun.run(sweep, threads, recording);
                    return recording.finish(timing());
                }
            }
            return kafka.namesCluster() ? runRemote(sweep, folder, console) : runEmbedded(sweep, folder, console);
        }
    }

    private int runRemote(Sweep sweep, OutputFolder folder, Console console) throws IOException {
        Connection connection = kafka.connection(() -> {
                    throw new RefusedException(
                            "The Kafka properties have no bootstrap.servers. Add --bootstrap-server.");
                })
                .verified();
        String id = new SweepProducer(connection).submit(sweep, null);
        console.say("Submitted " + id);
        afterInterrupt = "The sweep goes on in the cluster: 'horde results " + id + "' fetches it, and 'horde cancel "
                + id + "' ends it.";
        try (Follower follower = new Follower(connection, id);
                Recording recording = new Recording(sweep, folder, console)) {
            recording.follow(follower, Follower.Patience.UNTIL_SILENT, new SilenceWarning(console));
            return recording.finish(timing());
        }
    }

    private int runEmbedded(Sweep sweep, OutputFolder folder, Console console)
            throws IOException, InterruptedException {
        LocalCluster.Settings settings =
                new LocalCluster.Settings(parallelism.checked(console), kafka.prefix, 0, 0, false);
        try (DataFolder store = DataFolder.open(data)) {
            if (store.isTemporary()) {
                Logs.toTemporaryFile();
            } else {
                Logs.to(store.log());
                afterInterrupt = "Give the same command again to go on from here.";
            }
            console.say("Starting Kafka and Flink...");
            try (LocalCluster cluster = new LocalCluster(store, settings)) {
                cluster.awaitStart(store);
                console.say("Flink dashboard: " + cluster.dashboard());
                String id = new SweepProducer(cluster.connection()).submit(sweep, null);
                try (Follower follower = new Follower(cluster.connection(), id);
                        Recording recording = new Recording(sweep, folder, console)) {
                    recording.follow(follower, Follower.Patience.ENDLESS, silence -> cluster.requireRunning());
                    return recording.finish(timing());
                }
            }
        }
    }

    private String timing() {
        return " in " + Units.duration((System.nanoTime() - started) / 1e9);
    }

    @Override
    public String whenInterrupted() {
        return "Stopped. " + afterInterrupt;
    }
}
