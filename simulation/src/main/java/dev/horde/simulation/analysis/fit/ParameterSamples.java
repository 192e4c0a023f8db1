package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.random.RandomStream;
import dev.horde.simulation.statistics.RankedMembers;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepKeys;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;

/** Where the members of a stage ended, without those that failed. */
record ParameterSamples(List<Member> members, int failed) {
    record Member(double[] point, double objective, int accepted) {}

    /** Throws if every member failed. */
    static ParameterSamples of(SweepExecutor executor, Sweep stage) throws InterruptedException {
        ScenarioStatistics statistics = executor.run(stage);
        int first = stage.experiment().uncertain().size();
        List<Member> members = statistics.retained().members().rows().stream()
                .map(RankedMembers.Row::values)
                .filter(row -> row[row.length - 1] == 0)
                .map(row -> new Member(
                        Arrays.copyOfRange(row, first, row.length - 3), row[row.length - 3], (int) row[row.length - 2]))
                .toList();
        if (members.isEmpty()) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    stage.experiment().values().span(SweepKeys.TRIAL),
                    "the model ran at none of the values tried: " + statistics.reason(),
                    "narrow the bounds to values at which it runs");
        }
        return new ParameterSamples(members, statistics.failed());
    }

    List<double[]> points() {
        return members.stream().map(Member::point).toList();
    }

    double[] coordinate(int index) {
        return members.stream().mapToDouble(member -> member.point[index]).toArray();
    }

    /** Best first. */
    List<Member> ranked() {
        return members.stream()
                .sorted(Comparator.comparingDouble(Member::objective))
                .toList();
    }

    double acceptedMoves() {
        return members.stream().mapToInt(Member::accepted).average().orElseThrow();
    }

    /** So many, by going round a list. */
    static List<double[]> cycled(List<double[]> points, int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> points.get(i % points.size()))
                .toList();
    }

    /** A Latin hypercube, whose shares a function turns into coordinates. */
    static List<double[]> spread(
            List<TransformedPrior> priors,
            int count,
            RandomStream random,
            ToDoubleBiFunction<TransformedPrior, Double> place) {
        double[][] points = new double[count][priors.size()];
        for (int d = 0; d < priors.size(); d++) {
            for (int i = 0; i < count; i++) {
                int other = random.below(i + 1);
                points[i][d] = points[other][d];
                points[other][d] = place.applyAsDouble(priors.get(d), (i + random.uniform()) / count);
            }
        }
        return List.of(points);
    }
}
