package dev.horde.simulation.fit;

import dev.horde.simulation.input.Code;
import dev.horde.simulation.input.Refusal;
import dev.horde.simulation.random.RandomStream;
import dev.horde.simulation.stats.Rows;
import dev.horde.simulation.stats.Statistics;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.trial.Range;
import dev.horde.simulation.trial.Trial;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;

/** Where the members of a stage ended, without those that failed. */
record Population(List<Member> members, int failed) {
    record Member(double[] point, double score, int accepted) {}

    /** Throws if every member failed. */
    static Population of(Workforce workforce, Sweep stage) throws InterruptedException {
        Statistics statistics = workforce.run(stage);
        int first = stage.experiment().uncertain().size();
        List<Member> members = statistics.kept().members().rows().stream()
                .map(Rows.Row::values)
                .filter(row -> row[row.length - 1] == 0)
                .map(row -> new Member(
                        Arrays.copyOfRange(row, first, row.length - 3), row[row.length - 3], (int) row[row.length - 2]))
                .toList();
        if (members.isEmpty()) {
            throw new Refusal(
                    Code.BAD_VALUE,
                    stage.file().section(Trial.KEY).span(),
                    "the model ran at none of the values tried: " + statistics.reason(),
                    "narrow the bounds to values at which it runs");
        }
        return new Population(members, statistics.failed());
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
                .sorted(Comparator.comparingDouble(Member::score))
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
            List<Range> ranges, int count, RandomStream random, ToDoubleBiFunction<Range, Double> place) {
        double[][] points = new double[count][ranges.size()];
        for (int d = 0; d < ranges.size(); d++) {
            for (int i = 0; i < count; i++) {
                int other = random.below(i + 1);
                points[i][d] = points[other][d];
                points[other][d] = place.applyAsDouble(ranges.get(d), (i + random.uniform()) / count);
            }
        }
        return List.of(points);
    }
}
