package dev.horde.jobs;

import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.RecordKeys;
import dev.horde.client.internal.Topic;
import dev.horde.schemas.Records;
import dev.horde.schemas.avro.Acknowledgement;
import dev.horde.schemas.avro.Cancellation;
import dev.horde.schemas.avro.DefinitionPart;
import dev.horde.schemas.avro.Receipt;
import dev.horde.schemas.avro.ScenarioRecord;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.metrics.Counter;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;

/**
 * The operator that routes each record by its topic and sets its key to the sweep's id. It rejects a record whose type
 * does not belong on its topic.
 */
final class RecordRouter extends ProcessFunction<Incoming, Incoming> {
    static final OutputTag<Incoming> TEXTS = new OutputTag<>("texts", TypeInformation.of(Incoming.class));

    private static final long serialVersionUID = 1;

    private final String sweeps;
    private final String scenarios;
    private final String feedback;
    private transient Counter rejected;

    RecordRouter(KafkaConnection connection) {
        sweeps = connection.topic(Topic.SWEEPS);
        scenarios = connection.topic(Topic.SCENARIOS);
        feedback = connection.topic(Topic.FEEDBACK);
    }

    @Override
    public void open(OpenContext context) {
        rejected = getRuntimeContext().getMetricGroup().counter("rejectedRecords");
    }

    @Override
    public void processElement(Incoming record, Context context, Collector<Incoming> out) {
        if (record.topic().equals(sweeps)) {
            context.output(TEXTS, record);
            return;
        }
        Incoming keyed;
        try {
            keyed = record.withKey(RecordKeys.requireId(sweepOf(record)));
        } catch (RuntimeException e) {
            rejected.inc();
            context.output(HordeJob.REJECTED, record.rejected(String.valueOf(e.getMessage())));
            return;
        }
        if (record.topic().equals(scenarios) || record.topic().equals(feedback)) {
            out.collect(keyed);
        } else {
            context.output(HordeJob.RECEIPTS, keyed);
        }
    }

    private String sweepOf(Incoming record) {
        if (!record.topic().equals(scenarios)) {
            return record.topic().equals(feedback)
                    ? Records.decode(record.value(), Acknowledgement.class).getSweep()
                    : Records.decode(record.value(), Receipt.class).getSweep();
        }
        SpecificRecordBase value = Records.decode(record.value());
        if (value instanceof ScenarioRecord || value instanceof DefinitionPart || value instanceof Cancellation) {
            return (String) value.get("sweep");
        }
        throw new IllegalArgumentException("a " + value.getSchema().getName() + " does not belong on " + scenarios);
    }
}
