package dev.horde.cli;

import dev.horde.client.error.HordeException;
import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.RejectionReader;
import dev.horde.client.internal.ResultRecordCodec;
import dev.horde.client.internal.SweepSubscription;
import dev.horde.output.terminal.Console;
import dev.horde.output.terminal.ProgressBar;
import dev.horde.output.text.ResultSummary;
import dev.horde.schemas.avro.SweepState;
import dev.horde.schemas.avro.SweepStatus;
import dev.horde.simulation.sweep.Sweep;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code horde watch} command, which follows a sweep until it ends. */
@Command(
        description = "Follow a sweep until it ends.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {
            "%nExamples:",
            "  horde watch monday",
            "  horde watch monday --json | jq 'select(.type == \"result\")'"
        })
final class WatchCommand implements HordeCommand {
    @Parameters(paramLabel = "ID", description = "The id that 'submit' printed.")
    String id;

    @Option(names = "--json", description = "Print each status, running statistic and result as a line of JSON.")
    boolean json;

    @Mixin
    ClusterOptions cluster;

    @Override
    public int run(Console console) {
        SweepStatus last;
        KafkaConnection connection = cluster.connection().verified();
        try (SweepSubscription subscription = new SweepSubscription(connection, id)) {
            RejectionReader.laterRejectionWarning(connection, subscription.entry())
                    .ifPresent(console::printMessage);
            last = json ? stream(subscription, console) : show(subscription, console);
        }
        if (last.getState() == SweepState.CANCELLED) {
            console.printMessage("The sweep was cancelled.");
            return ExitCode.FAILED;
        }
        return last.getMembersFailed() > 0 ? ExitCode.MEMBERS_FAILED : ExitCode.DONE;
    }

    private SweepStatus show(SweepSubscription subscription, Console console) {
        Sweep sweep = subscription.entry().sweep();
        ResultSummary summary = new ResultSummary(sweep);
        SweepStatus last;
        try (ProgressBar bar = new ProgressBar(console, sweep.totalMembers())) {
            last = subscription.follow(
                    new SweepSubscription.Observer(
                            ResultRecordCodec.joining(sweep, summary::add),
                            part -> {},
                            status -> bar.set(status.getMembersDone()),
                            new JobTimeoutWarning(console)),
                    SweepSubscription.TimeoutPolicy.FAIL_IF_NO_JOB);
        }
        summary.print(console, "");
        console.printMessage("'horde results " + id + " --out DIR' writes the tables.");
        return last;
    }

    private static SweepStatus stream(SweepSubscription subscription, Console console) {
        Consumer<String> print = line -> {
            console.out().println(line);
            if (console.out().checkError()) {
                throw new HordeException("Standard output is closed.");
            }
        };
        // The final status is printed last, after any results that had not been read yet.
        SweepStatus last = subscription.follow(
                new SweepSubscription.Observer(
                        part -> print.accept(JsonLines.of("result", part)),
                        part -> print.accept(JsonLines.of("running", part)),
                        status -> {
                            if (!subscription.entry().hasEnded()) {
                                print.accept(JsonLines.of("status", status));
                            }
                        },
                        new JobTimeoutWarning(console)),
                SweepSubscription.TimeoutPolicy.FAIL_IF_NO_JOB);
        print.accept(JsonLines.of("status", last));
        return last;
    }

    @Override
    public String interruptMessage() {
        return "Stopped watching. The sweep continues.";
    }
}
