package dev.horde.output.score;

/**
 * The weighted interval score of one prediction in its three parts, with the error of its median and the coverage of
 * two intervals. Bracher, Ray, Gneiting and Reich (2021), PLoS Computational Biology 17(2), e1008618: each central
 * interval has the weight alpha / 2 and the median 1 / 2. A measure whose quantiles are absent is NaN.
 *
 * @param coverage50 1 if the central 50% interval holds the observation, which may lie on its ends, and otherwise 0
 */
record IntervalScore(
        double dispersion,
        double overprediction,
        double underprediction,
        double medianError,
        double coverage50,
        double coverage95) {
    /** The quantiles must have no {@link Quantiles#defect}. */
    static IntervalScore of(Quantiles forecast, double observed) {
        double[] values = forecast.values();
        int count = values.length;
        double dispersion = 0;
        double over = 0;
        double under = 0;
        for (int low = 0, high = count - 1; low <= high; low++, high--) {
            double weight = low == high ? 0.5 : 1;
            dispersion += forecast.levels()[low] * (values[high] - values[low]);
            over += weight * Math.max(0, values[low] - observed);
            under += weight * Math.max(0, observed - values[high]);
        }
        // With K intervals and a median, this is K + 1/2.
        double intervals = count / 2.0;
        return new IntervalScore(
                dispersion / intervals,
                over / intervals,
                under / intervals,
                Math.abs(observed - forecast.at(0.5)),
                coverage(forecast.at(0.25), forecast.at(0.75), observed),
                coverage(forecast.at(0.025), forecast.at(0.975), observed));
    }

    double total() {
        return dispersion + overprediction + underprediction;
    }

    private static double coverage(double lower, double upper, double observed) {
        if (Double.isNaN(lower)) {
            return Double.NaN;
        }
        return lower <= observed && observed <= upper ? 1 : 0;
    }
}
