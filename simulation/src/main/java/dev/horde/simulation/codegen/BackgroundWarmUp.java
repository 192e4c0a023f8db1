package dev.horde.simulation.codegen;

import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Generates the vector form of one kernel and warms it up, on a thread that all kernels share. The work is done in
 * short rounds, each on request, so it stops when the kernel is no longer in use.
 */
final class BackgroundWarmUp implements Runnable {
    private static final long PAUSE_NANOS = 4_000_000;

    /** The thread ends when it is idle, so that it does not keep the classes of a finished job loaded. */
    private static final class Shared {
        static final Executor THREAD =
                new ThreadPoolExecutor(0, 1, 1, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), task -> {
                    Thread thread = new Thread(task, "horde-warm-up");
                    thread.setDaemon(true);
                    return thread;
                });
    }

    private final Function<KernelCode.Form, KernelCode> generator;
    private final AtomicBoolean queued = new AtomicBoolean();
    private volatile @Nullable KernelCode code;
    private volatile boolean failed;
    private volatile long nextRound = System.nanoTime();

    BackgroundWarmUp(Function<KernelCode.Form, KernelCode> generator) {
        this.generator = generator;
    }

    /** The vector form, once it has had its first round. */
    @Nullable
    KernelCode code() {
        return code;
    }

    /** Whether there will be no vector form, because the JVM has no vectors or could not generate the code. */
    boolean hasFailed() {
        return failed;
    }

    /** Asks for another round, unless one is waiting or has just ended. {@code now} is {@link System#nanoTime}. */
    void request(long now) {
        if (now - nextRound >= 0 && !queued.get() && queued.compareAndSet(false, true)) {
            Shared.THREAD.execute(this);
        }
    }

    @Override
    public void run() {
        if (!VectorSupport.enabled()) {
            failed = true;
            return;
        }
        try {
            KernelCode vector = code;
            if (vector == null) {
                vector = generator.apply(KernelCode.Form.VECTOR);
                vector.rehearse();
            }
            long start = System.nanoTime();
            vector.requestOptimisation();
            long end = System.nanoTime();
            code = vector;
            nextRound = end + Math.max(PAUSE_NANOS, 2 * (end - start));
            queued.set(false);
        } catch (OutOfMemoryError | StackOverflowError tooLarge) {
            failed = true;
        }
    }
}
