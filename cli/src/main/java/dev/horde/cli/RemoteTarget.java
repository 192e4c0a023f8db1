package dev.horde.cli;

import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.SweepProducer;
import dev.horde.client.internal.SweepSubscription;
import dev.horde.output.terminal.Console;
import dev.horde.simulation.execution.SweepListener;
import dev.horde.simulation.sweep.Sweep;

/** Runs sweeps on a remote cluster. */
final class RemoteTarget implements ExecutionTarget {
    private final KafkaConnection connection;
    private final Console console;
    private String id = "";

    RemoteTarget(KafkaConnection connection, Console console) {
        this.connection = connection;
        this.console = console;
    }

    @Override
    public void run(Sweep sweep, SweepListener listener) {
        id = new SweepProducer(connection).submit(sweep, null);
        console.printMessage("Submitted " + id);
        try (SweepSubscription subscription = new SweepSubscription(connection, id)) {
            ExecutionTarget.follow(
                    subscription,
                    sweep,
                    listener,
                    SweepSubscription.TimeoutPolicy.FAIL_IF_NO_JOB,
                    new JobTimeoutWarning(console));
        }
    }

    @Override
    public String interruptHint() {
        return id.isEmpty()
                ? ExecutionTarget.super.interruptHint()
                : "The sweep continues in the cluster: 'horde results " + id + "' fetches it, and 'horde cancel " + id
                        + "' ends it.";
    }
}
