package dev.horde.jobs;

import dev.horde.client.error.HordeException;
import dev.horde.client.error.RefusedException;
import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.RecordKeys;
import dev.horde.client.internal.SweepProducer;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.execution.BatchWorker;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.ThreadSafeSimpleCounter;
import org.apache.flink.streaming.api.functions.async.ResultFuture;
import org.apache.flink.streaming.api.functions.async.RichAsyncFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The operator that submits the texts on the sweeps topic, using the same producer as any client. Submission is
 * idempotent, so a text that is replayed after a failure, or is sent twice, runs once. The operator's output is the
 * rejections.
 */
final class TextSubmissionFunction extends RichAsyncFunction<Incoming, Outgoing> {
    private static final long serialVersionUID = 1;
    private static final Logger LOG = LoggerFactory.getLogger(TextSubmissionFunction.class);
    private static final int THREADS = 4;
    private static final int MAX_ATTEMPTS = 20;
    private static final Duration RETRY_DELAY = Duration.ofSeconds(3);

    private final KafkaConnection connection;
    private transient KeyedSerialExecutor executor;
    private transient Counter rejected;

    TextSubmissionFunction(KafkaConnection connection) {
        this.connection = connection;
    }

    @Override
    public void open(OpenContext context) {
        executor = new KeyedSerialExecutor("horde-intake", THREADS);
        rejected = getRuntimeContext().getMetricGroup().counter("rejectedRecords", new ThreadSafeSimpleCounter());
    }

    @Override
    public void asyncInvoke(Incoming text, ResultFuture<Outgoing> result) {
        executor.add(text.key(), worker -> {
            try {
                submit(text);
                result.complete(List.<Outgoing>of());
            } catch (CancellationException | InterruptedException closing) {
                // The text is still pending in the last checkpoint.
                Thread.currentThread().interrupt();
            } catch (RuntimeException | StackOverflowError | OutOfMemoryError e) {
                rejected.inc();
                result.complete(List.of(text.rejected(
                        e instanceof InvalidInputException || e instanceof HordeException
                                ? String.valueOf(e.getMessage())
                                : BatchWorker.describe(e))));
            }
        });
    }

    private void submit(Incoming text) throws InterruptedException {
        byte[] value = text.value();
        if (value == null) {
            throw new RefusedException("the record has no value");
        }
        String id = text.key().isEmpty() ? null : RecordKeys.requireId(text.key());
        Sweep sweep = SweepReader.parse(id == null ? "sweep" : id, value);
        for (int attempt = 1; ; attempt++) {
            try {
                new SweepProducer(connection).submit(sweep, id);
                return;
            } catch (HordeException e) {
                // While the broker is down, the job restarts and this count is reset. So only an error that is specific
                // to this sweep uses up all attempts.
                if (e instanceof RefusedException || attempt == MAX_ATTEMPTS) {
                    throw e;
                }
                LOG.warn("Could not publish {}, and will try again: {}", text.key(), e.getMessage());
                Thread.sleep(RETRY_DELAY.toMillis());
            }
        }
    }

    @Override
    public void close() {
        if (executor != null) {
            executor.close();
        }
    }
}
