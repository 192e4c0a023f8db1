package dev.horde.jobs;

import dev.horde.simulation.execution.BatchWorker;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An executor that runs the tasks of each sweep serially, and different sweeps concurrently on a few threads. A task
 * that takes minutes therefore shares the processor with a new sweep instead of blocking it. If there are more sweeps
 * than threads, the sweeps take turns.
 */
final class KeyedSerialExecutor implements AutoCloseable {
    /** The tasks of one sweep, and the worker that reuses its register files from one task to the next. */
    private static final class Line {
        final Deque<Consumer<BatchWorker>> tasks = new ArrayDeque<>();
        final BatchWorker worker = new BatchWorker();

        @Nullable
        Thread running;
    }

    private final ThreadPoolExecutor threads;
    private final Map<String, Line> lines = new HashMap<>();

    KeyedSerialExecutor(String name, int most) {
        threads = new ThreadPoolExecutor(
                most,
                most,
                10,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(),
                task -> {
                    Thread thread = new Thread(task, name);
                    thread.setDaemon(true);
                    return thread;
                },
                new ThreadPoolExecutor.DiscardPolicy());
        threads.allowCoreThreadTimeOut(true);
    }

    synchronized void add(String sweep, Consumer<BatchWorker> task) {
        Line known = lines.get(sweep);
        Line line = known == null ? new Line() : known;
        line.tasks.add(task);
        if (known == null) {
            lines.put(sweep, line);
            threads.execute(() -> serve(sweep, line));
        }
    }

    /** Interrupts this sweep's running task, if there is one. */
    synchronized void interrupt(String sweep) {
        Line line = lines.get(sweep);
        if (line != null && line.running != null) {
            line.running.interrupt();
        }
    }

    /** Runs the tasks of one sweep until none is left, or until another sweep is waiting for a thread. */
    private void serve(String sweep, Line line) {
        for (Consumer<BatchWorker> task = next(sweep, line, /* keepThread= */ true);
                task != null;
                task = next(sweep, line, threads.getQueue().isEmpty())) {
            task.accept(line.worker);
        }
    }

    private synchronized @Nullable Consumer<BatchWorker> next(String sweep, Line line, boolean keepThread) {
        line.running = null;
        Thread.interrupted();
        if (line.tasks.isEmpty() || threads.isShutdown()) {
            lines.remove(sweep);
            return null;
        }
        if (!keepThread) {
            threads.execute(() -> serve(sweep, line));
            return null;
        }
        line.running = Thread.currentThread();
        return line.tasks.remove();
    }

    @Override
    public synchronized void close() {
        threads.shutdownNow();
    }
}
