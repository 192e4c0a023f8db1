package dev.horde.api;

import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.statistics.ScenarioStatistics.Measure;
import java.util.List;
import java.util.NoSuchElementException;

/** The statistics, over a scenario's members, of one metric or of one output at one time. NaN stands for no value. */
public final class Statistics {
    private final ScenarioStatistics all;
    private final int index;
    private final List<Double> probabilities;

    Statistics(ScenarioStatistics all, int index, List<Double> probabilities) {
        this.all = all;
        this.index = index;
        this.probabilities = probabilities;
    }

    /** The number of members that have a value. */
    public int members() {
        return all.count(index);
    }

    /** The mean. */
    public double mean() {
        return all.get(index, Measure.MEAN);
    }

    /** The sample standard deviation. It is 0 where nothing is random, and NaN for a single random member. */
    public double sd() {
        return all.get(index, Measure.SD);
    }

    /** The standard error of the mean. */
    public double se() {
        return all.get(index, Measure.SE);
    }

    /** The smallest value of any member. */
    public double min() {
        return all.get(index, Measure.MIN);
    }

    /** The largest value of any member. */
    public double max() {
        return all.get(index, Measure.MAX);
    }

    /**
     * The quantile at one of the probabilities under the sweep's key {@code quantiles}.
     *
     * @throws NoSuchElementException for any other probability
     */
    public double quantile(double probability) {
        int position = probabilities.indexOf(probability);
        if (position < 0) {
            throw new NoSuchElementException(
                    "the sweep's 'quantiles' are " + probabilities + "; add " + probability + " to them");
        }
        return all.quantile(index, position);
    }

    @Override
    public String toString() {
        return "mean " + mean() + ", sd " + sd() + ", members " + members();
    }
}
