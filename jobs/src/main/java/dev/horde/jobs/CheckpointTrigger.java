package dev.horde.jobs;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.apache.flink.api.common.JobID;

/**
 * Takes a checkpoint as soon as a sweep's last result waits for one, so that the regular ones can be few. Flink gives an
 * operator no way to ask, so this works only for a job in this process. Elsewhere the results wait for the interval.
 */
public final class CheckpointTrigger implements AutoCloseable {
    private static final Map<JobID, CheckpointTrigger> OF_JOB = new ConcurrentHashMap<>();

    private final JobID job;
    private final Supplier<CompletableFuture<?>> checkpoint;
    private boolean underWay;
    private boolean wanted;

    public CheckpointTrigger(JobID job, Supplier<CompletableFuture<?>> checkpoint) {
        this.job = job;
        this.checkpoint = checkpoint;
        OF_JOB.put(job, this);
    }

    static void ask(JobID job) {
        CheckpointTrigger haste = OF_JOB.get(job);
        if (haste != null) {
            haste.want();
        }
    }

    private synchronized void want() {
        wanted = true;
        if (!underWay) {
            next();
        }
    }

    /** One checkpoint serves all who asked before it began. If it fails, a regular one will do. */
    private synchronized void next() {
        underWay = wanted && OF_JOB.containsKey(job);
        wanted = false;
        if (underWay) {
            var unused = checkpoint.get().whenCompleteAsync((done, failure) -> next());
        }
    }

    @Override
    public synchronized void close() {
        OF_JOB.remove(job);
    }
}
