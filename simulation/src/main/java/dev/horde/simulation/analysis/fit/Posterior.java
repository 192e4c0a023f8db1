package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.statistics.ChainDiagnostics;
import java.util.List;

/**
 * The posterior of a fit: a point estimate and draws, both in the coordinates of the transformed priors.
 *
 * @param method sentences that say how they were obtained
 * @param followsData false if the fit failed to reach the data, so that wide intervals are no fault of theirs
 * @param diagnostics those of each coordinate, or none if the draws do not come from chains
 */
record Posterior(
        double[] estimate,
        ParameterParticles draws,
        String method,
        List<String> warnings,
        boolean followsData,
        List<ChainDiagnostics> diagnostics) {}
