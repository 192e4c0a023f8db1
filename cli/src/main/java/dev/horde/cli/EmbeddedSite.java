package dev.horde.cli;

import dev.horde.cli.embedded.DataFolder;
import dev.horde.cli.embedded.LocalCluster;
import dev.horde.client.internal.SweepProducer;
import dev.horde.client.internal.SweepSubscription;
import dev.horde.output.terminal.Console;
import dev.horde.simulation.execution.SweepListener;
import dev.horde.simulation.sweep.Sweep;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Kafka and Flink inside this process. */
final class EmbeddedSite implements Site {
    private final DataFolder store;
    private final LocalCluster cluster;
    private final Console console;

    EmbeddedSite(@Nullable Path data, LocalCluster.Settings settings, Console console) throws IOException {
        this.console = console;
        store = DataFolder.open(data);
        if (store.isTemporary()) {
            Logs.toTemporaryFile();
        } else {
            Logs.to(store.log());
        }
        console.say("Starting Kafka and Flink...");
        try {
            cluster = new LocalCluster(store, settings);
        } catch (RuntimeException e) {
            store.close();
            throw e;
        }
    }

    @Override
    public void awaitStart() throws IOException, InterruptedException {
        cluster.awaitStart(store);
        console.say("Flink dashboard: " + cluster.dashboard());
    }

    @Override
    public void run(Sweep sweep, SweepListener listener) {
        try (SweepSubscription follower = new SweepSubscription(
                cluster.connection(), new SweepProducer(cluster.connection()).submit(sweep, null))) {
            Site.follow(
                    follower, sweep, listener, SweepSubscription.Patience.ENDLESS, silence -> cluster.requireRunning());
        }
    }

    @Override
    public String afterInterrupt() {
        return store.isTemporary() ? Site.super.afterInterrupt() : "Give the same command again to go on from here.";
    }

    @Override
    public void close() throws IOException {
        try (store) {
            cluster.close();
        }
    }
}
