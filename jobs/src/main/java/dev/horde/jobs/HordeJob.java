package dev.horde.jobs;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.streaming.api.datastream.AsyncDataStream;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.OutputTag;

/**
 * The Flink job: its entry point and its dataflow graph. docs/architecture.md has a diagram and explains the design.
 */
public final class HordeJob {
    private static final String NAME = "Horde";

    /** The side output for records that should not wait for a checkpoint. Their readers tolerate duplicates. */
    static final OutputTag<Outgoing> IMMEDIATE = new OutputTag<>("at-once", TypeInformation.of(Outgoing.class));

    static final OutputTag<Outgoing> REJECTED = new OutputTag<>("rejected", TypeInformation.of(Outgoing.class));
    static final OutputTag<Incoming> RECEIPTS = new OutputTag<>("receipts", TypeInformation.of(Incoming.class));
    static final OutputTag<Work> CANCELLED = new OutputTag<>("cancelled", TypeInformation.of(Work.class));
    static final OutputTag<Report> REPORTS = new OutputTag<>("reports", TypeInformation.of(Report.class));

    /** These two maximum parallelisms are fixed, because a savepoint cannot be restored with different values. */
    private static final int KEY_GROUPS = 128;

    static final int MAX_WORKERS = 8192;

    /**
     * This is far more than the dispatcher's windows allow, so a worker's queue never fills up and blocks a checkpoint.
     */
    private static final int MAX_PENDING_BATCHES = 50_000;

    private static final int MAX_PENDING_SUBMISSIONS = 1000;
    private static final long NO_TIMEOUT = 0;
    private static final long BUFFER_TIMEOUT_MILLIS = 15;

    private HordeJob() {}

    public static void main(String[] args) throws Exception {
        StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
        JobSettings settings = JobSettings.parse(List.of(args), env.getParallelism());
        settings.connection().verified();
        if (env.getConfiguration()
                .getOptional(CheckpointingOptions.CHECKPOINTING_INTERVAL)
                .isEmpty()) {
            env.enableCheckpointing(Duration.ofSeconds(1).toMillis());
        }
        define(env, settings);
        env.execute();
    }

    public static void define(StreamExecutionEnvironment env, JobSettings settings) {
        env.configure(new Configuration()
                .set(PipelineOptions.NAME, NAME)
                .set(PipelineOptions.GENERIC_TYPES, false)
                .set(PipelineOptions.AUTO_GENERATE_UIDS, false)
                .set(PipelineOptions.OBJECT_REUSE, true));
        env.setBufferTimeout(BUFFER_TIMEOUT_MILLIS);
        env.setMaxParallelism(KEY_GROUPS);
        env.setParallelism(Math.min(KEY_GROUPS, (settings.workers() + 15) / 16));

        SingleOutputStreamOperator<Incoming> records = KafkaConnectors.source(env, settings)
                .name("Read topics")
                .uid("read-topics")
                .process(new RecordRouter(settings.connection()))
                .name("Check records")
                .uid("check-records");
        DataStream<Outgoing> rejectedTexts = AsyncDataStream.unorderedWait(
                        records.getSideOutput(RecordRouter.TEXTS),
                        new TextSubmissionFunction(settings.connection()),
                        NO_TIMEOUT,
                        TimeUnit.SECONDS,
                        MAX_PENDING_SUBMISSIONS)
                .name("Accept sweeps sent as text")
                .uid("accept-texts");
        SingleOutputStreamOperator<Work> batches = records.keyBy(Incoming::key)
                .process(new Dispatcher(settings.workers()))
                .name("Hand out batches")
                .uid("hand-out-batches");
        DataStream<Work> work =
                batches.rebalance().union(batches.getSideOutput(CANCELLED).broadcast());
        DataStream<Outcome> outcomes = AsyncDataStream.unorderedWait(
                        work, new SimulateBatchFunction(), NO_TIMEOUT, TimeUnit.SECONDS, MAX_PENDING_BATCHES)
                .name("Simulate members")
                .uid("simulate-members")
                .setParallelism(settings.workers())
                .setMaxParallelism(MAX_WORKERS);
        SingleOutputStreamOperator<Report> reports = outcomes.keyBy(Outcome::key)
                .process(new Aggregator())
                .name("Merge statistics")
                .uid("merge-statistics")
                .setParallelism(Math.min(KEY_GROUPS, (settings.workers() + 3) / 4));
        SingleOutputStreamOperator<Outgoing> results = reports.union(batches.getSideOutput(REPORTS))
                .keyBy(Report::sweep)
                .connect(records.getSideOutput(RECEIPTS).keyBy(Incoming::key))
                .process(new Publisher())
                .name("Publish results")
                .uid("publish-results");

        results.sinkTo(KafkaConnectors.exactlyOnce(settings))
                .name("Write results, exactly once")
                .uid("write-results");
        reports.getSideOutput(IMMEDIATE)
                .union(
                        results.getSideOutput(IMMEDIATE),
                        records.getSideOutput(REJECTED),
                        batches.getSideOutput(REJECTED),
                        rejectedTexts)
                .keyBy(Outgoing::key)
                .sinkTo(KafkaConnectors.atLeastOnce(settings))
                .name("Write progress")
                .uid("write-progress");
    }
}
