package dev.horde.simulation.analysis.inference;

import dev.horde.simulation.analysis.fit.SearchStarts;
import dev.horde.simulation.analysis.inference.worker.FisherScoring;
import dev.horde.simulation.analysis.inference.worker.InferenceStage;
import dev.horde.simulation.analysis.inference.worker.ParameterBlocks;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.execution.SweepExecutor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The search for the best fit of a model that is not random. With places, the starts first try all parameters. Then
 * they share the best values of the shared ones, and at last each place takes its best values from any start.
 */
final class MultiStartSearch {
    private static final FisherScoring SEARCH = new FisherScoring(120);
    private static final FisherScoring JOINT_SEARCH = new FisherScoring(10);
    private static final int MAX_JOINT_PARAMETERS = 400;
    private static final double SAME_OPTIMUM = 0.01;

    private MultiStartSearch() {}

    static SearchResult run(InferenceSettings settings, Stages stages, SweepExecutor executor)
            throws InterruptedException {
        ParameterBlocks blocks = stages.blocks;
        int count = settings.starts.orElse((blocks.localDimensions() > 0 ? 2 : 4)
                * (2 + Math.min(10, blocks.shared.length + blocks.localDimensions())));
        List<double[]> starts =
                SearchStarts.of(blocks.priors, settings.declaredValues(), count, settings.random("search starts"));
        List<Optimum> optima = Optimum.ranked(Optimum.all(stages.run(executor, "search", SEARCH, starts), blocks));
        List<String> warnings = new ArrayList<>();
        if (optima.size() < count) {
            warnings.add("The model could not run at " + (count - optima.size()) + " of the " + count + " starts.");
        }
        if (blocks.localDimensions() == 0) {
            double best = optima.get(0).total();
            long agreeing = optima.stream()
                    .filter(optimum -> optimum.total() > best - SAME_OPTIMUM)
                    .count();
            if (agreeing == 1 && count > 1) {
                warnings.add(
                        "Only one start found the best fit, so there may be a better one. Raise 'starts', or narrow the bounds.");
            }
            return SearchResult.of(
                    optima, agreeing + " of " + NumberText.counted(count, "start") + " found the best fit.", warnings);
        }
        if (blocks.shared.length > 0) {
            optima = Optimum.ranked(Optimum.all(
                    stages.run(executor, "search by place", SEARCH, withBestShared(optima, blocks)), blocks));
        }
        double[] combined = optima.get(0).withBestPlaces(optima, blocks, 0);
        Optimum last = Optimum.all(stages.run(executor, "last search", SEARCH, List.of(combined)), blocks)
                .get(0);
        double[] best = (last.total() >= optima.get(0).total() ? last : optima.get(0)).point;
        if (stages.coupling.isPresent() && blocks.dimensions() <= MAX_JOINT_PARAMETERS) {
            // Derivatives by place leave out what the places do to each other.
            InferenceStage joint =
                    new InferenceStage(JOINT_SEARCH, Optional.empty(), List.of(best), blocks.dimensions() + 1);
            best = Arrays.copyOf(stages.run(executor, "joint search", joint).get(0), blocks.dimensions());
        }
        return new SearchResult(
                List.of(best),
                "Each " + stages.stratum.orElseThrow().name() + " has its best fit from "
                        + NumberText.counted(count, "start") + ".",
                warnings);
    }

    private static List<double[]> withBestShared(List<Optimum> ranked, ParameterBlocks blocks) {
        List<double[]> starts = new ArrayList<>(List.of(ranked.get(0).withBestPlaces(ranked, blocks, 0)));
        for (Optimum other : ranked.subList(1, ranked.size())) {
            double[] start = other.point.clone();
            IntStream.of(blocks.shared).forEach(i -> start[i] = ranked.get(0).point[i]);
            starts.add(start);
        }
        return starts;
    }
}
