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
 * Runs each sweep's tasks one after another, and different sweeps side by side on a few threads. A task that takes minutes
 * then shares the processor with a newcomer, in place of blocking it. With more sweeps than threads, they take turns.
 */
final class KeyedSerialExecutor implements AutoCloseable {
    /** The tasks of one sweep, and the worker that keeps its frames between them. */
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

    /** Interrupts the task of this sweep that is running, if one is. */
    synchronized void interrupt(String sweep) {
        Line line = lines.get(sweep);
        if (line != null && line.running != null) {
            line.running.interrupt();
        }
    }

    /** Stays with a sweep until another is waiting for a thread. */
    private void serve(String sweep, Line line) {
        for (Consumer<BatchWorker> task = next(sweep, line, true);
                task != null;
                task = next(sweep, line, threads.getQueue().isEmpty())) {
            task.accept(line.worker);
        }
    }

    private synchronized @Nullable Consumer<BatchWorker> next(String sweep, Line line, boolean stay) {
        line.running = null;
        Thread.interrupted();
        if (line.tasks.isEmpty() || threads.isShutdown()) {
            lines.remove(sweep);
            return null;
        }
        if (!stay) {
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
