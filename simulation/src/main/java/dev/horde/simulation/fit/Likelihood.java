package dev.horde.simulation.fit;

import dev.horde.simulation.input.Numbers;
import dev.horde.simulation.random.RandomStream;
import dev.horde.simulation.trial.Bench;
import dev.horde.simulation.trial.Range;
import dev.horde.simulation.trial.Search;
import dev.horde.simulation.trial.Trial;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/** The best of many searches, and then rounds of chains from the good ones until their spread has settled. */
final class Likelihood {
    /** Optima whose log-likelihood is within this of the best are not ruled out. */
    private static final double AS_GOOD = 2;

    private static final double SAME = 0.01;
    private static final int MOST_ROUNDS = 16;

    private final Question question;
    private final Stages stages;
    private final Bench bench;
    private final RandomStream random;

    Likelihood(Question question, Stages stages) {
        this.question = question;
        this.stages = stages;
        bench = stages.bench();
        random = new RandomStream().start(question.sweep.experiment().seed(), 0, RandomStream.purpose("fit"));
    }

    Posterior run(Workforce workforce) throws InterruptedException {
        int fitted = question.fitted.size();
        Population optima = Population.of(
                workforce,
                stages.trial(
                        "search",
                        0,
                        new Trial(
                                stages.misfit(),
                                fitted,
                                Population.spread(bench.ranges(), question.starts, random, Range::spread),
                                List.of(),
                                0,
                                0)));
        Population.Member best = optima.ranked().get(0);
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
        List<double[]> points = Population.cycled(
                optima.ranked().stream()
                        .filter(optimum -> optimum.score() < best.score() + AS_GOOD)
                        .map(Population.Member::point)
                        .toList(),
                question.draws);
        List<double[]> guides = around(best.point());
        int steps = Math.min(Trial.MOST_STEPS, 30 + 10 * bench.ranges().size());
        Population before = optima;
        for (int round = 1; ; round++) {
            Population now = Population.of(
                    workforce,
                    stages.trial(
                            "round " + round, round, new Trial(stages.misfit(), fitted, points, guides, steps, 0)));
            boolean settled = round > 2 && agree(before, now);
            if (settled || round == MOST_ROUNDS) {
                if (!settled) {
                    warnings.add("The draws were still spreading after " + round
                            + " rounds, so the intervals may be too narrow.");
                }
                return new Posterior(
                        best.point(),
                        now,
                        agreeing + " of " + Numbers.counted(question.starts, "start")
                                + " found the best fit. The intervals are from "
                                + Numbers.counted(now.members().size(), "chain") + " of " + round * steps + " steps.",
                        warnings);
            }
            before = now;
            guides = now.points();
            points = Population.cycled(guides, question.draws);
        }
    }

    /** Laplace's approximation, no wider than the bounds. It only gives the first round its directions. */
    private List<double[]> around(double[] best) {
        int fitted = question.fitted.size();
        SingularValueDecomposition axes = new SingularValueDecomposition(new Search(bench).curvature(best));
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
    private boolean agree(Population before, Population now) {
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
