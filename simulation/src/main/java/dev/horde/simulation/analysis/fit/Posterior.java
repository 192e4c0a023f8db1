package dev.horde.simulation.analysis.fit;

import java.util.List;

/**
 * The posterior of a fit: a point estimate and draws, both in the coordinates of the transformed priors.
 *
 * @param method a sentence that says how they were obtained
 * @param followsData false if the fit failed to reach the data, so that wide intervals are no fault of theirs
 */
record Posterior(
        double[] estimate, ParameterParticles draws, String method, List<String> warnings, boolean followsData) {}
