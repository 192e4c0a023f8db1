package dev.horde.cli;

import dev.horde.client.internal.ResultRecordCodec;
import dev.horde.client.internal.SweepSubscription;
import dev.horde.schemas.avro.SweepState;
import dev.horde.schemas.avro.SweepStatus;
import dev.horde.simulation.execution.SweepListener;
import dev.horde.simulation.sweep.Sweep;
import java.io.IOException;
import java.time.Duration;
import java.util.function.Consumer;

/** The place where sweeps run: threads of this process, an embedded cluster, or a remote cluster. */
interface ExecutionTarget extends AutoCloseable {
    default void awaitStart() throws IOException, InterruptedException {}

    /** Runs a sweep and waits for it to end. If it is cancelled, the listener receives only some of its results. */
    void run(Sweep sweep, SweepListener listener) throws InterruptedException;

    /** Returns the message for a user who interrupts the command. */
    default String interruptHint() {
        return "No table was changed.";
    }

    @Override
    default void close() throws IOException {}

    /**
     * Reads a sweep's results from Kafka. {@code whileWaiting} is called several times a second with the time since the
     * job's last message.
     */
    static void follow(
            SweepSubscription subscription,
            Sweep sweep,
            SweepListener listener,
            SweepSubscription.TimeoutPolicy timeoutPolicy,
            Consumer<Duration> whileWaiting) {
        Consumer<SweepStatus> status = now -> {
            if (now.getState() != SweepState.QUEUED) {
                listener.progress(now.getMembersDone());
            }
        };
        subscription.follow(
                new SweepSubscription.Observer(
                        ResultRecordCodec.joining(sweep, listener::result), part -> {}, status, whileWaiting),
                timeoutPolicy);
    }
}
