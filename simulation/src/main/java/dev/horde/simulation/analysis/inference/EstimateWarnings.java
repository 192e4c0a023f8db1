package dev.horde.simulation.analysis.inference;

import dev.horde.simulation.analysis.fit.BoundWarnings;
import dev.horde.simulation.analysis.fit.IdentifiabilityChecks;
import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.analysis.inference.worker.ScoreAndInformation;
import dev.horde.simulation.diagnostics.NameSuggestions;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Warnings about estimates that the data do not determine. With many parameters, one warning stands for each kind. */
final class EstimateWarnings {
    private static final int FEW_PARAMETERS = 30;

    /** A point is at a bound within this fraction of the range. Iterated filtering is reflected there, so it stays further off. */
    private static final double AT_BOUND = 1e-9;

    private static final double NEAR_BOUND = 0.02;

    private EstimateWarnings() {}

    /** The estimate and the draws are in the coordinates of the priors. */
    static List<String> of(
            InferenceSettings settings, List<TransformedPrior> priors, double[] estimate, List<double[]> draws) {
        List<String> names = settings.fitted.names();
        List<String> warnings = new ArrayList<>();
        Map<String, String> atBounds = new LinkedHashMap<>();
        for (int i = 0; i < names.size(); i++) {
            String name = names.get(i);
            atBound(settings, name, priors.get(i), estimate[i], IdentifiabilityChecks.coordinate(draws, i))
                    .ifPresent(warning -> atBounds.put(name, warning));
        }
        if (atBounds.size() > 3) {
            warnings.add(atBounds.size() + " estimates are at their bounds: "
                    + NameSuggestions.list(List.copyOf(atBounds.keySet()))
                    + ". Widen the bounds, if the model allows.");
        } else {
            warnings.addAll(atBounds.values());
        }
        if (draws.size() > 1 && names.size() <= FEW_PARAMETERS) {
            warnings.addAll(IdentifiabilityChecks.warnings(names, priors, draws));
        } else if (draws.size() > 1) {
            List<String> vague = IntStream.range(0, names.size())
                    .filter(i -> IdentifiabilityChecks.coversPrior(
                            priors.get(i), IdentifiabilityChecks.coordinate(draws, i)))
                    .mapToObj(names::get)
                    .toList();
            if (!vague.isEmpty()) {
                warnings.add("The data say little about " + NameSuggestions.list(vague)
                        + ": the intervals are nearly those of the bounds or priors.");
            }
        }
        return warnings;
    }

    private static Optional<String> atBound(
            InferenceSettings settings, String name, TransformedPrior prior, double estimate, double[] draws) {
        if (settings.method == InferenceSettings.Method.PMCMC) {
            return BoundWarnings.ofDraws(name, prior, draws);
        }
        double margin = (settings.isRandom() ? NEAR_BOUND : AT_BOUND) * ScoreAndInformation.scale(prior, estimate);
        return DoubleStream.of(prior.low(), prior.high())
                .filter(bound -> Math.abs(estimate - bound) <= margin)
                .mapToObj(bound -> BoundWarnings.atBound(name, prior, bound))
                .findFirst();
    }
}
