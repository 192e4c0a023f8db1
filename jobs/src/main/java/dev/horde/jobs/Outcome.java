package dev.horde.jobs;

import org.jspecify.annotations.Nullable;

/**
 * What became of a batch.
 *
 * @param work with its definition only for the first batch
 * @param summary null if the batch was not run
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
