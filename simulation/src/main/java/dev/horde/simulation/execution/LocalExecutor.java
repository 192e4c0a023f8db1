package dev.horde.simulation.execution;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.statistics.MergeableSummary;
import dev.horde.simulation.sweep.PreparedExperiment;
import dev.horde.simulation.sweep.Scenario;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Runs a sweep on threads of this process. It runs the same batches as the pipeline, and merges them in the same order.
 */
public final class LocalExecutor {
    /**
     * The number of pending batches per thread. More of them even out batches of unequal length, but hold more
     * summaries in memory.
     */
    private static final int PENDING_BATCHES_PER_THREAD = 8;

    private record Batch(
            PreparedExperiment prepared, Scenario scenario, int number, Future<MergeableSummary> summary) {}

    private final SweepListener listener;
    private final Deque<Batch> pending = new ArrayDeque<>();
    private @Nullable MergeableSummary merged;
    private long members;
    /** The index of the last scenario whose result has been reported. */
    private int lastFinished = -1;

    private LocalExecutor(SweepListener listener) {
        this.listener = listener;
    }

    /** Runs the sweep and waits for it. An interrupt stops the run and its threads. */
    public static void run(Sweep sweep, int parallelism, SweepListener listener) throws InterruptedException {
        ExecutorService threads = Executors.newFixedThreadPool(parallelism, task -> {
            Thread thread = new Thread(task, "horde-worker");
            thread.setDaemon(true);
            return thread;
        });
        try {
            new LocalExecutor(listener)
                    .run(
                            sweep,
                            threads,
                            parallelism
                                    * (sweep.experiment().memberValueCount() > 100_000
                                            ? 1
                                            : PENDING_BATCHES_PER_THREAD));
        } finally {
            threads.shutdownNow();
        }
    }

    private void run(Sweep sweep, ExecutorService threads, int window) throws InterruptedException {
        Map<Thread, BatchWorker> workers = new ConcurrentHashMap<>();
        for (int index = 0; index < sweep.size(); index++) {
            Scenario scenario = sweep.scenario(index);
            PreparedExperiment prepared = PreparedExperiment.of(sweep.definition(), scenario);
            for (int batch = 0; batch < scenario.batches() && lastFinished < index; batch++) {
                int number = batch;
                pending.add(new Batch(
                        prepared,
                        scenario,
                        number,
                        threads.submit(() -> workers.computeIfAbsent(Thread.currentThread(), t -> new BatchWorker())
                                .run(prepared, scenario, number))));
                if (pending.size() > window) {
                    merge(pending.remove());
                }
            }
        }
        while (!pending.isEmpty()) {
            merge(pending.remove());
        }
    }

    private void merge(Batch batch) throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
        Scenario scenario = batch.scenario;
        if (scenario.index() <= lastFinished) {
            batch.summary.cancel(true);
            return;
        }
        MergeableSummary summary;
        try {
            summary = batch.summary.get();
        } catch (ExecutionException e) {
            throw new IllegalStateException(BatchWorker.describe(requireNonNull(e.getCause())), e);
        }
        members += summary.members();
        merged = merged == null ? summary : merged.merge(summary);
        if (batch.number == scenario.batches() - 1 || batch.prepared.isPreciseEnough(merged)) {
            members += scenario.members() - merged.members();
            listener.result(scenario.index(), batch.prepared.statistics(merged));
            lastFinished = scenario.index();
            merged = null;
        }
        listener.progress(members);
    }
}
