package dev.horde.server;

import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.ResultRecordCodec;
import dev.horde.client.internal.SweepSubscription;
import dev.horde.output.json.Json;
import dev.horde.output.json.JsonObject;
import dev.horde.output.report.ReportModel;
import dev.horde.schemas.avro.ResultRecord;
import dev.horde.simulation.sweep.Sweep;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The live report of one sweep. A background thread updates it as running statistics and results arrive. */
final class LiveReport implements AutoCloseable {
    private final ReportModel report;
    private final Thread reader;
    private final BitSet done = new BitSet();
    private volatile boolean closed;
    private volatile boolean ended;
    private volatile @Nullable RuntimeException failure;

    LiveReport(KafkaConnection connection, String id) {
        SweepSubscription subscription = new SweepSubscription(connection, id);
        try {
            Sweep sweep = subscription.entry().sweep();
            report = new ReportModel(sweep);
            reader = new Thread(() -> read(subscription, sweep), "horde-view");
        } catch (RuntimeException e) {
            subscription.close();
            throw e;
        }
        reader.setDaemon(true);
        reader.start();
    }

    private void read(SweepSubscription subscription, Sweep sweep) {
        Consumer<ResultRecord> results = ResultRecordCodec.joining(sweep, (scenario, statistics) -> {
            done.set(scenario);
            report.add(scenario, statistics);
        });
        Consumer<ResultRecord> running = ResultRecordCodec.joining(sweep, (scenario, statistics) -> {
            if (!done.get(scenario)) {
                report.add(scenario, statistics);
            }
        });
        try (subscription) {
            subscription.follow(
                    new SweepSubscription.Observer(results, running, status -> {}, silence -> {
                        if (closed) {
                            throw new CancellationException();
                        }
                    }),
                    SweepSubscription.TimeoutPolicy.WAIT_FOREVER);
            ended = true;
        } catch (RuntimeException e) {
            failure = e;
        }
    }

    /** Returns the page's data and the flag {@code ended}, which says that the data will not change again. */
    Json json() {
        if (failure != null) {
            throw failure;
        }
        return new JsonObject()
                .put("ended", ended)
                .put("page", report.page(List.of()).json());
    }

    @Override
    public void close() {
        closed = true;
    }
}
