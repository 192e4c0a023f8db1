package dev.horde.simulation.engine;

import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.model.Model;
import java.util.List;

/**
 * A simulation engine, which is one method of running a model. A new engine only has to be listed in
 * {@code EngineRegistry}.
 */
public interface Engine {
    /** The engine's name in sweep files and tables, which is also the key of its settings. */
    String label();

    /** Whether members differ even when their parameters do not. */
    boolean isRandom();

    default boolean isSpatial() {
        return false;
    }

    /**
     * Removes from an experiment what this engine cannot compute: the fields if the engine is not spatial, and the
     * chance factor if neither it nor an observation is random.
     */
    default Experiment restrict(Experiment experiment) {
        Experiment restricted = isSpatial() ? experiment : experiment.withoutFields();
        return isRandom() || !experiment.outputSpec().observations().isEmpty()
                ? restricted
                : restricted.withoutChanceFactor();
    }

    /** Notes on what the engine leaves out of a model, or cannot do as one might expect. */
    default List<String> notes(Model model) {
        return List.of();
    }

    /**
     * Reads the engine's settings, and rejects a model that it cannot run. This is fast, because it compiles nothing.
     */
    PreparedEngine prepare(Experiment experiment, MappingNode settings);
}
