package dev.horde.simulation.analysis.fit.worker;

import java.util.List;
import java.util.function.Consumer;

/**
 * The algorithm that the members of a {@link FitStageSpec} run from their starting points: a search or a Markov chain.
 */
interface FitTask {
    /** Passes one outcome for each start to {@code results}, in order, as soon as it is known. */
    void run(List<FitStart> starts, int firstMember, Consumer<FitOutcome> results);
}
