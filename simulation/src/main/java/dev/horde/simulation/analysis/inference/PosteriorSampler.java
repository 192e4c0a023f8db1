package dev.horde.simulation.analysis.inference;

import dev.horde.simulation.analysis.fit.IdentifiabilityChecks;
import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.analysis.inference.worker.BlockGaussian;
import dev.horde.simulation.analysis.inference.worker.BlockMetropolis;
import dev.horde.simulation.analysis.inference.worker.ParameterBlocks;
import dev.horde.simulation.analysis.inference.worker.ScoreAndInformation;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.random.RandomStream;
import dev.horde.simulation.statistics.ChainDiagnostics;
import dev.horde.simulation.statistics.Convergence;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.Covariance;

/**
 * Runs Markov chains in rounds, until they have converged or have taken their steps. Between rounds the proposal is
 * adapted to the draws. The first third of the rounds is warm-up.
 */
final class PosteriorSampler {
    private static final int KEPT_PER_ROUND = 100;
    private static final int DEFAULT_ROUNDS = 30;
    private static final double MIN_ESS = 400;

    /** The largest R-hat of many parameters is higher by chance alone, so beyond this many the limit is looser. */
    private static final int FEW_PARAMETERS = 20;

    /** The draws are in the coordinates of the priors. */
    record Result(List<double[]> draws, Convergence convergence, int steps) {}

    private final InferenceSettings settings;
    private final Stages stages;
    private final ParameterBlocks blocks;
    private final int thinning;

    /** For each chain, the points that it has kept. */
    private final List<List<double[]>> chains;

    PosteriorSampler(InferenceSettings settings, Stages stages) {
        this.settings = settings;
        this.stages = stages;
        blocks = stages.blocks;
        int dimensions = Math.max(blocks.shared.length, blocks.localDimensions());
        int natural = settings.isRandom() ? 2 + dimensions / 2 : 2 + dimensions;
        thinning = Math.max(1, Math.min(natural, settings.steps.orElse(Integer.MAX_VALUE) / (3 * KEPT_PER_ROUND)));
        chains = Stream.<List<double[]>>generate(ArrayList::new)
                .limit(settings.chains)
                .toList();
    }

    Result run(SweepExecutor executor, SearchResult search) throws InterruptedException {
        BlockGaussian proposal = settings.isRandom()
                ? narrowAround(search.best())
                : ScoreAndInformation.laplace(stages.evaluator(), search.best());
        List<double[]> states = firstStates(search, proposal);
        int stepsPerRound = KEPT_PER_ROUND * thinning;
        int rounds = Math.max(2, settings.steps.orElse(DEFAULT_ROUNDS * stepsPerRound) / stepsPerRound);
        for (int round = 1; ; round++) {
            // A filter in blocks has already taken coupled places for independent.
            boolean corrects = stages.coupling.isPresent() && !settings.isRandom();
            states = keep(stages.run(
                    executor,
                    "chains " + round,
                    new BlockMetropolis(KEPT_PER_ROUND, thinning, corrects, proposal.rows()),
                    states));
            int warmUp = (round + 2) / 3 * KEPT_PER_ROUND;
            int length = round * KEPT_PER_ROUND;
            if (round == rounds || (round >= 3 && (length - warmUp) * chains.size() >= settings.draws)) {
                Convergence convergence = convergence(warmUp);
                if (round == rounds || convergence.isReached()) {
                    return new Result(thinned(pooled(warmUp)), convergence, round * stepsPerRound);
                }
            }
            proposal = adapted(proposal, pooled(Math.min(warmUp, length - KEPT_PER_ROUND / 2)));
        }
    }

    /** Without derivatives there is only a guess, which the first rounds widen. */
    private BlockGaussian narrowAround(double[] point) {
        return BlockGaussian.of(
                blocks,
                point,
                block -> MatrixUtils.createRealDiagonalMatrix(IntStream.of(blocks.withShared(block))
                        .mapToDouble(i -> 0.05 * ScoreAndInformation.scale(blocks.priors.get(i), point[i]))
                        .map(sd -> sd * sd)
                        .toArray()));
    }

    /** The chains start apart, and at any other optimum that fits nearly as well, so that R-hat can show a failure. */
    private List<double[]> firstStates(SearchResult search, BlockGaussian proposal) {
        RandomStream random = settings.random("chain starts");
        List<double[]> states = new ArrayList<>();
        for (int chain = 0; chain < chains.size(); chain++) {
            double[] optimum =
                    search.points().get(chain * (search.points().size() - 1) / Math.max(1, chains.size() - 1));
            double[] drawn = proposal.toPoint(
                    DoubleStream.generate(random::normal).limit(optimum.length).toArray());
            states.add(IntStream.range(0, optimum.length)
                    .mapToDouble(i -> {
                        double shift = drawn[i] - search.best()[i];
                        TransformedPrior prior = blocks.priors.get(i);
                        return prior.clamp(
                                prior.clamp(optimum[i] + shift) == optimum[i] + shift
                                        ? optimum[i] + shift
                                        : optimum[i] - shift / 4);
                    })
                    .toArray());
        }
        return states;
    }

    /** Adds the points of a round to the chains, and returns the last point of each with its log-likelihoods. */
    private List<double[]> keep(List<double[]> outputs) {
        int size = blocks.dimensions();
        for (int chain = 0; chain < chains.size(); chain++) {
            for (int i = 0; i < KEPT_PER_ROUND; i++) {
                chains.get(chain).add(Arrays.copyOfRange(outputs.get(chain), i * size, (i + 1) * size));
            }
        }
        return outputs.stream()
                .map(output -> Arrays.copyOfRange(output, (KEPT_PER_ROUND - 1) * size, output.length))
                .toList();
    }

    private List<double[]> pooled(int from) {
        return chains.stream()
                .flatMap(chain -> chain.subList(from, chain.size()).stream())
                .toList();
    }

    private List<double[]> thinned(List<double[]> points) {
        int count = Math.min(settings.draws, points.size());
        return IntStream.range(0, count)
                .mapToObj(i -> points.get((int) ((long) i * points.size() / count)))
                .toList();
    }

    /** A part of the earlier covariance stays, so that chains which have hardly moved cannot make it singular. */
    private BlockGaussian adapted(BlockGaussian earlier, List<double[]> points) {
        double[] mean = IntStream.range(0, blocks.dimensions())
                .mapToDouble(i -> StatUtils.mean(IdentifiabilityChecks.coordinate(points, i)))
                .toArray();
        double weight = (double) points.size() / (points.size() + (settings.isRandom() ? 50 : 400));
        return BlockGaussian.of(blocks, mean, block -> {
            int[] positions = blocks.withShared(block);
            double[][] values = points.stream()
                    .map(point ->
                            IntStream.of(positions).mapToDouble(i -> point[i]).toArray())
                    .toArray(double[][]::new);
            return new Covariance(values)
                    .getCovarianceMatrix()
                    .scalarMultiply(weight)
                    .add(earlier.covariance(block).scalarMultiply(1 - weight));
        });
    }

    private Convergence convergence(int from) {
        return new Convergence(
                settings.fitted.names(),
                IntStream.range(0, blocks.dimensions())
                        .mapToObj(i -> ChainDiagnostics.of(chains.stream()
                                .map(chain -> IdentifiabilityChecks.coordinate(chain.subList(from, chain.size()), i))
                                .toArray(double[][]::new)))
                        .toList(),
                blocks.dimensions() > FEW_PARAMETERS ? 1.02 : 1.01,
                MIN_ESS);
    }
}
