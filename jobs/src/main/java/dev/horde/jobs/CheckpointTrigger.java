package dev.horde.jobs;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.apache.flink.api.common.JobID;

/**
 * Triggers a checkpoint as soon as a sweep's last result is waiting for one, so that periodic checkpoints can be
 * infrequent. Flink has no way for an operator to request a checkpoint, so this works only for a job in this process.
 * In other deployments, the results wait for the next periodic checkpoint.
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

    /**
     * One checkpoint serves all requests that were made before it started. If it fails, the next periodic one serves
     * them.
     */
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
