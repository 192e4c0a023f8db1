package dev.horde.simulation.analysis.inference;

import dev.horde.simulation.analysis.fit.SearchStarts;
import dev.horde.simulation.analysis.inference.worker.IteratedFiltering;
import dev.horde.simulation.analysis.inference.worker.ParameterBlocks;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.math.KahanSum;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The search for the maximum of a random model's likelihood. Several starts run iterated filtering in rounds, and one
 * that has fallen far behind goes on from the best. Plain filters at their ends then decide among them.
 */
final class IteratedFilteringSearch {
    private static final int DEFAULT_STARTS = 4;
    private static final int ITERATIONS_PER_ROUND = 10;

    /** The size of the last iteration's walk, as a fraction of the first's. */
    private static final double FINAL_COOLING = 0.05;

    /** A start or a place that is this many log units behind the best is given up. */
    private static final double HOPELESS_GAP = 20;

    private static final int FILTERS_PER_POINT = 4;

    /** A gain in the last round of more than this, beyond Monte Carlo error, shows that the search was not over. */
    private static final double NOTABLE_GAIN = 3;

    private final InferenceSettings settings;
    private final Stages stages;
    private final SharedParameterCopies copies;

    IteratedFilteringSearch(InferenceSettings settings, Stages stages) {
        this.settings = settings;
        this.stages = stages;
        copies = new SharedParameterCopies(settings, stages);
    }

    List<String> notes() {
        return copies.notes();
    }

    SearchResult run(SweepExecutor executor) throws InterruptedException {
        ParameterBlocks blocks = stages.blocks;
        int count = settings.starts.orElse(DEFAULT_STARTS);
        List<double[]> points =
                SearchStarts.of(blocks.priors, settings.declaredValues(), count, settings.random("search starts"));
        double[] declared = points.get(0);
        double[] earlier = declared;
        List<Optimum> optima = List.of();
        List<double[]> later = new ArrayList<>();
        for (int done = 0; done < settings.iterations; done += ITERATIONS_PER_ROUND) {
            if (!optima.isEmpty()) {
                earlier = optima.get(0).point;
                points = goOn(optima, count);
            }
            int end = Math.min(settings.iterations, done + ITERATIONS_PER_ROUND);
            List<Double> cooling = IntStream.range(done, end)
                    .mapToObj(i -> StrictMath.pow(FINAL_COOLING, i / Math.max(1.0, settings.iterations - 1)))
                    .toList();
            List<double[]> outputs = copies.stages.run(
                    executor,
                    "iterated filtering " + (done + 1) + " to " + end,
                    new IteratedFiltering(cooling, copies.ties()),
                    points.stream().map(copies::spread).toList());
            optima = Optimum.ranked(Optimum.all(outputs, copies.stages.blocks).stream()
                    .map(optimum -> new Optimum(copies.gathered(optimum.point, declared), optimum.objectives))
                    .toList());
            if (2 * end > settings.iterations) {
                later.addAll(goOn(optima, count));
            }
        }
        return decide(executor, optima, later, earlier, count);
    }

    private List<double[]> goOn(List<Optimum> ranked, int count) {
        Optimum best = ranked.get(0);
        double gap = HOPELESS_GAP * Math.sqrt(stages.blocks.count());
        return IntStream.range(0, count)
                .mapToObj(i -> i < ranked.size() && ranked.get(i).total() >= best.total() - gap ? ranked.get(i) : best)
                .map(optimum -> optimum.withBestPlaces(ranked, stages.blocks, HOPELESS_GAP))
                .toList();
    }

    /** A swarm drifts by chance, so the mean over the starts, or over the later rounds too, is often better than each end. */
    private SearchResult decide(
            SweepExecutor executor, List<Optimum> ends, List<double[]> later, double[] earlier, int count)
            throws InterruptedException {
        List<double[]> candidates =
                new ArrayList<>(ends.stream().map(optimum -> optimum.point).toList());
        if (ends.size() > 1) {
            candidates.add(mean(candidates));
        }
        if (later.size() > count) {
            candidates.add(mean(later));
        }
        List<Optimum> evaluated = new ArrayList<>();
        for (double[] candidate : candidates) {
            evaluated.add(new Optimum(
                    candidate,
                    estimate(executor, "likelihood of estimate " + (evaluated.size() + 1), candidate)
                            .byBlock()));
        }
        List<Optimum> ranked = Optimum.ranked(evaluated);
        double[] best = ranked.get(0).withBestPlaces(ranked, stages.blocks, 0);
        List<String> warnings = new ArrayList<>();
        LikelihoodEstimate before = estimate(executor, "likelihood of an earlier estimate", earlier);
        double gain = ranked.get(0).total() - before.logLikelihood();
        if (settings.method == InferenceSettings.Method.IF2
                && gain > NOTABLE_GAIN * Math.sqrt(stages.blocks.count()) + 3 * Math.sqrt(2) * before.standardError()) {
            warnings.add("Iterated filtering has not converged: the log-likelihood still rose by "
                    + NumberText.rounded(gain, 3)
                    + " in its last iterations. Raise 'iterations', or start from these estimates.");
        }
        double lowest = evaluated.subList(0, ends.size()).stream()
                .mapToDouble(Optimum::total)
                .min()
                .orElseThrow();
        SearchResult others = SearchResult.of(ranked, "", List.of());
        return new SearchResult(
                Stream.concat(Stream.of(best), others.points().stream().skip(1)).toList(),
                "Iterated filtering took " + NumberText.counted(settings.iterations, "iteration") + " from "
                        + NumberText.counted(count, "start")
                        + (count > 1
                                ? ", which ended within "
                                        + NumberText.rounded(ranked.get(0).total() - lowest, 2)
                                        + " log units of the best."
                                : "."),
                warnings);
    }

    private LikelihoodEstimate estimate(SweepExecutor executor, String name, double[] point)
            throws InterruptedException {
        return LikelihoodEstimate.at(stages, executor, name, point, FILTERS_PER_POINT);
    }

    private static double[] mean(List<double[]> points) {
        return IntStream.range(0, points.get(0).length)
                .mapToDouble(i -> KahanSum.of(points.stream().mapToDouble(point -> point[i])) / points.size())
                .toArray();
    }
}
