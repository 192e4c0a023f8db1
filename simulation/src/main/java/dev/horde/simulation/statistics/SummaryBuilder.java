package dev.horde.simulation.statistics;

import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberSink;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** A builder that collects the members of one batch into a {@link MergeableSummary}. */
public final class SummaryBuilder implements MemberSink {
    private final MomentAccumulator sums;
    /** For each index that has quantiles, the values of all members so far. */
    private final double[][] columns;

    private final Map<MemberFailure.Cause, MergeableSummary.Failed> failures = new TreeMap<>();
    private int completed;

    /** Only the first {@code rankedCells} values get quantiles. */
    public SummaryBuilder(int cells, int rankedCells, int members) {
        sums = new MomentAccumulator(cells);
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
    public void failed(int member, MemberFailure failure) {
        failures.merge(
                failure.cause(),
                new MergeableSummary.Failed(1, member, failure.detail()),
                (a, b) -> new MergeableSummary.Failed(a.count() + 1, a.firstMember(), a.detail()));
    }

    /** Builds the summary. Call this once, after the last member. */
    public MergeableSummary summary() {
        return new MergeableSummary(
                completed,
                sums.moments(),
                Stream.of(columns)
                        .map(column -> QuantileSketch.of(column, completed))
                        .toArray(QuantileSketch[]::new),
                failures);
    }
}
