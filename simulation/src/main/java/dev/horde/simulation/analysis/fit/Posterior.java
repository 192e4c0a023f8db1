package dev.horde.simulation.analysis.fit;

import java.util.List;

/**
 * What a method has made of the observations, in coordinates.
 *
 * @param method a sentence on how
 */
record Posterior(double[] estimate, ParameterSamples draws, String method, List<String> warnings) {}
