package dev.horde.cli;

import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.RecordKeys;
import dev.horde.client.internal.SweepProducer;
import dev.horde.client.internal.SweepSubscription;
import dev.horde.output.terminal.Console;
import dev.horde.schemas.avro.SweepState;
import dev.horde.simulation.sweep.Sweep;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code horde submit} command, which submits a sweep to a running cluster. */
@Command(
        description = "Submit a sweep to a running cluster, and print its id.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {
            "%nSubmitting the same sweep again gives the same id, and runs nothing twice.",
            "%nExamples:",
            "  horde submit examples/boarding-school.yaml",
            "  horde submit sweep.yaml --id monday --bootstrap-server kafka:9092"
        })
final class SubmitCommand implements HordeCommand {
    @Mixin
    SweepOptions.WithTables options;

    @Option(
            names = "--id",
            paramLabel = "ID",
            description = "The sweep's id (default: made from its name and contents).")
    @Nullable
    String id;

    @Mixin
    ClusterOptions cluster;

    @Override
    public int run(Console console) {
        Sweep sweep = options.read(console);
        if (id != null) {
            RecordKeys.requireId(id);
        }
        KafkaConnection connection = cluster.connection().verified();
        String accepted = new SweepProducer(connection).submit(sweep, id);
        console.out().println(accepted);
        try (SweepSubscription subscription = new SweepSubscription(connection, accepted)) {
            if (!subscription.await(status -> status.getState() != SweepState.QUEUED)) {
                throw SweepSubscription.noJobError(connection, accepted);
            }
            if (subscription.entry().status().getState() == SweepState.CANCELLED) {
                console.printMessage("This sweep was cancelled. Submit it under another id to run it again.");
            }
        }
        return ExitCode.DONE;
    }
}
