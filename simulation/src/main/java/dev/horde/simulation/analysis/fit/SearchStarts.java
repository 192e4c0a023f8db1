package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.random.RandomStream;
import java.util.ArrayList;
import java.util.List;

/**
 * The points from which the searches of a fit start. The first has the declared values, and the others are a Latin
 * hypercube. A parameter that spans many orders of magnitude follows its bounds or prior in half of them. In a quarter
 * it takes any order of magnitude, and in a quarter it is near its declared value.
 */
public final class SearchStarts {
    /** A start near the declared value is within this factor of it. */
    private static final double NEAR_FACTOR = 30;

    private SearchStarts() {}

    /** {@code declared} has a value for each fitted parameter, and {@code priors} may also have the noise level's. */
    public static List<double[]> of(List<TransformedPrior> priors, double[] declared, int count, RandomStream random) {
        List<double[]> starts = new ArrayList<>();
        for (double[] fractions : ParameterParticles.latinHypercube(priors, count, random, (prior, p) -> p)) {
            double[] start = new double[priors.size()];
            for (int i = 0; i < start.length; i++) {
                start[i] = i < declared.length
                        ? coordinate(starts.size(), priors.get(i), declared[i], fractions[i], random)
                        : priors.get(i).startCoordinate(fractions[i]);
            }
            starts.add(start);
        }
        return starts;
    }

    private static double coordinate(
            int start, TransformedPrior prior, double declared, double fraction, RandomStream random) {
        if (start == 0 && Double.isFinite(declared)) {
            return prior.coordinate(declared);
        }
        if (!prior.isWide() || start % 2 == 1) {
            return prior.startCoordinate(fraction);
        }
        double near = declared * StrictMath.pow(NEAR_FACTOR, 2 * fraction - 1);
        if (start % 4 == 0 && declared != 0 && prior.allows(near)) {
            return prior.coordinate(near);
        }
        double magnitude = StrictMath.pow(prior.smallestMagnitude(), 1 - fraction)
                * StrictMath.pow(prior.largestMagnitude(), fraction);
        boolean negative = prior.allows(-magnitude) && (!prior.allows(magnitude) || random.uniform() < 0.5);
        return prior.coordinate(negative ? -magnitude : magnitude);
    }
}
