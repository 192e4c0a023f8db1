package dev.horde.simulation.statistics;

import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.engine.MemberWarning;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A builder that collects the members of one batch into a {@link MergeableSummary}. */
public final class SummaryBuilder implements MemberSink {
    private final MomentAccumulator accumulator;
    /** For each index that has quantiles, the values of all members so far. */
    private final ColumnStore columns;

    private final Map<MemberFailure.Cause, MergeableSummary.FailureCount> failures = new TreeMap<>();
    private final Map<MemberWarning.Kind, ScenarioWarning> warnings = new EnumMap<>(MemberWarning.Kind.class);
    private int completed;

    /** Only the first {@code valuesWithQuantiles} values get quantiles. */
    public SummaryBuilder(int valueCount, int valuesWithQuantiles, int members) {
        accumulator = new MomentAccumulator(valueCount);
        columns = new ColumnStore(valuesWithQuantiles, members);
    }

    @Override
    public void completed(double[] buffer, int first) {
        accumulator.add(buffer, first);
        columns.addRow(buffer, first);
        completed++;
    }

    /** Counts the member, with all its values missing. */
    @Override
    public void excluded(double[] buffer, int first) {
        completed++;
    }

    @Override
    public void failed(int member, MemberFailure failure) {
        failures.merge(
                failure.cause(),
                new MergeableSummary.FailureCount(1, member, failure.detail()),
                (a, b) -> new MergeableSummary.FailureCount(a.count() + 1, a.firstMember(), a.detail()));
    }

    @Override
    public void warn(int member, MemberWarning warning) {
        warnings.compute(
                warning.kind(),
                (kind, first) -> first == null
                        ? new ScenarioWarning(
                                kind.label(),
                                1,
                                member,
                                Diagnostic.sanitize(warning.detail().get()))
                        : new ScenarioWarning(first.kind(), first.members() + 1, first.firstMember(), first.detail()));
    }

    /** Builds the summary. Call this once, after the last member. */
    public MergeableSummary summary() {
        Moments moments = accumulator.moments();
        return new MergeableSummary(completed, moments, columns.finish(moments), failures)
                .withWarnings(ScenarioWarning.merge(List.of(), List.copyOf(warnings.values())));
    }
}
