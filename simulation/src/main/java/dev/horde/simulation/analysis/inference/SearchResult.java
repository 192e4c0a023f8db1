package dev.horde.simulation.analysis.inference;

import java.util.List;

/**
 * What a search for the best fit has found.
 *
 * @param points the best point, followed by others that fit nearly as well
 * @param summary a sentence that says how it was found
 */
record SearchResult(List<double[]> points, String summary, List<String> warnings) {
    /** A point whose log-likelihood is within this of the best fits nearly as well. */
    private static final double PLAUSIBLE_GAP = 4;

    static SearchResult of(List<Optimum> ranked, String summary, List<String> warnings) {
        double best = ranked.get(0).total();
        return new SearchResult(
                ranked.stream()
                        .filter(optimum -> optimum.total() >= best - PLAUSIBLE_GAP)
                        .map(optimum -> optimum.point)
                        .toList(),
                summary,
                warnings);
    }

    double[] best() {
        return points.get(0);
    }
}
