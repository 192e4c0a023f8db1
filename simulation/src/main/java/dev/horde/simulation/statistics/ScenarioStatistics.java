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
    private RetainedMembers kept = RetainedMembers.NONE;

    /** Only the first {@code rankedCells} have quantiles. */
    public ScenarioStatistics(int members, int failed, String reason, int cells, int rankedCells, int quantiles) {
        this.members = members;
        this.failed = failed;
        this.reason = reason;
        counts = new int[cells];
        columns = new double[MEASURES + quantiles][];
        Arrays.setAll(columns, i -> new double[i < MEASURES ? cells : rankedCells]);
    }

    public int cells() {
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
    public int count(int cell) {
        return counts[cell];
    }

    public double get(int cell, Measure measure) {
        return columns[measure.ordinal()][cell];
    }

    public double quantile(int cell, int index) {
        return columns[MEASURES + index][cell];
    }

    public void set(int cell, int count, Measure measure, double value) {
        counts[cell] = count;
        columns[measure.ordinal()][cell] = count == 0 ? Double.NaN : canonical(value);
    }

    public void setQuantile(int cell, int index, double value) {
        columns[MEASURES + index][cell] = canonical(value);
    }

    public RetainedMembers kept() {
        return kept;
    }

    public void keep(RetainedMembers members) {
        kept = members;
    }

    /** Takes over a stretch of cells, with their quantiles if they land among the cells that have any. */
    public void copy(ScenarioStatistics other, int from, int to, int cells) {
        System.arraycopy(other.counts, from, counts, to, cells);
        for (int i = 0; i < columns.length && to + cells <= columns[i].length; i++) {
            System.arraycopy(other.columns[i], from, columns[i], to, cells);
        }
    }

    /** Processors differ in the bits of a NaN, and no reader wants a minus on zero. */
    private static double canonical(double value) {
        return Double.isNaN(value) ? Double.NaN : value + 0.0;
    }
}
