package dev.horde.simulation.statistics;

import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.experiment.ResultTable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The statistics of each of a scenario's result values, by its index in the {@link ResultLayout}. NaN stands for no
 * value.
 */
public final class ScenarioStatistics {
    public enum Measure {
        MEAN,
        SD,
        SE,
        MIN,
        MAX
    }

    static final int MEASURES = Measure.values().length;

    private final int members;
    private final int failed;
    private final String reason;
    final int[] counts;
    final double[][] columns;
    private RetainedMembers retained = RetainedMembers.NONE;
    private List<ScenarioWarning> warnings = List.of();

    /** Only the first {@code valuesWithQuantiles} have quantiles. */
    public ScenarioStatistics(
            int members, int failed, String reason, int size, int valuesWithQuantiles, int quantiles) {
        this.members = members;
        this.failed = failed;
        this.reason = reason;
        counts = new int[size];
        columns = new double[MEASURES + quantiles][];
        Arrays.setAll(columns, i -> new double[i < MEASURES ? size : valuesWithQuantiles]);
    }

    public int size() {
        return counts.length;
    }

    /** The number of members that were run, including those that failed. */
    public int members() {
        return members;
    }

    public int failed() {
        return failed;
    }

    /** Describes why members failed. Empty if none failed. */
    public String reason() {
        return reason;
    }

    /** The number of members that have a value at this index. */
    public int count(int index) {
        return counts[index];
    }

    /** The number of members that count in the statistics: the most that any one value has. */
    public int countedMembers() {
        return IntStream.of(counts).max().orElse(0);
    }

    public double get(int index, Measure measure) {
        return columns[measure.ordinal()][index];
    }

    public double quantile(int index, int quantile) {
        return columns[MEASURES + quantile][index];
    }

    /** The value of a table's column. */
    public double get(int index, ResultTable.Statistic statistic) {
        return switch (statistic) {
            case COUNT -> count(index);
            case MEAN -> get(index, Measure.MEAN);
            case SD -> get(index, Measure.SD);
            case SE -> get(index, Measure.SE);
            case MIN -> get(index, Measure.MIN);
            case MAX -> get(index, Measure.MAX);
            case LOWER -> ConfidenceInterval.of(this, index).lower();
            case UPPER -> ConfidenceInterval.of(this, index).upper();
        };
    }

    public void set(int index, int count, Measure measure, double value) {
        counts[index] = count;
        columns[measure.ordinal()][index] = count == 0 ? Double.NaN : canonical(value);
    }

    public void setQuantile(int index, int quantile, double value) {
        columns[MEASURES + quantile][index] = canonical(value);
    }

    public RetainedMembers retained() {
        return retained;
    }

    public void setRetained(RetainedMembers members) {
        retained = members;
    }

    public List<ScenarioWarning> warnings() {
        return warnings;
    }

    public void setWarnings(List<ScenarioWarning> all) {
        warnings = all;
    }

    /** Copies the statistics of a range of indices. Quantiles are copied too, if the target range has quantiles. */
    public void copy(ScenarioStatistics other, int from, int to, int size) {
        System.arraycopy(other.counts, from, counts, to, size);
        for (int i = 0; i < columns.length && to + size <= columns[i].length; i++) {
            System.arraycopy(other.columns[i], from, columns[i], to, size);
        }
    }

    /** Normalises NaN, whose bits differ between processors, and negative zero, which would confuse readers. */
    private static double canonical(double value) {
        return Double.isNaN(value) ? Double.NaN : value + 0.0;
    }
}
