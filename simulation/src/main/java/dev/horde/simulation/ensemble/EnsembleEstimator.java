package dev.horde.simulation.ensemble;

import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.statistics.ScenarioStatistics;
import java.util.Optional;

/**
 * An estimator of a {@link ResultKind} that no single run produces. It may run each member again. From those runs it
 * computes some terms for each member, which are summarised like the member's own values. It then turns their
 * statistics into the result.
 */
interface EnsembleEstimator {
    /** The number of terms for each member. It is 0 if the sweep does not ask for this result. */
    long termCount();

    /** The number of extra runs per member to assume when batches are sized. */
    int extraRuns();

    /** Prepares for the members of one scenario, which come in groups of at most {@code capacity}. */
    Runs start(MemberRunner runner, double[] parameters, int capacity);

    /** Writes the result, at its indices in the layout. The statistics of the terms start at {@code firstTerm}. */
    void estimate(ScenarioStatistics terms, int firstTerm, ResultLayout layout, ScenarioStatistics result);

    /** The extra runs of a group of members. A position counts from the group's first member. */
    interface Runs {
        void run(int firstMember, int count);

        /** A failure that makes the member count as failed, though its own run did not fail. */
        default Optional<MemberFailure> failure(int position) {
            return Optional.empty();
        }

        /** Writes the member's terms into {@code values} from {@code firstTerm} on. Its own values are at the start. */
        void writeTerms(int position, double[] values, int firstTerm);
    }
}
