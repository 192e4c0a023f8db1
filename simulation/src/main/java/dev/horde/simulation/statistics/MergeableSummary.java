package dev.horde.simulation.statistics;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.MemberFailure;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * A mergeable summary of consecutive members. It holds enough to compute their statistics, and its size does not grow
 * with their number.
 */
public final class MergeableSummary {
    /** The number of members that failed for one cause, with the first such member and its detail. */
    record FailureCount(int count, int firstMember, String detail) {}

    final Moments moments;
    /** A sketch for each of the leading result values that have quantiles. Empty if no quantiles are requested. */
    final QuantileSketch[] sketches;

    final Map<MemberFailure.Cause, FailureCount> failures;
    int completed;
    RetainedMembers retained = RetainedMembers.NONE;
    List<ScenarioWarning> warnings = List.of();

    MergeableSummary(
            int completed,
            Moments moments,
            QuantileSketch[] sketches,
            Map<MemberFailure.Cause, FailureCount> failures) {
        this.completed = completed;
        this.moments = moments;
        this.sketches = sketches;
        this.failures = failures;
    }

    public int members() {
        return completed + failed();
    }

    public int failed() {
        return failures.values().stream().mapToInt(FailureCount::count).sum();
    }

    /** Merges in the summary of the members that directly follow this summary's own, and returns this summary. */
    public MergeableSummary merge(MergeableSummary next) {
        completed += next.completed;
        moments.merge(next.moments);
        retained = retained.merge(next.retained);
        warnings = ScenarioWarning.merge(warnings, next.warnings);
        for (int i = 0; i < sketches.length; i++) {
            sketches[i] = sketches[i].merge(next.sketches[i]);
        }
        next.failures.forEach((cause, failed) ->
                failures.merge(cause, failed, (a, b) -> new FailureCount(a.count + b.count, a.firstMember, a.detail)));
        return this;
    }

    public MergeableSummary withRetained(RetainedMembers members) {
        retained = members;
        return this;
    }

    MergeableSummary withWarnings(List<ScenarioWarning> all) {
        warnings = all;
        return this;
    }

    /** The number of members that have a value at this index. */
    public int count(int index) {
        return moments.count[index];
    }

    public double standardError(int index) {
        return moments.sd(index) / Math.sqrt(count(index));
    }

    /**
     * Computes the statistics. If nothing is random the standard deviation is 0; otherwise it is undefined for one
     * member.
     */
    public ScenarioStatistics statistics(List<Double> probabilities, boolean random) {
        ScenarioStatistics all = new ScenarioStatistics(
                members(), failed(), reason(), moments.count.length, sketches.length, probabilities.size());
        for (int i = 0; i < moments.count.length; i++) {
            int count = moments.count[i];
            double sd = random || count == 0 ? moments.sd(i) : 0;
            all.set(i, count, ScenarioStatistics.Measure.MEAN, moments.mean(i));
            all.set(i, count, ScenarioStatistics.Measure.SD, sd);
            all.set(i, count, ScenarioStatistics.Measure.SE, sd / Math.sqrt(count));
            all.set(i, count, ScenarioStatistics.Measure.MIN, moments.min[i]);
            all.set(i, count, ScenarioStatistics.Measure.MAX, moments.max[i]);
            for (int q = 0; q < probabilities.size() && i < sketches.length; q++) {
                all.setQuantile(i, q, sketches[i].quantile(probabilities.get(q)));
            }
        }
        all.setRetained(retained);
        all.setWarnings(warnings);
        return all;
    }

    private String reason() {
        return failures.entrySet().stream()
                .map(entry -> {
                    FailureCount failed = entry.getValue();
                    String which = members() == 1
                            ? ""
                            : " (" + NumberText.counted(failed.count, "member") + ", first member " + failed.firstMember
                                    + ")";
                    return entry.getKey().label() + which + ": " + failed.detail;
                })
                .collect(Collectors.joining(" | "));
    }
}
