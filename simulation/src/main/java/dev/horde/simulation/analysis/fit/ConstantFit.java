package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.ObservationModel;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.moment.Mean;

/**
 * The fit that predicts each column by its mean, which a model has to beat. Where the data only scatter around a
 * constant, a model cannot beat it, and need only come near.
 */
final class ConstantFit {
    static final String WARNING = "The fit is no better than a constant, so do not rely on the estimates. "
            + "Check the model, its starting values, the bounds, and what each column observes.";

    /** A model beats the constant if its log-likelihood is higher by this much. */
    private static final double MIN_GAIN = 1;

    /** Beyond one for each column's mean, a model may lose this much log-likelihood to the constant by chance. */
    private static final double MAX_LOSS = 4;

    /** Random runs beat the constant if their distance is below this fraction of its distance. */
    private static final double MIN_DISTANCE_RATIO = 0.98;

    /** A random run has scatter of its own, so even the right model is farther from the data than their mean is. */
    private static final double MAX_DISTANCE_RATIO = 3;

    /** Independent scatter exceeds this normal score of the serial correlation about once in 200 columns. */
    private static final double TREND_SCORE = 2.5;

    /** Predictions this close to the data, relatively, match them however small the fitted error is. */
    private static final double MATCH_TOLERANCE = 1e-3;

    private final ObservationModel observations;
    private final double[] values;
    private final double objective;
    private final int columns;
    private final boolean hasTrend;

    /** The observations come column after column, each in the order of time. {@code sizes} has their numbers. */
    ConstantFit(ObservationModel observations, List<Integer> sizes) {
        this.observations = observations;
        values = observations.data().stream()
                .mapToDouble(ObservationModel.Datum::value)
                .toArray();
        double[] means = new double[values.length];
        boolean trend = false;
        int first = 0;
        for (int size : sizes) {
            double[] column = Arrays.copyOfRange(values, first, first + size);
            Arrays.fill(means, first, first + size, new Mean().evaluate(column));
            trend |= hasTrend(column, means[first]);
            first += size;
        }
        objective = observations.profiledObjective(means);
        columns = sizes.size();
        hasTrend = trend;
    }

    /** Tests for serial correlation by von Neumann's ratio of successive differences to the variance. */
    private static boolean hasTrend(double[] column, double mean) {
        double differences = 0;
        double deviations = 0;
        for (int i = 0; i < column.length; i++) {
            double difference = i == 0 ? 0 : column[i] - column[i - 1];
            differences += difference * difference;
            deviations += (column[i] - mean) * (column[i] - mean);
        }
        double n = column.length;
        return n > 2
                && differences > 0
                && 1 - differences / deviations / 2 > TREND_SCORE * Math.sqrt((n - 2) / (n * n - 1));
    }

    /** Whether these predictions are no better than the constant, by their likelihood. */
    boolean rivals(double[] predicted) {
        boolean matches = IntStream.range(0, values.length)
                .allMatch(i -> Math.abs(predicted[i] - values[i]) <= MATCH_TOLERANCE * Math.abs(values[i]));
        double gain = objective - observations.profiledObjective(predicted);
        return values.length > columns && !matches && gain < (hasTrend ? MIN_GAIN : -MAX_LOSS - columns);
    }

    /** Whether random runs at this distance from the data are no better than the constant. */
    boolean rivalsDistance(double distance) {
        return objective > 0 && distance >= (hasTrend ? MIN_DISTANCE_RATIO : MAX_DISTANCE_RATIO) * objective;
    }
}
