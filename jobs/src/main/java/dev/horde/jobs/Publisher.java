package dev.horde.jobs;

import dev.horde.client.internal.RecordKeys;
import dev.horde.client.internal.Topic;
import dev.horde.schemas.Records;
import dev.horde.schemas.avro.Receipt;
import dev.horde.schemas.avro.SweepState;
import dev.horde.schemas.avro.SweepStatus;
import java.io.IOException;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.util.Collector;

/**
 * The operator that writes a sweep's results and maintains its status.
 *
 * <p>The broker aborts a transaction that stays open too long during an outage, and Flink's sink then drops its
 * records. Each result is therefore kept in state until a receipt, which is written in the same transaction, has been
 * read back. Receipts are numbered and arrive in order. A missing number means that the transaction was aborted, and
 * the result is then written again.
 */
final class Publisher extends KeyedCoProcessFunction<String, Report, Incoming, Outgoing> {
    private static final long serialVersionUID = 1;

    private static final long TICK_MILLIS = 250;
    /** A status is sent at least this often, which tells clients that a job is alive. */
    private static final long HEARTBEAT_MILLIS = 2000;
    /** The time constant with which the rate is smoothed. */
    private static final double RATE_SMOOTHING_MILLIS = 4000;

    /**
     * The progress of one sweep.
     *
     * @param stored the number of scenarios whose receipts have been read
     * @param announced whether the dispatcher's first report has arrived. The workers' reports may overtake it, and if
     *     the sweep ended before it arrived, it would start the sweep again.
     */
    public record Counts(
            int scenarios, long members, long done, long failed, int stored, int dropped, boolean announced) {}

    /**
     * Receipts with numbers below {@code confirmed} have been handled. {@code next} is the number of the next receipt
     * to write.
     */
    public record Receipts(long confirmed, long next) {}

    /**
     * The last status that was sent. The rate is {@code recentMembers / recentMillis}. Savepoints hold the names of
     * this record and its components.
     *
     * @param at the time at which the status was sent
     * @param tick the time of the pending timer
     */
    public record Said(long at, long done, int stored, double recentMembers, double recentMillis, long tick) {}

    private transient ValueState<Counts> counts;
    private transient ValueState<Receipts> receipts;
    private transient ValueState<Said> lastStatus;
    private transient MapState<Long, Report> unconfirmed;
    /** The active sweeps, used only for a metric. After a restore, the timers refill this set within one tick. */
    private transient Set<String> active;

    @Override
    public void open(OpenContext context) {
        counts = getRuntimeContext().getState(new ValueStateDescriptor<>("counts", Counts.class));
        receipts = getRuntimeContext().getState(new ValueStateDescriptor<>("receipts", Receipts.class));
        lastStatus = getRuntimeContext().getState(new ValueStateDescriptor<>("said", Said.class));
        unconfirmed =
                getRuntimeContext().getMapState(new MapStateDescriptor<>("unconfirmed", Long.class, Report.class));
        active = ConcurrentHashMap.newKeySet();
        getRuntimeContext().getMetricGroup().gauge("activeSweeps", (Gauge<Integer>) active::size);
    }

    @Override
    public void processElement1(Report report, Context context, Collector<Outgoing> out) throws Exception {
        Counts before = counts.value();
        boolean first = before == null;
        if (before == null) {
            before = new Counts(report.scenarios(), report.sweepMembers(), 0, 0, 0, 0, false);
            receipts.update(new Receipts(0, 0));
            long now = context.timerService().currentProcessingTime();
            lastStatus.update(new Said(now, 0, 0, 0, 0, now + TICK_MILLIS));
            context.timerService().registerProcessingTimeTimer(now + TICK_MILLIS);
        }
        counts.update(new Counts(
                before.scenarios,
                before.members,
                before.done + report.members(),
                before.failed + report.failed(),
                before.stored,
                before.dropped + report.dropped(),
                before.announced || report.isAnnouncement()));
        if (report.parts().length > 0) {
            write(report, out);
            if (counts.value().done >= before.members) {
                CheckpointTrigger.request(getRuntimeContext().getJobInfo().getJobId());
            }
        }
        if (!endIfComplete(context) && first) {
            emitStatus(SweepState.RUNNING, context);
        }
    }

