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
    private static final Map<JobID, CheckpointTrigger> BY_JOB = new ConcurrentHashMap<>();

    private final JobID job;
    private final Supplier<CompletableFuture<?>> checkpoint;
    private boolean inProgress;
    private boolean requested;

    public CheckpointTrigger(JobID job, Supplier<CompletableFuture<?>> checkpoint) {
        this.job = job;
        this.checkpoint = checkpoint;
        BY_JOB.put(job, this);
    }

    static void request(JobID job) {
        CheckpointTrigger trigger = BY_JOB.get(job);
        if (trigger != null) {
            trigger.requestCheckpoint();
        }
    }

    private synchronized void requestCheckpoint() {
        requested = true;
        if (!inProgress) {
            triggerIfRequested();
        }
    }

    /**
     * One checkpoint serves all requests that were made before it started. If it fails, the next periodic one serves
     * them.
     */
    private synchronized void triggerIfRequested() {
        inProgress = requested && BY_JOB.containsKey(job);
        requested = false;
        if (inProgress) {
            var unused = checkpoint.get().whenCompleteAsync((done, failure) -> triggerIfRequested());
        }
    }

    @Override
    public synchronized void close() {
        BY_JOB.remove(job);
    }
}
