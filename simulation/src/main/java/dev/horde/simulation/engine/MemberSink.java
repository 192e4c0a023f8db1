package dev.horde.simulation.engine;

import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ParameterSampler;
import dev.horde.simulation.experiment.ResultLayout;
import java.util.Optional;

/** A consumer of the results of members. */
public interface MemberSink {
    /**
     * Receives a member's values. They start at {@code first} in the buffer, in the order of
     * {@link ResultLayout#ofMember}. The caller reuses the buffer.
     */
    void completed(double[] buffer, int first);

    /** Receives the values of a member that ran to its end, but does not meet the sweep's {@code given}. */
    default void excluded(double[] buffer, int first) {
        completed(buffer, first);
    }

    void failed(int member, MemberFailure failure);

    /** Receives a warning, just before the member's values or its failure. A member has at most one of each kind. */
    default void warn(int member, MemberWarning warning) {}

    default DataUse dataUse() {
        return DataUse.RESULTS;
    }

    /** The parameters that differ between the particles of each filter. */
    default ParameterSwarm swarm() {
        return ParameterSwarm.NONE;
    }

    /** The observer of individual agents, if there is one. Observing a member does not change its result. */
    default Optional<AgentObserver> agentObserver() {
        return Optional.empty();
    }

    /**
     * Returns the sampler of the members' uncertain parameters. An analysis that chooses the values itself overrides
     * this.
     */
    default ParameterSampler sampler(Experiment experiment, double[] scenario) {
        return ParameterSampler.of(experiment, scenario);
    }
}
