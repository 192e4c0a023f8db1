package dev.horde.simulation.analysis.fit.worker;

import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberTask;
import dev.horde.simulation.random.RandomStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Differential evolution Markov chain Monte Carlo (ter Braak 2006). Each member is one Metropolis chain, and the chains
 * step together. A proposed move is a multiple of the difference between two points of a population, so it adapts to
 * the posterior's scales and correlations. For ABC, the likelihood is replaced by the test that a simulation is within
 * the tolerance (Marjoram and others 2003).
 *
 * <p>If some parameters are not on a logarithmic scale, half of the moves are made on their {@link AsinhScale}s. Those
 * moves cross orders of magnitude, and follow a ridge on which a product of parameters is constant.
 */
final class DifferentialEvolutionMcmc implements FitTask {
    private static final long PURPOSE = RandomStream.purpose("chain");

    private final ModelPredictor predictor;
    private final FitStageSpec spec;
    private final int dimensions;
    private final boolean abc;

    /** The scales of the coordinates that are not logarithms, by their index. */
    private final SortedMap<Integer, AsinhScale> asinhScales = new TreeMap<>();

    /** A proposed point, with the logarithm of the Hastings ratio that corrects for an asymmetric move. */
    private record Proposal(double[] point, double logHastingsRatio) {}

    private static final class Chain {
        final RandomStream random = new RandomStream();
        double[] point = {};
        double objective;
        int accepted;
    }

    DifferentialEvolutionMcmc(ModelPredictor predictor, FitStageSpec spec) {
        this.predictor = predictor;
        this.spec = spec;
        dimensions = predictor.priors().size();
        abc = spec.observationModel().method() == ObservationModel.Method.ABC;
        for (int i = 0; i < dimensions; i++) {
            int index = i;
            if (!predictor.priors().get(i).isLogarithmic()) {
                asinhScales.put(
                        i,
                        AsinhScale.of(spec.population().stream()
                                .mapToDouble(point -> point[index])
                                .toArray()));
            }
        }
    }

    @Override
    public void run(List<FitStart> starts, int firstMember, MemberTask.Sink<FitOutcome> results) {
        List<Chain> chains = new ArrayList<>();
        List<MemberFailure> failures = new ArrayList<>();
        for (double[] predicted :
                predictor.predict(starts.stream().map(FitStart::point).toList(), firstMember)) {
            FitStart start = starts.get(chains.size());
            Chain chain = new Chain();
            chain.random.start(predictor.seed(), (long) firstMember + chains.size(), PURPOSE);
            chain.point = start.point();
            chain.objective = abc && start.distance().isPresent()
                    ? start.distance().getAsDouble()
                    : spec.observationModel().objective(predicted, predictor.noise(chain.point));
            failures.add(predictor.failure(chains.size()));
            chains.add(chain);
        }
        for (int step = 1; step <= spec.steps(); step++) {
            step(chains, step * FitStageSpec.MAX_POINTS + firstMember);
        }
        for (int i = 0; i < chains.size(); i++) {
            Chain chain = chains.get(i);
            if (Double.isInfinite(chain.objective)) {
                results.failed(firstMember + i, failures.get(i));
            } else {
                results.completed(new FitOutcome(chain.point, chain.objective, chain.accepted));
            }
        }
    }

    private void step(List<Chain> chains, int firstRun) {
        List<Proposal> proposals = chains.stream().map(this::propose).toList();
        List<double[]> predicted =
                predictor.predict(proposals.stream().map(Proposal::point).toList(), firstRun);
        for (int i = 0; i < chains.size(); i++) {
            Chain chain = chains.get(i);
            double[] proposal = proposals.get(i).point();
            double objective = spec.observationModel().objective(predicted.get(i), predictor.noise(proposal));
            double logLikelihoodRatio =
                    abc ? (objective <= spec.tolerance() ? 0 : Double.NEGATIVE_INFINITY) : chain.objective - objective;
            if (-chain.random.exponential()
                            < logLikelihoodRatio
                                    + logPrior(proposal)
                                    - logPrior(chain.point)
                                    + proposals.get(i).logHastingsRatio()
                    && !Arrays.equals(proposal, chain.point)) {
                chain.point = proposal;
                chain.objective = objective;
                chain.accepted++;
            }
        }
    }

    /**
     * Proposes a move. A proposal that is out of bounds is replaced by the current point, so that every chain takes
     * part in each step.
     */
    private Proposal propose(Chain chain) {
        RandomStream random = chain.random;
        double[] one = spec.population().get(random.uniformInt(spec.population().size()));
        double[] other =
                spec.population().get(random.uniformInt(spec.population().size()));
        double kind = random.uniform();
        // A full difference can jump between modes, and a short one can follow a curved ridge.
        double scale = kind < 0.1
                ? 1
                : 2.38 / Math.sqrt(2.0 * dimensions) * (kind < 0.75 ? 1 : StrictMath.pow(0.01, random.uniform()));
        double[] proposal = new double[dimensions];
        Arrays.setAll(proposal, i -> chain.point[i] + scale * (one[i] - other[i]));
        double logHastingsRatio = 0;
        if (!asinhScales.isEmpty() && random.uniform() < 0.5) {
            for (Map.Entry<Integer, AsinhScale> entry : asinhScales.entrySet()) {
                int i = entry.getKey();
                AsinhScale asinh = entry.getValue();
                double step = scale * (asinh.scaled(one[i]) - asinh.scaled(other[i]));
                proposal[i] = step == 0 ? chain.point[i] : asinh.value(asinh.scaled(chain.point[i]) + step);
                logHastingsRatio += asinh.logJacobian(proposal[i]) - asinh.logJacobian(chain.point[i]);
            }
        }
        return Double.isFinite(logPrior(proposal))
                ? new Proposal(proposal, logHastingsRatio)
                : new Proposal(chain.point, 0);
    }

    private double logPrior(double[] point) {
        double sum = 0;
        for (int i = 0; i < dimensions; i++) {
            sum += predictor.priors().get(i).logDensity(point[i]);
        }
        return sum;
    }
}
