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

/** Where sweeps run: on threads of this process, in a cluster inside it, or in one elsewhere. */
interface ExecutionTarget extends AutoCloseable {
    default void awaitStart() throws IOException, InterruptedException {}

    /** Waits for the sweep to end. One that is cancelled gives only some of its results. */
    void run(Sweep sweep, SweepListener listener) throws InterruptedException;

    /** What to tell someone who stops the command. */
    default String afterInterrupt() {
        return "No table was changed.";
    }

    @Override
    default void close() throws IOException {}

    /** Takes a sweep's results from Kafka. {@code whileWaiting} hears, several times a second, how long the job has been silent. */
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
