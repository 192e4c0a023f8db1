package dev.horde.cli.embedded;

import dev.horde.jobs.CheckpointTrigger;
import dev.horde.jobs.HordeJob;
import dev.horde.jobs.JobSettings;
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.ExceptionUtils;
import org.jspecify.annotations.Nullable;

/** A Flink MiniCluster with its dashboard, running the Horde job. */
final class EmbeddedFlink implements AutoCloseable {
    private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(20);

    final MiniCluster cluster;
    final JobGraph job;

    final CheckpointTrigger checkpointTrigger;
    private @Nullable CompletableFuture<JobResult> jobResult;

    /**
     * Starts the cluster and builds the job, which does not need a broker yet. {@code overrides} are Flink settings.
     */
    EmbeddedFlink(DataFolder data, JobSettings settings, Map<String, String> overrides) throws Exception {
        Map<String, String> options = new HashMap<>();
        Stream.of(
                        "rest.address",
                        "rest.bind-address",
                        "jobmanager.rpc.address",
                        "jobmanager.bind-host",
                        "taskmanager.host",
                        "taskmanager.bind-host")
                .forEach(key -> options.put(key, EmbeddedKafka.LOOPBACK));
        Stream.of("io.tmp.dirs", "web.tmpdir")
                .forEach(key -> options.put(key, data.scratch().toString()));
        options.put("rest.bind-port", "0");
        options.put("web.submit.enable", "false");
        options.put("web.cancel.enable", "false");
        options.put("web.log.path", data.log().toString());
        // Pages of other sites must not be able to read the dashboard's responses.
        options.put("web.access-control-allow-origin", "http://" + EmbeddedKafka.LOOPBACK);
        options.put("metrics.fetcher.update-interval", "2 s");
        options.put("taskmanager.memory.managed.size", "0");
        // A laptop that sleeps must not look like a lost node.
        options.put("heartbeat.timeout", "365 d");
        options.put("pekko.ask.timeout", "2 min");
        options.put("execution.checkpointing.interval", "2 s");
        options.put(
                "execution.checkpointing.dir",
                "file://" + data.checkpoints().toUri().getPath());
        options.put("execution.checkpointing.externalized-checkpoint-retention", "RETAIN_ON_CANCELLATION");
        options.put("restart-strategy.type", "exponential-delay");
        options.put("restart-strategy.exponential-delay.initial-backoff", "200 ms");
        options.put("restart-strategy.exponential-delay.max-backoff", "10 s");
        data.lastCheckpoint().ifPresent(last -> options.put("execution.state-recovery.path", last.toString()));
        options.putAll(overrides);
        Configuration configuration = Configuration.fromMap(options);
        StreamExecutionEnvironment env = new StreamExecutionEnvironment(configuration);
        HordeJob.define(env, settings);
        job = env.getStreamGraph().getJobGraph();
        job.setJobID(new JobID());

        cluster = new MiniCluster(new MiniClusterConfiguration.Builder()
                .setConfiguration(configuration)
                .setCommonBindAddress(EmbeddedKafka.LOOPBACK)
                .setNumTaskManagers(1)
                .setNumSlotsPerTaskManager(settings.workers())
                .build());
        cluster.start();
        checkpointTrigger = new CheckpointTrigger(job.getJobID(), () -> cluster.triggerCheckpoint(job.getJobID()));
    }

    void startJob() throws ExecutionException, InterruptedException {
        cluster.submitJob(job).get();
        jobResult = cluster.requestJobResult(job.getJobID());
    }

    URI dashboard() {
        return cluster.getRestAddress().join();
    }

    /** Returns the reason why the job has stopped, or empty if it has not. */
    Optional<String> failure() {
        if (jobResult == null || !jobResult.isDone()) {
            return Optional.empty();
        }
        return Optional.of(jobResult
                .handle((result, error) -> {
                    Throwable cause = error != null
                            ? error
                            : result.getSerializedThrowable().orElse(null);
                    while (cause != null && cause.getCause() != null) {
                        cause = cause.getCause();
                    }
                    return cause == null
                            ? "it was cancelled"
                            : ExceptionUtils.stripCompletionException(cause).toString();
                })
                .join());
    }

    @Override
    public void close() throws ExecutionException, InterruptedException, TimeoutException {
        checkpointTrigger.close();
        try {
            if (jobResult != null && !jobResult.isDone()) {
                cluster.cancelJob(job.getJobID())
                        .thenCombine(jobResult, (asked, ended) -> ended)
                        .get(SHUTDOWN_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
            }
        } finally {
            cluster.closeAsync().get(SHUTDOWN_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
        }
    }
}
