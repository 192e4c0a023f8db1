package dev.horde.jobs;

import dev.horde.client.internal.ResultRecordCodec;
import dev.horde.client.internal.TextChunks;
import dev.horde.schemas.Records;
import dev.horde.schemas.avro.Acknowledgement;
import dev.horde.schemas.avro.DefinitionPart;
import dev.horde.schemas.avro.ScenarioRecord;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.execution.BatchWorker;
import dev.horde.simulation.sweep.PreparedExperiment;
import dev.horde.simulation.sweep.Scenario;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.metrics.Counter;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/**
 * The operator that dispatches each sweep's batches, with sliding-window flow control. It sends more batches as the
 * {@link Aggregator} acknowledges earlier ones. The work in flight is therefore bounded, and a new sweep does not wait
 * behind a backlog.
 *
 * <p>Acknowledgements only control the pace. They may arrive twice, or come from a run that a restore has rolled back,
 * without changing any result.
 */
final class Dispatcher extends KeyedProcessFunction<String, Incoming, Work> {
    private static final long serialVersionUID = 1;

    /**
     * The amount of work to keep in flight for each worker. It must last longer than an acknowledgement takes to travel
     * through Kafka.
     */
    private static final double NANOS_IN_FLIGHT = 4e8;

    private static final double BYTES_IN_FLIGHT = 32 << 20;
    private static final int MIN_BATCHES_PER_WORKER = 3;
    private static final int MAX_BATCHES_PER_WORKER = 2000;

    /**
     * The progress of dispatching one sweep. Savepoints hold the names of this record and its components.
     *
     * @param received the number of scenarios that have arrived; they arrive in order
     * @param started the number of scenarios that have left the queue
     * @param batchNanos an estimate of the run time of a batch, based on recent batches
     */
    public record Standing(
            int scenarios, long members, int received, int started, int inFlight, double batchNanos, int batchBytes) {}

    /**
     * A scenario that is in flight, with counts of its batches. {@code needed} is reduced if the scenario reaches its
     * target precision early. Savepoints hold the names of this record and its components.
     */
    public record Flight(byte[] scenario, int batches, int needed, int sent, int merged) {}

    private final int workers;
    private transient ValueState<Standing> progress;
    private transient ValueState<String> definition;
    private transient ListState<byte[]> definitionParts;
    private transient MapState<Integer, byte[]> queue;
    private transient MapState<Integer, Flight> activeScenarios;
    private transient Counter rejected;

    Dispatcher(int workers) {
        this.workers = workers;
    }

    @Override
    public void open(OpenContext context) {
        progress = getRuntimeContext().getState(new ValueStateDescriptor<>("standing", Standing.class));
        definition = getRuntimeContext().getState(new ValueStateDescriptor<>("definition", String.class));
        definitionParts = getRuntimeContext().getListState(new ListStateDescriptor<>("definition-parts", byte[].class));
        queue = getRuntimeContext().getMapState(new MapStateDescriptor<>("queue", Integer.class, byte[].class));
        activeScenarios =
                getRuntimeContext().getMapState(new MapStateDescriptor<>("flights", Integer.class, Flight.class));
        rejected = getRuntimeContext().getMetricGroup().counter("rejectedRecords");
    }

    @Override
    public void processElement(Incoming record, Context context, Collector<Work> out) throws Exception {
        SpecificRecordBase value = Records.decode(record.value());
        RecordHandler handler = new RecordHandler(context, out);
        if (value instanceof ScenarioRecord scenario) {
            handler.receive(scenario, record);
        } else if (value instanceof Acknowledgement acknowledgement) {
            handler.acknowledge(acknowledgement);
        } else if (value instanceof DefinitionPart part) {
            handler.addDefinitionPart(part, record);
        } else {
            handler.cancel();
        }
        handler.finish();
    }

    /** Handles one input record. It holds the sweep's {@link Standing} in mutable fields. */
    private final class RecordHandler {
        private final Context context;
        private final Collector<Work> out;
        private final String sweep;
        private int scenarios;
        private long members;
        private int received;
        private int started;
        private int inFlight;
        private double batchNanos;
        private int batchBytes;

        RecordHandler(Context context, Collector<Work> out) throws IOException {
            this.context = context;
            this.out = out;
            sweep = context.getCurrentKey();
            Standing before =
                    Objects.requireNonNullElse(progress.value(), new Standing(0, 0, 0, 0, 0, NANOS_IN_FLIGHT, 0));
            scenarios = before.scenarios;
            members = before.members;
            received = before.received;
            started = before.started;
            inFlight = before.inFlight;
            batchNanos = before.batchNanos;
            batchBytes = before.batchBytes;
        }

        void addDefinitionPart(DefinitionPart part, Incoming record) throws Exception {
            List<byte[]> parts = new ArrayList<>();
            definitionParts.get().forEach(parts::add);
            parts.add(TextChunks.bytes(part.getText()));
            if (scenarios > 0
                    || part.getPart() != parts.size() - 1
                    || parts.stream().mapToLong(bytes -> bytes.length).sum() > Limits.PIPELINE_BYTES) {
                definitionParts.clear();
                reject(record, "this part of a definition is out of order, or makes it too large");
            } else if (parts.size() == part.getParts()) {
                definitionParts.clear();
                definition.update(TextChunks.join(parts));
            } else {
                definitionParts.update(parts);
            }
        }

