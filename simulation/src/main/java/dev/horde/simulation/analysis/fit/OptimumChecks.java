package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.FitObjective;
import dev.horde.simulation.analysis.fit.worker.FitOutcome;
import dev.horde.simulation.analysis.fit.worker.ObservationModel;
import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.random.RandomStream;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;

/**
 * Checks of the likelihood around the best point of a fit. They measure by the change in the likelihood, not by the
 * width of the bounds, so they hold at any scale.
 */
final class OptimumChecks {
    /** Points whose log-likelihoods differ by less than this fit equally well. */
    private static final double SAME_LIKELIHOOD = 0.01;

    /** A plateau holds at least this much of a parameter's prior probability. */
    private static final double PLATEAU_PROBABILITY = 0.25;

    /** An estimate is also at a bound if it is nearer to it than this fraction of the draws' interquartile range. */
    private static final double BOUND_TOLERANCE = 0.02;

    private static final int PRIOR_DRAWS = 100;

    private final FitObjective objective;
    private final List<TransformedPrior> priors;
    private final double[] best;
    private final double bestScore;

    OptimumChecks(FitObjective objective, double[] best) {
        this.objective = objective;
        this.best = best;
        priors = objective.priors();
        bestScore = objective.negativeLogLikelihoods(List.of(best))[0];
    }

    /** Returns how much log-likelihood is lost when one coordinate changes. */
    private double loss(int index, double coordinate) {
        return objective.negativeLogLikelihoods(List.of(FitObjective.with(best, index, coordinate)))[0] - bestScore;
    }

    /** Whether a parameter can cross a good part of its prior without changing the fit. */
    boolean isOnPlateau(int index) {
        TransformedPrior prior = priors.get(index);
        double at = prior.cumulativeProbability(best[index]);
        return DoubleStream.of(-PLATEAU_PROBABILITY, PLATEAU_PROBABILITY)
                .filter(step -> at + step > 0 && at + step < 1)
                .anyMatch(step -> DoubleStream.of(at + step / 3, at + step)
                        .allMatch(p -> Math.abs(loss(index, prior.quantile(p))) < SAME_LIKELIHOOD));
    }

    /** Returns the coordinate of the bound at which a parameter's estimate lies, unless both bounds fit as well. */
    OptionalDouble bound(int index, double[] draws) {
        TransformedPrior prior = priors.get(index);
        double near = BOUND_TOLERANCE * (ModelFitter.quantile(draws, 0.75) - ModelFitter.quantile(draws, 0.25));
        double[] bounds = DoubleStream.of(prior.low(), prior.high())
                .filter(bound -> (Math.abs(bound - best[index]) <= near && loss(index, bound) < 1)
                        || (prior.isFlat()
                                && loss(index, bound) < SAME_LIKELIHOOD
                                && loss(index, (bound + best[index]) / 2) < SAME_LIKELIHOOD))
                .toArray();
        return bounds.length == 1 ? OptionalDouble.of(bounds[0]) : OptionalDouble.empty();
    }

    /**
     * Returns how far a coordinate can move alone before the log-likelihood has fallen by a half. For a normal
     * likelihood that is the conditional standard deviation. The distance is negative if it is longer downwards.
     */
    double reach(int index) {
        double down = reach(index, priors.get(index).low() - best[index]);
        double up = reach(index, priors.get(index).high() - best[index]);
        return up > -down ? up : down;
    }

    /** Bisects on the logarithm of the fraction of the way to a bound. */
    private double reach(int index, double toBound) {
        double inside = -128;
        double outside = 0;
        while (outside - inside > 0.25) {
            double middle = (inside + outside) / 2;
            if (loss(index, best[index] + toBound * StrictMath.exp(middle)) < 0.5) {
                inside = middle;
            } else {
                outside = middle;
            }
        }
        return toBound * StrictMath.exp(inside);
    }

    /**
     * Whether worse fits that the chains did not visit hold more of the posterior than the region of the draws does.
     * That happens when the bounds are so wide that their volume outweighs the likelihood. The first mass is bounded
     * from below by the best tenth of a sample from the priors, and the second is that of a normal distribution.
     */
    boolean isOutweighed(ObservationModel observations, ParameterParticles draws, RandomStream random) {
        if (priors.stream().noneMatch(TransformedPrior::isWide)) {
            return false;
        }
        double[] scores = objective
                .predict(ParameterParticles.latinHypercube(priors, PRIOR_DRAWS, random, TransformedPrior::quantile))
                .stream()
                .mapToDouble(observations::profiledObjective)
                .sorted()
                .toArray();
        double score = scores[PRIOR_DRAWS / 10];
        double logNearMass = -bestScore;
        for (int i = 0; i < priors.size(); i++) {
            double[] coordinates = draws.coordinate(i);
            logNearMass += priors.get(i).logDensity(ModelFitter.quantile(coordinates, 0.5))
                    + StrictMath.log(Math.sqrt(2 * Math.PI) * new StandardDeviation().evaluate(coordinates));
        }
        return draws.members().stream().mapToDouble(FitOutcome::objective).allMatch(drawn -> drawn < score)
                && StrictMath.log(0.1) - score > logNearMass;
    }
}
