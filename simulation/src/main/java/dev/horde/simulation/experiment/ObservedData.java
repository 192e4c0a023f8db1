package dev.horde.simulation.experiment;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.language.Family;
import dev.horde.simulation.model.TimeGrid;
import dev.horde.simulation.random.ObservationDistribution;
import java.util.Arrays;
import java.util.List;

/**
 * The observations of a sweep's {@code data} that lie within the run. They are numbered series by series, and by time
 * within a series. Immutable.
 */
public final class ObservedData {
    public static final ObservedData NONE = new ObservedData(List.of(), List.of(), new double[0], new double[0]);

    /**
     * The observations of one element of an observed name.
     *
     * @param family the observed name, with its strata
     * @param position the element's place in the family's list
     * @param observation the position of its distribution among the {@link OutputSpec#observations}
     * @param element its position in the storage of that observation
     * @param first the number of its first observation
     */
    public record Series(
            Family family,
            int position,
            int observation,
            int element,
            ObservationDistribution distribution,
            List<Double> times,
            int first) {

        public String name() {
            return family.names().get(position);
        }

        public int end() {
            return first + times.size();
        }
    }

    private final List<Series> series;
    private final List<Double> rowTimes;
    private final double[] values;
    private final double[] periodStarts;
    private final int[] seriesOfObservations;

    ObservedData(List<Series> series, List<Double> rowTimes, double[] values, double[] periodStarts) {
        this.series = series;
        this.rowTimes = rowTimes;
        this.values = values;
        this.periodStarts = periodStarts;
        seriesOfObservations = new int[values.length];
        for (int i = 0; i < series.size(); i++) {
            Arrays.fill(seriesOfObservations, series.get(i).first, series.get(i).end(), i);
        }
    }

    public boolean isEmpty() {
        return values.length == 0;
    }

    /** The number of observations, which leaves out the gaps. */
    public int size() {
        return values.length;
    }

    /** The series that have at least one observation. */
    public List<Series> series() {
        return series;
    }

    /** The distinct times of all rows up to the last observation, gaps too, in ascending order. */
    public List<Double> rowTimes() {
        return rowTimes;
    }

    public double lastTime() {
        return rowTimes.get(rowTimes.size() - 1);
    }

    /** The position of an observation's series. */
    public int seriesIndex(int observation) {
        return seriesOfObservations[observation];
    }

    public Series seriesOf(int observation) {
        return series.get(seriesOfObservations[observation]);
    }

    public double time(int observation) {
        return seriesOf(observation).times.get(observation - seriesOf(observation).first);
    }

    public double value(int observation) {
        return values[observation];
    }

    /** The time from which an observation's incidences count. It is the start of the run if it uses none. */
    public double periodStart(int observation) {
        return periodStarts[observation];
    }

    /** Describes an observation for a message, as in "cases[north] = 12 at t = 3". */
    public String describe(int observation, TimeGrid times) {
        return seriesOf(observation).name() + " = " + NumberText.exact(values[observation]) + " at "
                + times.describe(time(observation));
    }
}
