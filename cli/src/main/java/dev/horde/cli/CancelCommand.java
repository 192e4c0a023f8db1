package dev.horde.cli;

import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.SweepProducer;
import dev.horde.client.internal.SweepSubscription;
import dev.horde.output.terminal.Console;
import dev.horde.schemas.avro.SweepState;
import dev.horde.schemas.avro.SweepStatus;
import dev.horde.simulation.diagnostics.NumberText;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The {@code horde cancel} command, which cancels a sweep on a cluster. */
@Command(
        description = "Stop a sweep, and keep the scenarios that have finished.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {"%nExamples:", "  horde cancel monday"})
final class CancelCommand implements HordeCommand {
    @Parameters(paramLabel = "ID", description = "The id that 'submit' printed.")
    String id;

    @Mixin
    ClusterOptions cluster;

    @Override
    public int run(Console console) {
        KafkaConnection connection = cluster.connection().verified();
        try (SweepSubscription subscription = new SweepSubscription(connection, id)) {
            new SweepProducer(connection).cancel(id);
            if (!subscription.await(status -> false)) {
                console.printMessage(
                        "No job is answering. The cancellation is stored, and takes effect when one runs.");
            } else if (subscription.entry().status().getState() == SweepState.DONE) {
                console.printMessage(id + " had already finished.");
            } else {
                SweepStatus status = subscription.entry().status();
                console.printMessage("Cancelled " + id + ". " + NumberText.grouped(status.getScenariosDone())
                        + " of its " + NumberText.counted(status.getScenarios(), "scenario") + " had finished.");
            }
        }
        return ExitCode.DONE;
    }
}
