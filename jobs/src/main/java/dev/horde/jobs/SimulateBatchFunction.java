package dev.horde.jobs;

import dev.horde.client.internal.ResultRecordCodec;
import dev.horde.schemas.Records;
import dev.horde.schemas.avro.ScenarioRecord;
import dev.horde.simulation.codegen.VectorSupport;
import dev.horde.simulation.execution.BatchWorker;
import dev.horde.simulation.statistics.MergeableSummary;
import dev.horde.simulation.statistics.SummaryCodec;
import dev.horde.simulation.sweep.PreparedExperiment;
import dev.horde.simulation.sweep.Scenario;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MeterView;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.ThreadSafeSimpleCounter;
import org.apache.flink.streaming.api.functions.async.ResultFuture;
import org.apache.flink.streaming.api.functions.async.RichAsyncFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The operator that simulates batches. It runs them outside the task's thread, so that checkpoints continue while a
 * member takes minutes. Flink keeps the pending batches in state.
 */
final class SimulateBatchFunction extends RichAsyncFunction<Work, Outcome> {
    private static final long serialVersionUID = 1;
    private static final Logger LOG = LoggerFactory.getLogger(SimulateBatchFunction.class);
    private static final int MAX_CONCURRENT_SWEEPS = 16;
    private static final int MAX_REMEMBERED_CANCELLATIONS = 1000;
    private static final int RATE_WINDOW_SECONDS = 10;

    private transient KeyedSerialExecutor executor;
    /** The most recently cancelled sweeps. Some of their batches may still arrive. */
    private transient Set<String> cancelled;

    private transient AtomicInteger pending;
    private transient Counter members;
    private transient Counter failed;

    @Override
    public void open(OpenContext context) {
        executor = new KeyedSerialExecutor("horde-worker", MAX_CONCURRENT_SWEEPS);
        cancelled = Collections.synchronizedSet(new LinkedHashSet<>());
        pending = new AtomicInteger();
        MetricGroup metrics = getRuntimeContext().getMetricGroup();
        members = metrics.counter("members", new ThreadSafeSimpleCounter());
        failed = metrics.counter("failedMembers", new ThreadSafeSimpleCounter());
        metrics.meter("membersPerSecond", new MeterView(members, RATE_WINDOW_SECONDS));
        metrics.gauge("pendingBatches", (Gauge<Integer>) pending::get);
        if (!VectorSupport.available() && getRuntimeContext().getTaskInfo().getIndexOfThisSubtask() == 0) {
            LOG.warn(VectorSupport.UNAVAILABLE_MESSAGE);
        }
    }

    @Override
    public void asyncInvoke(Work work, ResultFuture<Outcome> result) {
        switch (work.kind()) {
            case END -> result.complete(List.of(Outcome.of(work, null, 0)));
            case CANCEL -> {
                cancelled.add(work.sweep());
                if (cancelled.size() > MAX_REMEMBERED_CANCELLATIONS) {
                    cancelled.remove(cancelled.iterator().next());
                }
                executor.interrupt(work.sweep());
                // The cancellation stays pending as long as the batches before it, so that a restore brings back both
                // or neither.
                executor.add(work.sweep(), worker -> result.complete(List.<Outcome>of()));
            }
            case BATCH -> {
                pending.incrementAndGet();
                executor.add(work.sweep(), worker -> {
                    try {
                        run(work, worker).ifPresent(outcome -> result.complete(List.of(outcome)));
                    } catch (RuntimeException | Error e) {
                        // The record is not the cause: it was validated earlier, and the worker counts the exceptions
                        // of its members as failures.
                        result.completeExceptionally(e);
                    } finally {
                        pending.decrementAndGet();
                    }
                });
            }
        }
    }

    /** Returns empty if the task is closing, which leaves the batch pending. */
    private Optional<Outcome> run(Work work, BatchWorker worker) {
        long start = System.nanoTime();
        try {
            if (!cancelled.contains(work.sweep())) {
                Scenario scenario = ResultRecordCodec.scenario(Records.decode(work.scenario(), ScenarioRecord.class));
                MergeableSummary summary =
                        worker.run(PreparedExperiment.of(work.definition(), scenario), scenario, work.batch());
                members.inc(summary.members());
                failed.inc(summary.failed());
                return Optional.of(Outcome.of(work, SummaryCodec.encode(summary), System.nanoTime() - start));
            }
        } catch (CancellationException e) {
            if (!cancelled.contains(work.sweep())) {
                return Optional.empty();
            }
        }
        return Optional.of(Outcome.of(work, null, 0));
    }

    @Override
    public void close() {
        if (executor != null) {
            executor.close();
        }
    }
}
