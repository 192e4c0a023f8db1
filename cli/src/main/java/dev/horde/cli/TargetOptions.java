package dev.horde.cli;

import dev.horde.cli.embedded.EmbeddedCluster;
import dev.horde.client.error.RefusedException;
import dev.horde.output.terminal.Console;
import dev.horde.simulation.execution.LocalExecutor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that select where a command's sweeps run. */
final class TargetOptions {
    @Option(names = "--direct", description = "Run without Kafka and Flink: the same results, faster.")
    boolean direct;

    @Mixin
    ParallelismOption parallelism;

    @Mixin
    KafkaOptions kafka;

    private @Nullable ExecutionTarget target;

    /** Throws if more than one target was selected. {@code option} is the name of the option for the data folder. */
    void requireAtMostOneTarget(String option, @Nullable Path data) {
        if (Stream.of(direct, data != null, kafka.specifiesCluster())
                        .filter(given -> given)
                        .count()
                > 1) {
            throw new RefusedException(
                    "--direct, " + option + " and --bootstrap-server each say where the sweep runs. Give one of them.");
        }
    }

    ExecutionTarget open(@Nullable Path data, Console console) throws IOException {
        if (kafka.specifiesCluster()) {
            target = new RemoteTarget(
                    kafka.connection(() -> {
                                throw new RefusedException(
                                        "The Kafka properties have no bootstrap.servers. Add --bootstrap-server.");
                            })
                            .verified(),
                    console);
        } else {
            int threads = parallelism.checked(console);
            target = direct
                    ? (sweep, listener) -> LocalExecutor.run(sweep, threads, listener)
                    : new EmbeddedTarget(
                            data,
                            new EmbeddedCluster.Settings(threads, kafka.prefix, 0, 0, EmbeddedCluster.Restarts.LIMITED),
                            console);
        }
        return target;
    }

    String interruptMessage() {
        return "Stopped. " + (target == null ? "No table was changed." : target.interruptHint());
    }
}
