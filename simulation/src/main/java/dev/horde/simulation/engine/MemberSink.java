package dev.horde.simulation.engine;

import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ParameterSampler;
import dev.horde.simulation.experiment.ResultLayout;
import java.util.Optional;

/** Takes what members give. */
public interface MemberSink {
    /** The member's {@link ResultLayout} lie in the buffer from {@code first} on. The buffer is reused. */
    void completed(double[] buffer, int first);

    void failed(int member, MemberFailure failure);

    /** Who wants to see single agents. Being watched changes no member. */
    default Optional<AgentObserver> agentObserver() {
        return Optional.empty();
    }

    /** Where the members' uncertain parameters come from. An analysis that chooses them itself gives its own. */
    default ParameterSampler sampler(Experiment experiment, double[] scenario) {
        return ParameterSampler.of(experiment, scenario);
    }
}
