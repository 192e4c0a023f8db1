package dev.horde.cli;

import dev.horde.cli.embedded.DataFolder;
import dev.horde.cli.embedded.EmbeddedCluster;
import dev.horde.client.internal.SweepProducer;
import dev.horde.client.internal.SweepSubscription;
import dev.horde.output.terminal.Console;
import dev.horde.simulation.execution.SweepListener;
import dev.horde.simulation.sweep.Sweep;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Runs sweeps on Kafka and Flink inside this process. */
final class EmbeddedTarget implements ExecutionTarget {
    private final DataFolder dataFolder;
    private final EmbeddedCluster cluster;
    private final Console console;

    EmbeddedTarget(@Nullable Path data, EmbeddedCluster.Settings settings, Console console) throws IOException {
        this.console = console;
        dataFolder = DataFolder.open(data);
        if (dataFolder.isTemporary()) {
            LogSetup.toTemporaryFile();
        } else {
            LogSetup.toFile(dataFolder.log());
        }
        console.printMessage("Starting Kafka and Flink...");
        try {
            cluster = new EmbeddedCluster(dataFolder, settings);
        } catch (RuntimeException e) {
            dataFolder.close();
            throw e;
        }
    }

    @Override
    public void awaitStart() throws IOException, InterruptedException {
        cluster.awaitStart(dataFolder);
        console.printMessage("Flink dashboard: " + cluster.dashboard());
    }

    @Override
    public void run(Sweep sweep, SweepListener listener) {
        try (SweepSubscription subscription = new SweepSubscription(
                cluster.connection(), new SweepProducer(cluster.connection()).submit(sweep, null))) {
            ExecutionTarget.follow(
                    subscription,
                    sweep,
                    listener,
                    SweepSubscription.TimeoutPolicy.WAIT_FOREVER,
                    silence -> cluster.requireRunning());
        }
    }

    @Override
    public String interruptHint() {
        return dataFolder.isTemporary()
                ? ExecutionTarget.super.interruptHint()
                : "Run the same command again to continue.";
    }

    @Override
    public void close() throws IOException {
        try (dataFolder) {
            cluster.close();
        }
    }
}
