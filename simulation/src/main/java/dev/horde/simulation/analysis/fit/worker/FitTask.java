package dev.horde.simulation.analysis.fit.worker;

import dev.horde.simulation.engine.MemberTask;
import java.util.List;

/**
 * The algorithm that the members of a {@link FitStageSpec} run from their starting points: a search or a Markov chain.
 */
interface FitTask {
    /**
     * Passes one outcome for each start to {@code results}, in order, as soon as it is known. A member fails if the
     * model failed at every point that it tried, and the reason is the one at its start.
     */
    void run(List<FitStart> starts, int firstMember, MemberTask.Sink<FitOutcome> results);
}
