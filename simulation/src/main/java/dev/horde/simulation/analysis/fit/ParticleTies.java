package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.FitOutcome;

/**
 * The shape of the distances of ABC's particles. Runs that die out all predict about the same, so their distances tie
 * or nearly tie, whatever their parameters are.
 */
record ParticleTies(double closest, double lowerQuartile, double median, double upperQuartile, double farthest) {
    /** Distances that differ by less than this fraction nearly tie. */
    private static final double NEAR_TIE = 0.003;

    /**
     * Without ties, the distances fall off about exponentially below the tolerance, and the whole range of 1,000 is
     * some 25 times that of their farthest quarter.
     */
    private static final double OUTLYING_RATIO = 100;

    static ParticleTies of(ParameterParticles particles) {
        double[] distances = particles.members().stream()
                .mapToDouble(FitOutcome::objective)
                .sorted()
                .toArray();
        int count = distances.length;
        return new ParticleTies(
                distances[0],
                distances[count / 4],
                distances[count / 2],
                distances[3 * count / 4],
                distances[count - 1]);
    }

    /** Whether the middle half of the particles have nearly the same distance. */
    boolean isTied() {
        return upperQuartile - lowerQuartile < NEAR_TIE * median;
    }

    /** Whether the farthest quarter tie while others are far closer, which shows that much better runs are possible. */
    boolean hasCloserGroup() {
        return farthest - closest > Math.max(OUTLYING_RATIO * (farthest - upperQuartile), NEAR_TIE * farthest);
    }
}
