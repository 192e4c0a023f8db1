package dev.horde.jobs;

import dev.horde.client.internal.RecordKeys;
import dev.horde.client.internal.ResultRecordCodec;
import dev.horde.client.internal.Topic;
import dev.horde.schemas.Records;
import dev.horde.schemas.avro.Acknowledgement;
import dev.horde.schemas.avro.ScenarioRecord;
import dev.horde.simulation.statistics.MergeableSummary;
import dev.horde.simulation.statistics.RetainedMembers;
import dev.horde.simulation.statistics.SummaryCodec;
import dev.horde.simulation.sweep.PreparedExperiment;
import dev.horde.simulation.sweep.Scenario;
import java.util.stream.Stream;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/**
 * The operator that merges the summaries of a scenario's batches. It merges them in batch order, regardless of the
 * order in which they arrive.
 */
final class Aggregator extends KeyedProcessFunction<String, Outcome, Report> {
    private static final long serialVersionUID = 1;

    private static final long RUNNING_INTERVAL_MILLIS = 1000;
    /**
     * The rate limit for running statistics, in bytes per millisecond. Large ones are sent less often to stay below it.
     */
    private static final int MAX_RUNNING_BYTES_PER_MILLI = 200;

    /**
     * The progress of merging one scenario. Savepoints hold the names of this record and its components.
     *
     * @param next the index of the next batch to merge
     * @param summary the merged summary of all earlier batches; null at first, and once the scenario is settled
     * @param settled whether the result has been emitted or the scenario was dropped; later batches are only counted
     * @param runningDue the time at which to send the next running statistics
     * @param runningParts the number of parts of running statistics that were sent, which are deleted at the end
     */
    public record Merged(
            int next,
            String definition,
            byte @Nullable [] summary,
            boolean settled,
            long runningDue,
            int runningParts) {}

    private transient ValueState<Merged> state;
    private transient MapState<Integer, Outcome> early;

    @Override
    public void open(OpenContext context) {
        state = getRuntimeContext().getState(new ValueStateDescriptor<>("merged", Merged.class));
        early = getRuntimeContext().getMapState(new MapStateDescriptor<>("early", Integer.class, Outcome.class));
    }

    @Override
    public void processElement(Outcome arrived, Context context, Collector<Report> out) throws Exception {
        Merged merged = state.value();
        if (arrived.work().batch() != (merged == null ? 0 : merged.next)) {
            early.put(arrived.work().batch(), arrived);
            return;
        }
        if (merged == null) {
            merged = new Merged(
                    0,
                    arrived.work().definition(),
                    null,
                    false,
                    context.timerService().currentProcessingTime() + RUNNING_INTERVAL_MILLIS,
                    0);
        }
        ScenarioRecord record = Records.decode(arrived.work().scenario(), ScenarioRecord.class);
        int batches = ResultRecordCodec.scenario(record).batches();
        for (Outcome outcome = arrived; outcome != null; outcome = early.get(merged.next)) {
            early.remove(merged.next);
            merged = merged.settled ? skipBatch(merged) : mergeBatch(merged, outcome, record, context, out);
            if (merged.next == batches || outcome.work().kind() == Work.Kind.END) {
                state.clear();
                early.clear();
                return;
            }
        }
        state.update(merged);
    }

    private static Merged skipBatch(Merged merged) {
        return new Merged(merged.next + 1, "", null, true, 0, 0);
    }

    private static Merged mergeBatch(
            Merged before, Outcome outcome, ScenarioRecord record, Context context, Collector<Report> out) {
        byte[] bytes = outcome.summary();
        if (bytes == null) {
            out.collect(Report.dropping(record.getSweep(), record.getScenarios(), record.getSweepMembers(), 1));
            return settle(before, record, context);
        }
        Scenario scenario = ResultRecordCodec.scenario(record);
        PreparedExperiment prepared = PreparedExperiment.of(before.definition, scenario);
        MergeableSummary batch = SummaryCodec.decode(bytes);
        int members = batch.members();
        int failed = batch.failed();
        MergeableSummary all = before.summary == null
                ? batch
                : SummaryCodec.decode(before.summary).merge(batch);
        int next = before.next + 1;
        boolean finished = next == scenario.batches() || prepared.isPreciseEnough(all);
        // Acknowledgements are cumulative. Skipping more than one in a row could stall the smallest window.
        if (finished || next % 2 == 0) {
            Acknowledgement acknowledgement = new Acknowledgement(
                    record.getSweep(), scenario.index(), next, finished, outcome.nanos(), bytes.length);
            context.output(
                    HordeJob.IMMEDIATE,
                    new Outgoing(Topic.FEEDBACK, record.getSweep(), Records.encode(acknowledgement)));
        }
        out.collect(new Report(
                record.getSweep(),
                record.getScenarios(),
                record.getSweepMembers(),
                members + (finished ? scenario.members() - all.members() : 0),
                failed,
                0,
                scenario.index(),
                finished ? encodeParts(record, prepared, all) : Report.NO_PARTS));
        if (finished) {
            return settle(before, record, context);
        }
        long now = context.timerService().currentProcessingTime();
        if (now < before.runningDue) {
            return new Merged(
                    next, before.definition, SummaryCodec.encode(all), false, before.runningDue, before.runningParts);
        }
        byte[] state = SummaryCodec.encode(all);
        byte[][] running = encodeParts(record, prepared, all.withRetained(RetainedMembers.NONE));
        for (int part = 0; part < running.length; part++) {
            context.output(
                    HordeJob.IMMEDIATE,
                    new Outgoing(
                            Topic.PROGRESS,
                            RecordKeys.result(record.getSweep(), scenario.index(), part),
                            running[part]));
        }
        long pause = Math.max(
                RUNNING_INTERVAL_MILLIS,
                Stream.of(running).mapToLong(part -> part.length).sum() / MAX_RUNNING_BYTES_PER_MILLI);
        return new Merged(next, before.definition, state, false, now + pause, running.length);
    }

    private static Merged settle(Merged before, ScenarioRecord record, Context context) {
        for (int part = 0; part < before.runningParts; part++) {
            context.output(
                    HordeJob.IMMEDIATE,
                    new Outgoing(
                            Topic.PROGRESS, RecordKeys.result(record.getSweep(), record.getScenario(), part), null));
        }
        return skipBatch(before);
    }

    private static byte[][] encodeParts(ScenarioRecord record, PreparedExperiment prepared, MergeableSummary summary) {
        return ResultRecordCodec.split(record, prepared.ensemble().layout(), prepared.statistics(summary)).stream()
                .map(Records::encode)
                .toArray(byte[][]::new);
    }
}
