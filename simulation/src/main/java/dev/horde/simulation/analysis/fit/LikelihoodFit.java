package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.FitStageSpec;
import dev.horde.simulation.analysis.fit.worker.LeastSquaresSearch;
import dev.horde.simulation.analysis.fit.worker.ModelPredictor;
import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.random.RandomStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/** The best of many searches, and then rounds of chains from the good ones until their spread has settled. */
final class LikelihoodFit {
    /** Optima whose log-likelihood is within this of the best are not ruled out. */
    private static final double AS_GOOD = 2;

    private static final double SAME = 0.01;
    private static final int MOST_ROUNDS = 16;

    private final FitSettings question;
    private final FitSweepBuilder stages;
    private final ModelPredictor bench;
    private final RandomStream random;

    LikelihoodFit(FitSettings question, FitSweepBuilder stages) {
        this.question = question;
        this.stages = stages;
        bench = stages.bench();
        random = new RandomStream().start(question.sweep.experiment().seed(), 0, RandomStream.purpose("fit"));
    }

    Posterior run(SweepExecutor workforce) throws InterruptedException {
        int fitted = question.fitted.size();
        ParameterSamples optima = ParameterSamples.of(
                workforce,
                stages.trial(
                        "search",
                        0,
                        new FitStageSpec(
                                stages.misfit(),
                                fitted,
                                ParameterSamples.spread(
                                        bench.ranges(), question.starts, random, TransformedPrior::spread),
                                List.of(),
                                0,
                                0)));
        ParameterSamples.Member best = optima.ranked().get(0);
        long agreeing = optima.members().stream()
                .filter(optimum -> optimum.score() < best.score() + SAME)
                .count();
        List<String> warnings = new ArrayList<>();
        if (agreeing == 1 && question.starts > 1) {
            warnings.add(
                    "Only one start found the best fit, so there may be a better one. Raise 'starts', or narrow the bounds.");
        }
        if (optima.failed() > 0) {
            warnings.add("The model could not run at " + optima.failed() + " of the " + question.starts + " starts.");
        }
        List<double[]> points = ParameterSamples.cycled(
                optima.ranked().stream()
                        .filter(optimum -> optimum.score() < best.score() + AS_GOOD)
                        .map(ParameterSamples.Member::point)
                        .toList(),
                question.draws);
        List<double[]> guides = around(best.point());
        int steps = Math.min(FitStageSpec.MOST_STEPS, 30 + 10 * bench.ranges().size());
        ParameterSamples before = optima;
        for (int round = 1; ; round++) {
            ParameterSamples now = ParameterSamples.of(
                    workforce,
                    stages.trial(
                            "round " + round,
                            round,
                            new FitStageSpec(stages.misfit(), fitted, points, guides, steps, 0)));
            boolean settled = round > 2 && agree(before, now);
            if (settled || round == MOST_ROUNDS) {
                if (!settled) {
                    warnings.add("The draws were still spreading after " + round
                            + " rounds, so the intervals may be too narrow.");
                }
                return new Posterior(
                        best.point(),
                        now,
                        agreeing + " of " + NumberText.counted(question.starts, "start")
                                + " found the best fit. The intervals are from "
                                + NumberText.counted(now.members().size(), "chain") + " of " + round * steps
                                + " steps.",
                        warnings);
            }
            before = now;
            guides = now.points();
            points = ParameterSamples.cycled(guides, question.draws);
        }
    }

    /** Laplace's approximation, no wider than the bounds. It only gives the first round its directions. */
    private List<double[]> around(double[] best) {
        int fitted = question.fitted.size();
        SingularValueDecomposition axes = new SingularValueDecomposition(new LeastSquaresSearch(bench).curvature(best));
        List<double[]> guides = new ArrayList<>();
        while (guides.size() < question.draws) {
            double[] step = axes.getV()
                    .operate(DoubleStream.of(axes.getSingularValues())
                            .map(sharpness -> random.normal() / Math.sqrt(sharpness + 3))
                            .toArray());
            double[] guide = new double[best.length];
            Arrays.setAll(
                    guide,
                    i -> i < fitted
                            ? step[i]
                                    * (bench.ranges().get(i).high()
                                            - bench.ranges().get(i).low())
                                    / 2
                            : random.normal() / Math.sqrt(stages.misfit().data().size()));
            guides.add(guide);
        }
        return guides;
    }

    /** Whether each coordinate has the mean and the spread that it had, within sampling error. */
    private boolean agree(ParameterSamples before, ParameterSamples now) {
        double error = 3 / Math.sqrt(now.members().size());
        return IntStream.range(0, bench.ranges().size()).allMatch(i -> {
            DescriptiveStatistics a = new DescriptiveStatistics(before.coordinate(i));
            DescriptiveStatistics b = new DescriptiveStatistics(now.coordinate(i));
            double allowed = error * b.getStandardDeviation();
            return Math.abs(a.getMean() - b.getMean()) <= allowed
                    && Math.abs(a.getStandardDeviation() - b.getStandardDeviation()) <= allowed / 2;
        });
    }
}
