package dev.horde.simulation.experiment;

import java.util.List;
import java.util.function.Predicate;

/**
 * The table in which blocks of some {@link ResultKind} are written, with a row for each value. Kinds that share a table
 * have blocks of the same shape, and their columns stand side by side.
 *
 * @param name the name of its file, without the extension
 * @param labels the columns that say which value a row is about; they follow the columns of the scenario
 * @param isWanted whether an experiment asks for the table, which is then written even if it has no rows
 */
public record ResultTable(String name, List<Label> labels, Predicate<Experiment> isWanted) {
    public enum Label {
        /** The block's name, under the heading {@code variable}. */
        VARIABLE,
        /** The block's name, under the heading {@code metric}. */
        METRIC,
        TIME,
        FACTOR,
        /** The coordinates of the centre of a field's bin. */
        PLACE
    }

    public enum Statistic {
        /** The number of members that have a value. */
        COUNT,
        MEAN,
        SD,
        SE,
        MIN,
        MAX,
        /** The lower end of the 95% confidence interval of the mean. */
        LOWER,
        /** The upper end of that interval. */
        UPPER
    }

    public record Column(String heading, Statistic statistic) {}
}
