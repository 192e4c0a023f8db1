package dev.horde.jobs;

import org.jspecify.annotations.Nullable;

/**
 * The result of one batch, which a worker sends to the {@link Aggregator}.
 *
 * @param work the batch; only the first batch of a scenario includes the definition
 * @param summary the encoded summary, or null if the batch was not run
 */
public record Outcome(Work work, byte @Nullable [] summary, long nanos) {
    static Outcome of(Work work, byte @Nullable [] summary, long nanos) {
        return new Outcome(
                work.batch() == 0
                        ? work
                        : new Work(work.kind(), work.sweep(), work.index(), work.batch(), work.scenario(), ""),
                summary,
                nanos);
    }

    String key() {
        return work.sweep() + "/" + work.index();
    }
}
