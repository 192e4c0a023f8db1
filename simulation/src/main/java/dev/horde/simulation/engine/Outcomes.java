package dev.horde.simulation.engine;

import java.util.Optional;

/** Takes what members give. */
public interface Outcomes {
    /** The member's {@link Cells} lie in the buffer from {@code first} on. The buffer is reused. */
    void completed(double[] buffer, int first);

    void failed(int member, Failure failure);

    /** Who wants to see single agents. Being watched changes no member. */
    default Optional<Witness> witness() {
        return Optional.empty();
    }

    /** Where the members' uncertain parameters come from. An analysis that chooses them itself gives its own. */
    default Draws draws(Experiment experiment, double[] scenario) {
        return Draws.of(experiment, scenario);
    }
}
