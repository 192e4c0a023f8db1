package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.FitOutcome;
import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.ensemble.TaskResults;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.random.RandomStream;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepKeys;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The outcomes of one stage of a fit, without the members that failed: optima, states of chains, or ABC particles. */
record ParameterParticles(List<FitOutcome> members, int failed) {
    /** Runs the sweep of a stage. Throws if every member failed. */
    static ParameterParticles of(SweepExecutor executor, Sweep stage) throws InterruptedException {
        ScenarioStatistics statistics = executor.run(stage);
        Experiment experiment = stage.experiment();
        List<FitOutcome> members =
                TaskResults.of(experiment.get(SweepKeys.TRIAL).orElseThrow(), experiment, statistics);
        if (members.isEmpty()) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    stage.experiment().values().span(SweepKeys.TRIAL),
                    "the model ran at none of the values tried: " + statistics.reason(),
                    "narrow the bounds to values at which it runs");
        }
        return new ParameterParticles(members, statistics.failed());
    }

    List<double[]> points() {
        return members.stream().map(FitOutcome::point).toList();
    }

    double[] coordinate(int index) {
        return members.stream().mapToDouble(member -> member.point()[index]).toArray();
    }

    /** Returns the outcomes sorted by objective, best first. */
    List<FitOutcome> ranked() {
        return members.stream()
                .sorted(Comparator.comparingDouble(FitOutcome::objective))
                .toList();
    }

    double meanAcceptedMoves() {
        return members.stream().mapToInt(FitOutcome::acceptedMoves).average().orElseThrow();
    }

    /** Returns the number of different points. A particle that was duplicated and never moved counts once. */
    static long countDistinct(List<FitOutcome> particles) {
        return particles.stream()
                .map(particle -> DoubleStream.of(particle.point()).boxed().toList())
                .distinct()
                .count();
    }

    /** Returns {@code count} elements, by repeating the list cyclically. */
    static <T> List<T> cycled(List<T> points, int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> points.get(i % points.size()))
                .toList();
    }

    /** Draws a Latin hypercube. The function converts each fraction from 0 to 1 into a coordinate. */
    static List<double[]> latinHypercube(
            List<TransformedPrior> priors,
            int count,
            RandomStream random,
            ToDoubleBiFunction<TransformedPrior, Double> toCoordinate) {
        double[][] points = new double[count][priors.size()];
        for (int d = 0; d < priors.size(); d++) {
            for (int i = 0; i < count; i++) {
                int other = random.uniformInt(i + 1);
                points[i][d] = points[other][d];
                points[other][d] = toCoordinate.applyAsDouble(priors.get(d), (i + random.uniform()) / count);
            }
        }
        return List.of(points);
    }
}
