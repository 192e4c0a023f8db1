package dev.horde.simulation.engine;

import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.io.MappingNode;

/** A way to run a model. A new one is listed in {@code Engines}, and nothing else needs to know of it. */
public interface Engine {
    /** The name in sweep files and tables, and the key of its settings. */
    String label();

    /** Whether members differ even when their parameters do not. */
    boolean isRandom();

    default boolean isSpatial() {
        return false;
    }

    /** Leaves out of an experiment what this engine cannot give: fields without space, and chance without randomness. */
    default Experiment restrict(Experiment experiment) {
        Experiment restricted = isSpatial() ? experiment : experiment.withoutFields();
        return isRandom() ? restricted : restricted.withoutChanceFactor();
    }

    /** Reads the engine's settings, and refuses a model that it cannot run. Quick: nothing is compiled yet. */
    PreparedEngine prepare(Experiment experiment, MappingNode settings);
}