        void receive(ScenarioRecord scenario, Incoming record) throws Exception {
            if (scenario.getScenario() != received
                    || scenario.getScenarios() <= received
                    || scenario.getScenarios() > Limits.SCENARIOS
                    || (received > 0 && scenario.getScenarios() != scenarios)) {
                reject(
                        record,
                        "expected scenario " + received + " of this sweep, but found " + scenario.getScenario() + " of "
                                + scenario.getScenarios());
                return;
            }
            if (received++ == 0) {
                scenarios = scenario.getScenarios();
                members = scenario.getSweepMembers();
                if (scenario.getDefinition() != null) {
                    definition.update(scenario.getDefinition());
                }
                context.output(HordeJob.REPORTS, Report.announcing(sweep, scenarios, members));
            }
            Optional<String> validationError = validationError(scenario, definition.value());
            if (validationError.isPresent()) {
                reject(record, validationError.get());
                drop(1);
            } else {
                scenario.setDefinition(null);
                queue.put(scenario.getScenario(), Records.encode(scenario));
            }
        }

        void acknowledge(Acknowledgement acknowledgement) throws Exception {
            int index = acknowledgement.getScenario();
            Flight active = activeScenarios.get(index);
            if (active == null) {
                return;
            }
            int merged = Math.max(active.merged, Math.min(active.sent, acknowledgement.getMerged()));
            int needed = acknowledgement.getEnough()
                    ? Math.max(1, Math.min(active.needed, acknowledgement.getMerged()))
                    : active.needed;
            inFlight -= merged - active.merged;
            // A decaying maximum: the estimate rises at once and falls slowly.
            batchNanos = Math.max(Math.max(1, (double) acknowledgement.getBatchNanos()), batchNanos * 0.7);
            batchBytes = Math.max(0, acknowledgement.getBatchBytes());
            store(index, new Flight(active.scenario, active.batches, needed, active.sent, merged));
        }

        void cancel() throws Exception {
            context.output(HordeJob.CANCELLED, Work.cancel(sweep));
            for (Map.Entry<Integer, Flight> entry : activeScenarios.entries()) {
                sendEndMarker(entry.getKey(), entry.getValue());
            }
            int queued = 0;
            for (Iterator<Integer> keys = queue.keys().iterator(); keys.hasNext(); keys.next()) {
                queued++;
            }
            if (queued + scenarios > received) {
                drop(queued + scenarios - received);
            }
            clearState();
        }

        void finish() throws Exception {
            if (scenarios == 0) {
                return;
            }
            String text = Objects.requireNonNullElse(definition.value(), "");
            double batchesPerWorker = Math.min(
                    Math.min(MAX_BATCHES_PER_WORKER, NANOS_IN_FLIGHT / batchNanos),
                    BYTES_IN_FLIGHT / (1.0 + batchBytes + text.length()));
            int window = workers * (int) Math.max(MIN_BATCHES_PER_WORKER, batchesPerWorker);
            while (inFlight < window && sendNext(text)) {
                inFlight++;
            }
            if (started == scenarios && !hasUnsent(activeScenarios.get(started - 1))) {
                clearState();
            } else {
                progress.update(new Standing(scenarios, members, received, started, inFlight, batchNanos, batchBytes));
            }
        }

        /**
         * Sends the next batch, and returns false if there is none. Scenarios are sent in order, so only the one that
         * was started last can have unsent batches.
         */
        private boolean sendNext(String text) throws Exception {
            Flight active = activeScenarios.get(started - 1);
            while (active == null || !hasUnsent(active)) {
                if (started == received) {
                    return false;
                }
                byte[] scenario = queue.get(started);
                queue.remove(started++);
                int batches = scenario == null
                        ? 0
                        : ResultRecordCodec.scenario(Records.decode(scenario, ScenarioRecord.class))
                                .batches();
                active = scenario == null ? null : new Flight(scenario, batches, batches, 0, 0);
            }
            out.collect(new Work(Work.Kind.BATCH, sweep, started - 1, active.sent, active.scenario, text));
            store(
                    started - 1,
                    new Flight(active.scenario, active.batches, active.needed, active.sent + 1, active.merged));
            return true;
        }

        private void store(int index, Flight active) throws Exception {
            if (!hasUnsent(active) && (active.needed < active.batches || active.merged == active.sent)) {
                sendEndMarker(index, active);
                inFlight -= active.sent - active.merged;
                activeScenarios.remove(index);
            } else {
                activeScenarios.put(index, active);
            }
        }

        private void sendEndMarker(int index, Flight active) {
            if (active.sent < active.batches) {
                out.collect(new Work(Work.Kind.END, sweep, index, active.sent, active.scenario, ""));
            }
        }

        private void drop(int count) {
            context.output(HordeJob.REPORTS, Report.dropping(sweep, scenarios, members, count));
        }

        private void reject(Incoming record, String reason) {
            rejected.inc();
            context.output(HordeJob.REJECTED, record.rejected(reason));
        }

        private void clearState() {
            scenarios = 0;
            Stream.of(progress, definition, definitionParts, queue, activeScenarios)
                    .forEach(state -> state.clear());
        }
    }

    private static boolean hasUnsent(@Nullable Flight active) {
        return active != null && active.sent < active.needed;
    }

    /**
     * Returns why a scenario is invalid, if it is. It reads the scenario in the same way as a worker, so a scenario
     * that is accepted here cannot throw there.
     */
    private static Optional<String> validationError(ScenarioRecord record, @Nullable String text) {
        if (text == null
                || (record.getDefinition() != null && !record.getDefinition().equals(text))) {
            return Optional.of(
                    text == null
                            ? "the scenario has no definition"
                            : "the definition differs from that of the sweep's first scenario");
        }
        try {
            Scenario scenario = ResultRecordCodec.scenario(record);
            PreparedExperiment.of(text, scenario).checkBatchSize(scenario);
            ResultRecordCodec.checkSize(record);
            return Optional.empty();
        } catch (RuntimeException | StackOverflowError e) {
            return Optional.of(BatchWorker.describe(e));
        }
    }
}
