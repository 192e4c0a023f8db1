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
    private static final class TaskQueue {
        final Deque<Consumer<BatchWorker>> tasks = new ArrayDeque<>();
        final BatchWorker worker = new BatchWorker();

        @Nullable
        Thread running;
    }

    private final ThreadPoolExecutor threads;
    private final Map<String, TaskQueue> queues = new HashMap<>();

    KeyedSerialExecutor(String name, int maxThreads) {
        threads = new ThreadPoolExecutor(
                maxThreads,
                maxThreads,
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
        TaskQueue existing = queues.get(sweep);
        TaskQueue queue = existing == null ? new TaskQueue() : existing;
        queue.tasks.add(task);
        if (existing == null) {
            queues.put(sweep, queue);
            threads.execute(() -> runTasks(sweep, queue));
        }
    }

    /** Interrupts this sweep's running task, if there is one. */
    synchronized void interrupt(String sweep) {
        TaskQueue queue = queues.get(sweep);
        if (queue != null && queue.running != null) {
            queue.running.interrupt();
        }
    }

    /** Runs the tasks of one sweep until none is left, or until another sweep is waiting for a thread. */
    private void runTasks(String sweep, TaskQueue queue) {
        for (Consumer<BatchWorker> task = next(sweep, queue, /* keepThread= */ true);
                task != null;
                task = next(sweep, queue, threads.getQueue().isEmpty())) {
            task.accept(queue.worker);
        }
    }

    private synchronized @Nullable Consumer<BatchWorker> next(String sweep, TaskQueue queue, boolean keepThread) {
        queue.running = null;
        Thread.interrupted();
        if (queue.tasks.isEmpty() || threads.isShutdown()) {
            queues.remove(sweep);
            return null;
        }
        if (!keepThread) {
            threads.execute(() -> runTasks(sweep, queue));
            return null;
        }
        queue.running = Thread.currentThread();
        return queue.tasks.remove();
    }

    @Override
    public synchronized void close() {
        threads.shutdownNow();
    }
}
