package dev.horde.jobs;

/**
 * A message from the {@link Dispatcher} to a worker, usually a batch to run. Pending messages are part of a checkpoint.
 *
 * @param index the index of the scenario
 * @param scenario an encoded {@link ScenarioRecord}, without its definition
 */
public record Work(Kind kind, String sweep, int index, int batch, byte[] scenario, String definition) {
    public enum Kind {
        /** Run this batch. */
        BATCH,
        /**
         * An end marker. It replaces the first batch that will never be sent, so that the aggregator knows when it has
         * received all batches.
         */
        END,
        /** Drop this sweep's batches. This message is broadcast to every worker. */
        CANCEL
    }

    static Work cancel(String sweep) {
        return new Work(Kind.CANCEL, sweep, 0, 0, new byte[0], "");
    }
}
