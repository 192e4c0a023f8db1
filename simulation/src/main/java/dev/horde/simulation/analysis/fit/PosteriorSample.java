package dev.horde.simulation.analysis.fit;

import java.util.Arrays;
import java.util.List;

/** The estimate and the posterior draws of named parameters. Each array has one value for each name. */
public record PosteriorSample(List<String> names, double[] estimate, List<double[]> draws) {
    public PosteriorSample {
        if (draws.isEmpty()
                || estimate.length != names.size()
                || draws.stream().anyMatch(draw -> draw.length != names.size())) {
            throw new IllegalArgumentException(
                    "an estimate and at least one draw are needed, each with " + names.size() + " values");
        }
    }

    /** Returns the draws of one parameter. */
    public double[] column(int index) {
        return draws.stream().mapToDouble(draw -> draw[index]).toArray();
    }

    /** Returns the sample of the first {@code count} parameters. */
    public PosteriorSample firstParameters(int count) {
        return new PosteriorSample(
                names.subList(0, count),
                Arrays.copyOf(estimate, count),
                draws.stream().map(draw -> Arrays.copyOf(draw, count)).toList());
    }
}
