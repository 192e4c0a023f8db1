package dev.horde.simulation.analysis.fit.worker;

import java.util.List;
import java.util.OptionalDouble;

/**
 * The input of one member of a stage of a fit.
 *
 * @param point the coordinates of the fitted parameters, and then that of any noise level
 * @param distance for ABC, the particle's distance from the observations, if it is known from an earlier stage
 */
public record FitStart(double[] point, OptionalDouble distance) {
    public static List<FitStart> at(List<double[]> points) {
        return points.stream()
                .map(point -> new FitStart(point, OptionalDouble.empty()))
                .toList();
    }
}
