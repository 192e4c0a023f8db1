package dev.horde.simulation.statistics;

import java.util.Arrays;

/** A scenario's statistics, cell by cell in the order of {@link Cells}. NaN stands for no value. */
public final class ScenarioStatistics {
    public enum Measure {
        MEAN,
        SD,
        SE,
        MIN,
        MAX
    }

    private static final int MEASURES = Measure.values().length;

    private final int members;
    private final int failed;
    private final String reason;
    private final int[] counts;
    private final double[][] columns;
    private RetainedMembers retained = RetainedMembers.NONE;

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

    /** All that were run, failed ones too. */
    public int members() {
        return members;
    }

    public int failed() {
        return failed;
    }

    /** Empty if none failed. */
    public String reason() {
        return reason;
    }

    /** The members that have a value in this cell. */
    public int count(int index) {
        return counts[index];
    }

    public double get(int index, Measure measure) {
        return columns[measure.ordinal()][index];
    }

    public double quantile(int cell, int index) {
        return columns[MEASURES + index][cell];
    }

    public void set(int index, int count, Measure measure, double value) {
        counts[index] = count;
        columns[measure.ordinal()][index] = count == 0 ? Double.NaN : canonical(value);
    }

    public void setQuantile(int cell, int index, double value) {
        columns[MEASURES + index][cell] = canonical(value);
    }

    public RetainedMembers retained() {
        return retained;
    }

    public void setRetained(RetainedMembers members) {
        retained = members;
    }

    /** Takes over a stretch of cells, with their quantiles if they land among the cells that have any. */
    public void copy(ScenarioStatistics other, int from, int to, int size) {
        System.arraycopy(other.counts, from, counts, to, size);
        for (int i = 0; i < columns.length && to + size <= columns[i].length; i++) {
            System.arraycopy(other.columns[i], from, columns[i], to, size);
        }
    }

    /** Processors differ in the bits of a NaN, and no reader wants a minus on zero. */
    private static double canonical(double value) {
        return Double.isNaN(value) ? Double.NaN : value + 0.0;
    }
}
