package dev.horde.simulation.stats;

import dev.horde.simulation.engine.Failure;
import dev.horde.simulation.engine.Outcomes;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Gathers the members of one batch into a {@link Summary}. */
public final class Tally implements Outcomes {
    private final MomentSums sums;
    /** Each cell's values, where quantiles are wanted. */
    private final double[][] columns;

    private final Map<Failure.Cause, Summary.Failed> failures = new TreeMap<>();
    private int completed;

    /** Only the first {@code rankedCells} get quantiles. */
    public Tally(int cells, int rankedCells, int members) {
        sums = new MomentSums(cells);
        columns = new double[rankedCells][members];
    }

    @Override
    public void completed(double[] buffer, int first) {
        sums.add(buffer, first);
        for (int i = 0; i < columns.length; i++) {
            columns[i][completed] = buffer[first + i];
        }
        completed++;
    }

    @Override
    public void failed(int member, Failure failure) {
        failures.merge(
                failure.cause(),
                new Summary.Failed(1, member, failure.detail()),
                (a, b) -> new Summary.Failed(a.count() + 1, a.firstMember(), a.detail()));
    }

    /** Once, when all members are in. */
    public Summary summary() {
        return new Summary(
                completed,
                sums.moments(),
                Stream.of(columns)
                        .map(column -> QuantileSketch.of(column, completed))
                        .toArray(QuantileSketch[]::new),
                failures);
    }
}