    @Override
    public void processElement2(Incoming record, Context context, Collector<Outgoing> out) throws Exception {
        long sequence = Records.decode(record.value(), Receipt.class).getSequence();
        Receipts before = receipts.value();
        if (before == null || sequence < before.confirmed || sequence >= before.next) {
            return;
        }
        receipts.update(new Receipts(sequence + 1, before.next));
        for (long lost = before.confirmed; lost < sequence; lost++) {
            Report report = unconfirmed.get(lost);
            unconfirmed.remove(lost);
            if (report != null) {
                write(report, out);
            }
        }
        if (unconfirmed.contains(sequence)) {
            unconfirmed.remove(sequence);
            Counts c = counts.value();
            counts.update(new Counts(c.scenarios, c.members, c.done, c.failed, c.stored + 1, c.dropped, c.announced));
            endIfComplete(context);
        }
    }

    @Override
    public void onTimer(long time, OnTimerContext context, Collector<Outgoing> out) throws Exception {
        active.add(context.getCurrentKey());
        long now = context.timerService().currentProcessingTime();
        Said last = lastStatus.value();
        boolean unchanged = counts.value().done == last.done && counts.value().stored == last.stored;
        if (!unchanged || now - last.at >= HEARTBEAT_MILLIS) {
            emitStatus(SweepState.RUNNING, context);
            if (unchanged && !unconfirmed.isEmpty()) {
                // If the last results were lost, only a later receipt can reveal the gap.
                writeReceipt(context.getCurrentKey(), out);
            }
        }
        last = lastStatus.value();
        lastStatus.update(
                new Said(last.at, last.done, last.stored, last.recentMembers, last.recentMillis, now + TICK_MILLIS));
        context.timerService().registerProcessingTimeTimer(now + TICK_MILLIS);
    }

    private void write(Report report, Collector<Outgoing> out) throws Exception {
        for (int part = 0; part < report.parts().length; part++) {
            out.collect(new Outgoing(
                    Topic.RESULTS, RecordKeys.result(report.sweep(), report.index(), part), report.parts()[part]));
        }
        unconfirmed.put(writeReceipt(report.sweep(), out), report);
    }

    private long writeReceipt(String sweep, Collector<Outgoing> out) throws IOException {
        Receipts before = receipts.value();
        receipts.update(new Receipts(before.confirmed, before.next + 1));
        out.collect(new Outgoing(Topic.RECEIPTS, sweep, Records.encode(new Receipt(sweep, before.next))));
        return before.next;
    }

    private boolean endIfComplete(Context context) throws IOException {
        Counts now = counts.value();
        if (!now.announced || now.stored + now.dropped < now.scenarios) {
            return false;
        }
        emitStatus(now.dropped == 0 ? SweepState.DONE : SweepState.CANCELLED, context);
        context.timerService().deleteProcessingTimeTimer(lastStatus.value().tick);
        Stream.of(counts, receipts, lastStatus, unconfirmed).forEach(state -> state.clear());
        active.remove(context.getCurrentKey());
        return true;
    }

    private void emitStatus(SweepState state, Context context) throws IOException {
        Counts c = counts.value();
        Said last = lastStatus.value();
        long now = context.timerService().currentProcessingTime();
        // Old samples decay only when new members finish. Otherwise, members that take minutes would show a rate of 0
        // between them.
        double decay = c.done == last.done ? 1 : Math.max(0.8, Math.exp(-(now - last.at) / RATE_SMOOTHING_MILLIS));
        double members = last.recentMembers * decay + (double) (c.done - last.done);
        double millis = last.recentMillis * decay + (double) Math.min(now - last.at, 2 * HEARTBEAT_MILLIS);
        lastStatus.update(new Said(now, c.done, c.stored, members, millis, last.tick));
        String sweep = context.getCurrentKey();
        SweepStatus status = new SweepStatus(
                sweep,
                state,
                c.scenarios,
                c.stored,
                c.members,
                c.done,
                c.failed,
                millis > 0 ? 1000 * members / millis : 0,
                Instant.ofEpochMilli(now));
        context.output(
                HordeJob.IMMEDIATE, new Outgoing(Topic.PROGRESS, RecordKeys.status(sweep), Records.encode(status)));
    }
}
