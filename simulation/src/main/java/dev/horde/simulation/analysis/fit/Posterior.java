package dev.horde.simulation.analysis.fit;

import java.util.List;

/**
 * The posterior of a fit: a point estimate and draws, both in the coordinates of the transformed priors.
 *
 * @param method a sentence that says how they were obtained
 */
record Posterior(double[] estimate, ParameterParticles draws, String method, List<String> warnings) {}
