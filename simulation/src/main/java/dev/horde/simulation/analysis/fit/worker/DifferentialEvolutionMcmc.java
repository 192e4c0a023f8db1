package dev.horde.simulation.analysis.fit.worker;

import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.random.RandomStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Metropolis chains, one for each member, that step side by side. A move is a multiple of the difference between two
 * guides, so it takes on the posterior's scales and correlations: differential evolution, ter Braak (2006). For ABC, a
 * simulation within the tolerance takes the place of the likelihood: Marjoram and others (2003).
 */
final class DifferentialEvolutionMcmc implements FitTask {
    private static final long PURPOSE = RandomStream.purpose("chain");

    private final ModelPredictor bench;
    private final FitStageSpec trial;
    private final int dimensions;
    private final boolean abc;

    private static final class Chain {
        final RandomStream random = new RandomStream();
        double[] point = {};
        double score;
        int accepted;
    }

    DifferentialEvolutionMcmc(ModelPredictor bench, FitStageSpec trial) {
        this.bench = bench;
        this.trial = trial;
        dimensions = bench.ranges().size();
        abc = trial.misfit().method() == ObservationModel.Method.ABC;
    }

    @Override
    public void run(List<double[]> points, int firstMember, MemberSink outcomes) {
        List<Chain> chains = new ArrayList<>();
        for (double[] predicted : bench.predict(points, firstMember)) {
            double[] point = points.get(chains.size());
            Chain chain = new Chain();
            chain.random.start(bench.seed(), (long) firstMember + chains.size(), PURPOSE);
            chain.point = Arrays.copyOf(point, dimensions);
            chain.score = abc && point.length > dimensions
                    ? point[dimensions]
                    : trial.misfit().score(predicted, bench.noise(point));
            chains.add(chain);
        }
        for (int step = 1; step <= trial.steps(); step++) {
            step(chains, step * FitStageSpec.MOST_POINTS + firstMember);
        }
        for (int i = 0; i < chains.size(); i++) {
            Chain chain = chains.get(i);
            bench.report(firstMember + i, chain.point, chain.score, chain.accepted, outcomes);
        }
    }

    private void step(List<Chain> chains, int firstRun) {
        List<double[]> proposals = chains.stream().map(this::propose).toList();
        List<double[]> predicted = bench.predict(proposals, firstRun);
        for (int i = 0; i < chains.size(); i++) {
            Chain chain = chains.get(i);
            double[] proposal = proposals.get(i);
            double score = trial.misfit().score(predicted.get(i), bench.noise(proposal));
            double gain = abc ? (score <= trial.tolerance() ? 0 : Double.NEGATIVE_INFINITY) : chain.score - score;
            if (-chain.random.exponential() < gain + logPrior(proposal) - logPrior(chain.point)
                    && !Arrays.equals(proposal, chain.point)) {
                chain.point = proposal;
                chain.score = score;
                chain.accepted++;
            }
        }
    }

    /** A move out of bounds stays where it is, so that every chain takes each step. */
    private double[] propose(Chain chain) {
        RandomStream random = chain.random;
        double[] one = trial.guides().get(random.below(trial.guides().size()));
        double[] other = trial.guides().get(random.below(trial.guides().size()));
        double kind = random.uniform();
        // Whole differences jump between modes, and short ones follow a ridge that bends.
        double share = kind < 0.1
                ? 1
                : 2.38 / Math.sqrt(2.0 * dimensions) * (kind < 0.75 ? 1 : StrictMath.pow(0.01, random.uniform()));
        double[] proposal = new double[dimensions];
        Arrays.setAll(proposal, i -> chain.point[i] + share * (one[i] - other[i]));
        return Double.isFinite(logPrior(proposal)) ? proposal : chain.point;
    }

    private double logPrior(double[] point) {
        double sum = 0;
        for (int i = 0; i < dimensions; i++) {
            sum += bench.ranges().get(i).logDensity(point[i]);
        }
        return sum;
    }
}
