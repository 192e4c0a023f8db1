package dev.horde.simulation.engine;

import java.util.List;

/**
 * Parameters of which each particle of a filter has its own values, as in iterated filtering. The filter moves them at
 * random at the start and after each observation time, and resamples them with the particles.
 *
 * @param values for each walk, the value of each particle. The filter replaces them with those at its end
 */
public record ParameterSwarm(List<Walk> walks, List<double[]> values) {
    /**
     * The random walk of one parameter, which is reflected at its bounds.
     *
     * @param isLogarithmic whether the standard deviations are those of the logarithm
     * @param initialSd that of the move at the start
     * @param sd that of each later move
     */
    public record Walk(int parameter, boolean isLogarithmic, double low, double high, double initialSd, double sd) {}

    public static final ParameterSwarm NONE = new ParameterSwarm(List.of(), List.of());
}
