package dev.horde.simulation.analysis.fit.worker;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A coordinate search across orders of magnitude. Where a rate is far too large or too small, changing it a little
 * changes nothing, so a search that follows derivatives stops on a plateau. This one tries each wide parameter at every
 * half power of ten within its bounds, and then scales all of them together.
 */
final class MagnitudeScan {
    private static final double LOG_SPACING = StrictMath.log(10) / 2;
    private static final int MAX_MAGNITUDES = 400;
    private static final int MAX_JOINT_DECADES = 12;

    private final FitObjective objective;
    private final List<TransformedPrior> priors;
    private final int[] wide;

    MagnitudeScan(FitObjective objective) {
        this.objective = objective;
        priors = objective.priors();
        wide = IntStream.range(0, priors.size())
                .filter(i -> priors.get(i).isWide())
                .toArray();
    }

    /**
     * Returns the best outcome found, which may be {@code from} itself.
     *
     * @param offset the fraction of a spacing by which the magnitudes are shifted, so that searches try different ones
     */
    FitOutcome improve(FitOutcome from, double offset) {
        FitOutcome best = from;
        for (int index : wide) {
            best = better(best, alongOne(best.point(), index, offset));
        }
        return wide.length > 1 ? better(best, alongAll(best.point())) : best;
    }

    private List<double[]> alongOne(double[] point, int index, double offset) {
        TransformedPrior prior = priors.get(index);
        double low = StrictMath.log(prior.smallestMagnitude());
        double width = StrictMath.log(prior.largestMagnitude()) - low;
        int count = (int) Math.min(MAX_MAGNITUDES, Math.ceil(width / LOG_SPACING));
        List<double[]> points = new ArrayList<>();
        for (int k = 0; k < count; k++) {
            double magnitude = StrictMath.exp(low + width * (k + offset) / count);
            for (double value : new double[] {magnitude, -magnitude}) {
                if (prior.allows(value)) {
                    points.add(FitObjective.with(point, index, prior.coordinate(value)));
                }
            }
        }
        return points;
    }

    private List<double[]> alongAll(double[] point) {
        List<double[]> points = new ArrayList<>();
        for (int decades = -MAX_JOINT_DECADES; decades < 0; decades++) {
            double[] scaled = point.clone();
            for (int i : wide) {
                scaled[i] = priors.get(i).coordinate(priors.get(i).value(point[i]) * StrictMath.pow(10, decades));
            }
            points.add(scaled);
        }
        return points;
    }

    /** The candidates are ranked at the present noise level, because optimising it costs more than a run does. */
    private FitOutcome better(FitOutcome best, List<double[]> candidates) {
        double[] scores = objective.negativeLogLikelihoods(candidates);
        return IntStream.range(0, scores.length)
                .boxed()
                .min(Comparator.comparingDouble(i -> scores[i]))
                .map(i -> objective.withBestNoise(candidates.get(i)))
                .filter(outcome -> outcome.objective() < best.objective() - LeastSquaresSearch.CONVERGENCE_TOLERANCE)
                .orElse(best);
    }
}
