package dev.horde.jobs;

/**
 * What a worker is given. Those that are pending are part of a checkpoint.
 *
 * @param scenario an encoded {@link ScenarioRecord}, without its definition
 */
public record Work(Kind kind, String sweep, int index, int batch, byte[] scenario, String definition) {
    public enum Kind {
        /** Run this batch. */
        BATCH,
        /** Stands in the place of the first batch that will never be sent, so that merging knows when it has seen all. */
        END,
        /** Drop this sweep's batches. Goes to every worker. */
        CANCEL
    }

    static Work cancel(String sweep) {
        return new Work(Kind.CANCEL, sweep, 0, 0, new byte[0], "");
    }
}
