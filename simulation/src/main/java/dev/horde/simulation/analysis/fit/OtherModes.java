package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.FitObjective;
import dev.horde.simulation.analysis.fit.worker.FitOutcome;
import dev.horde.simulation.math.KahanSum;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Starts for chains at optima that fit clearly worse than the best, but may still hold a part of the posterior. Without
 * them such a mode would be left out, and no diagnostic would show it.
 */
final class OtherModes {
    private static final double MAX_GAP = 10;

    /** Optima whose objectives are closer than this are taken to be one mode. */
    private static final double SAME_MODE = 0.05;

    private static final int MAX_MODES = 4;

    private OtherModes() {}

    /**
     * Returns up to half of the starts of the chains. A mode's mass is guessed from its height and its width along each
     * axis, and the chains then correct that guess.
     *
     * @param ranked the optima, best first
     * @param minGap optima that are closer than this to the best are left to the caller
     */
    static List<double[]> starts(FitObjective objective, List<FitOutcome> ranked, double minGap, int chains) {
        FitOutcome best = ranked.get(0);
        List<FitOutcome> modes = new ArrayList<>();
        double previousGap = 0;
        for (FitOutcome optimum : ranked) {
            double gap = optimum.objective() - best.objective();
            if (gap >= minGap && gap < MAX_GAP && gap - previousGap > SAME_MODE && modes.size() < MAX_MODES) {
                modes.add(optimum);
                previousGap = gap;
            }
        }
        if (modes.isEmpty()) {
            return List.of();
        }
        double logBestMass = logMass(objective, best);
        double[] masses = modes.stream()
                .mapToDouble(mode -> StrictMath.exp(logMass(objective, mode) - logBestMass))
                .map(mass -> Double.isNaN(mass) ? 0 : Math.min(1, mass))
                .toArray();
        double others = KahanSum.of(masses);
        double total = others + Math.max(1, others);
        List<double[]> starts = new ArrayList<>();
        for (int i = 0; i < masses.length; i++) {
            starts.addAll(Collections.nCopies(
                    (int) (chains * masses[i] / total), modes.get(i).point()));
        }
        return starts;
    }

    private static double logMass(FitObjective objective, FitOutcome optimum) {
        OptimumChecks checks = new OptimumChecks(objective, optimum.point());
        return KahanSum.of(IntStream.range(0, objective.priors().size())
                        .mapToDouble(i -> StrictMath.log(Math.abs(checks.reach(i)))))
                - optimum.objective();
    }
}
