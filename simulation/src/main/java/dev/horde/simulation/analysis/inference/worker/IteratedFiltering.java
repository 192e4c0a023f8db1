package dev.horde.simulation.analysis.inference.worker;

import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.engine.DataUse;
import dev.horde.simulation.engine.ParameterSwarm;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.random.RandomStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Some iterations of iterated filtering, the IF2 of Ionides, Nguyen, Atchadé, Stoev and King (2015). Each particle has
 * its own parameters, which take a random walk that shrinks from one iteration to the next. With blocks it is the
 * iterated block particle filter of Ning and Ionides (2023). A member returns the mean of its last swarm, and then the
 * log-likelihood of each block in the last iteration, which the walk lowers.
 *
 * @param cooling for each iteration, the size of its walk as a fraction of the first
 * @param ties for each parameter, a number that it shares with its copies in other places. They are brought to a common
 *     mean after each iteration
 */
public record IteratedFiltering(List<Double> cooling, List<Integer> ties) implements InferenceStage.Method {
    /** Over a whole first iteration, a parameter's walk has this fraction of its prior's range as its sd. */
    private static final double FIRST_SPREAD = 0.2;

    /** No range of a logarithm counts as more than this. */
    private static final double MAX_LOG_RANGE = 4;

    @Override
    public int width(ParameterBlocks blocks) {
        return blocks.dimensions() + blocks.count();
    }

    @Override
    public double runs() {
        return cooling.size();
    }

    @Override
    public double[] run(PointEvaluator evaluator, double[] start, RandomStream random) {
        ParameterBlocks blocks = evaluator.blocks;
        double[] point = Arrays.copyOf(start, blocks.dimensions());
        int particles = evaluator.experiment.get(ExperimentKeys.FILTER).particles();
        List<double[]> swarm = DoubleStream.of(blocks.values(point))
                .mapToObj(value ->
                        DoubleStream.generate(() -> value).limit(particles).toArray())
                .toList();
        BitSet walking = usedDuringTheRun(evaluator.experiment);
        double[] logLikelihoods = {};
        // The swarm's centre scatters from one iteration to the next, so the later half of them are averaged.
        double[] average = new double[point.length];
        for (int iteration = 0; iteration < cooling.size(); iteration++) {
            List<ParameterSwarm.Walk> walks = new ArrayList<>();
            for (int i = 0; i < point.length; i++) {
                walks.add(walk(evaluator, i, point[i], cooling.get(iteration), walking, iteration == 0));
            }
            logLikelihoods = evaluator
                    .evaluate(List.of(point), DataUse.LIKELIHOOD, new ParameterSwarm(walks, swarm))
                    .get(0)
                    .byBlock();
            point = centre(blocks, swarm);
            if (iteration >= cooling.size() / 2) {
                for (int i = 0; i < point.length; i++) {
                    average[i] += point[i] / (cooling.size() - cooling.size() / 2);
                }
            }
        }
        Arrays.setAll(average, i -> blocks.priors.get(i).clamp(average[i]));
        return DoubleStream.concat(DoubleStream.of(average), DoubleStream.of(logLikelihoods))
                .toArray();
    }

    /** Any other parameter only gives starting values, and so moves only at the start. So does one that an event sets. */
    private static BitSet usedDuringTheRun(Experiment experiment) {
        Model model = experiment.model();
        BitSet used = ExprTraversal.variables(
                VariableKind.PARAMETER,
                Stream.of(
                                model.expressions(),
                                model.evaluatedAtStart().values().stream()
                                        .flatMap(List::stream)
                                        .toList(),
                                experiment.outputSpec().observations().stream()
                                        .flatMap(o -> o.arguments().stream())
                                        .toList())
                        .flatMap(List::stream)
                        .toList());
        used.andNot(model.changingParameters());
        return used;
    }

    private static ParameterSwarm.Walk walk(
            PointEvaluator evaluator, int index, double at, double cooled, BitSet walking, boolean isFirst) {
        TransformedPrior prior = evaluator.blocks.priors.get(index);
        int parameter = evaluator.experiment.uncertain().get(index).parameter();
        double range = prior.isFlat() ? prior.high() - prior.low() : prior.quantile(0.99) - prior.quantile(0.01);
        double limit = prior.isLogarithmic()
                ? MAX_LOG_RANGE
                : MAX_LOG_RANGE * (Math.abs(at) + Math.min(1, range) * (prior.low() < 0 ? 1 : 0.05));
        double spread = cooled * FIRST_SPREAD * Math.min(range, limit);
        double step = walking.get(parameter)
                ? spread / Math.sqrt(evaluator.experiment.data().rowTimes().size())
                : 0;
        return new ParameterSwarm.Walk(
                parameter,
                prior.isLogarithmic(),
                prior.value(prior.low()),
                prior.value(prior.high()),
                isFirst || step == 0 ? spread / 2 : step,
                step);
    }

    /** Returns the mean coordinates. Copies are weighted by their precision, and their swarms are moved to that mean. */
    private double[] centre(ParameterBlocks blocks, List<double[]> swarm) {
        double[][] coordinates = IntStream.range(0, swarm.size())
                .mapToObj(i -> DoubleStream.of(swarm.get(i))
                        .map(blocks.priors.get(i)::coordinate)
                        .toArray())
                .toArray(double[][]::new);
        double[] means = Stream.of(coordinates).mapToDouble(StatUtils::mean).toArray();
        double[] variances = Stream.of(coordinates)
                .mapToDouble(StatUtils::populationVariance)
                .toArray();
        Map<Integer, List<Integer>> copies =
                IntStream.range(0, means.length).boxed().collect(Collectors.groupingBy(ties::get));
        for (List<Integer> tied :
                copies.values().stream().filter(list -> list.size() > 1).toList()) {
            // A swarm that has collapsed by chance must not outweigh all others.
            double least = KahanSum.of(tied.stream().mapToDouble(i -> variances[i])) / tied.size() / 2 + 1e-200;
            double common = KahanSum.of(tied.stream().mapToDouble(i -> means[i] / (variances[i] + least)))
                    / KahanSum.of(tied.stream().mapToDouble(i -> 1 / (variances[i] + least)));
            for (int i : tied) {
                TransformedPrior prior = blocks.priors.get(i);
                double shift = common - means[i];
                Arrays.setAll(swarm.get(i), p -> prior.value(prior.clamp(coordinates[i][p] + shift)));
                means[i] = common;
            }
        }
        Arrays.setAll(means, i -> blocks.priors.get(i).clamp(means[i]));
        return means;
    }
}
