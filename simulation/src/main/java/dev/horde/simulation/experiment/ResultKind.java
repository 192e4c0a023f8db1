package dev.horde.simulation.experiment;

import dev.horde.simulation.experiment.ResultTable.Column;
import dev.horde.simulation.experiment.ResultTable.Label;
import dev.horde.simulation.experiment.ResultTable.Statistic;
import java.util.ArrayList;
import java.util.List;

/**
 * A kind of result, such as the series or the differences from a baseline. Each kind describes its blocks, what is
 * stored of them and its table. The layout, the records, the CSV and Parquet files and the report all go through
 * {@link #all}.
 *
 * <p>Records store each kind's name and each value's index. So the names and the order of these declarations must not
 * change, and a new kind must have no blocks unless a sweep asks for it.
 */
public final class ResultKind {
    /** Where the values come from. */
    public enum Origin {
        /** Each member produces them, and the result is their statistics. */
        MEMBER,
        /** An estimator computes them from the whole ensemble. */
        ESTIMATE,
        /** They are estimates that compare a case with the baseline, whose own scenarios do not report them. */
        COMPARISON
    }

    /** The statistics that are stored for each value. */
    public enum Storage {
        MEAN_AND_SD,
        /** The mean, sd, standard error, minimum and maximum. */
        MOMENTS_AND_RANGE,
        /**
         * The same statistics, and the quantiles that the sweep asks for. Only the series and the metrics have
         * quantiles.
         */
        WITH_QUANTILES
    }

    /** Lays out the values of a kind. */
    public interface Shape {
        /** The blocks, which together must fill the indices from {@code first} on without a gap. */
        List<ResultBlock> blocks(ResultKind kind, Experiment experiment, int first);
    }

    private static final List<ResultKind> ALL = new ArrayList<>();

    private static final Column MEMBERS = new Column("members", Statistic.COUNT);
    private static final Column MEAN = new Column("mean", Statistic.MEAN);
    private static final Column SD = new Column("sd", Statistic.SD);
    private static final Column SE = new Column("se", Statistic.SE);
    private static final List<Column> SUMMARY =
            List.of(MEMBERS, MEAN, SD, SE, new Column("min", Statistic.MIN), new Column("max", Statistic.MAX));

    public static final ResultKind SERIES = declare(new ResultKind(
            "SERIES",
            Origin.MEMBER,
            Storage.WITH_QUANTILES,
            ResultShapes::series,
            new ResultTable("series", List.of(Label.VARIABLE, Label.TIME), experiment -> true),
            SUMMARY));

    public static final ResultKind METRIC = declare(new ResultKind(
            "METRIC",
            Origin.MEMBER,
            Storage.WITH_QUANTILES,
            ResultShapes::metrics,
            new ResultTable("metrics", List.of(Label.METRIC), experiment -> true),
            SUMMARY));

    public static final ResultKind DIFFERENCE = declare(new ResultKind(
            "DIFFERENCE",
            Origin.COMPARISON,
            Storage.MOMENTS_AND_RANGE,
            (kind, experiment, first) -> ResultShapes.seriesAndMetrics(kind, "", experiment, first),
            new ResultTable(
                    "differences",
                    List.of(Label.VARIABLE, Label.TIME),
                    experiment -> experiment.options().compared()),
            List.of(
                    MEMBERS,
                    MEAN,
                    SD,
                    SE,
                    new Column("lower", Statistic.LOWER),
                    new Column("upper", Statistic.UPPER))));

    public static final ResultKind FIRST_ORDER = declare(new ResultKind(
            "FIRST_ORDER",
            Origin.ESTIMATE,
            Storage.MOMENTS_AND_RANGE,
            (kind, experiment, first) -> ResultShapes.pairedByFactor(kind, ResultKind.TOTAL_EFFECT, experiment, first),
            new ResultTable(
                    "sensitivity",
                    List.of(Label.VARIABLE, Label.TIME, Label.FACTOR),
                    experiment -> !experiment.get(ExperimentKeys.SENSITIVITY).isEmpty()),
            List.of(
                    MEMBERS,
                    new Column("first_order", Statistic.MEAN),
                    new Column("first_order_lower", Statistic.LOWER),
                    new Column("first_order_upper", Statistic.UPPER))));

    /** Its blocks alternate with those of {@link #FIRST_ORDER}, whose shape lays out both. */
    public static final ResultKind TOTAL_EFFECT = declare(new ResultKind(
            "TOTAL_EFFECT",
            Origin.ESTIMATE,
            Storage.MOMENTS_AND_RANGE,
            (kind, experiment, first) -> List.of(),
            FIRST_ORDER.table,
            List.of(
                    new Column("total", Statistic.MEAN),
                    new Column("total_lower", Statistic.LOWER),
                    new Column("total_upper", Statistic.UPPER))));

    public static final ResultKind FIELD = declare(new ResultKind(
            "FIELD",
            Origin.MEMBER,
            Storage.MEAN_AND_SD,
            ResultShapes::fields,
            new ResultTable(
                    "fields",
                    List.of(Label.VARIABLE, Label.TIME, Label.PLACE),
                    experiment -> experiment.fields().isPresent()),
            List.of(MEMBERS, MEAN, SD)));

    private static final ResultTable OBSERVATIONS = new ResultTable(
            "likelihood",
            List.of(Label.VARIABLE, Label.TIME),
            experiment -> !experiment.data().isEmpty());

    public static final ResultKind OBSERVED =
            declare(ObservationResult.OBSERVED, MEMBERS, new Column("observed", Statistic.MEAN));

    public static final ResultKind PREDICTED =
            declare(ObservationResult.PREDICTED, new Column("predicted", Statistic.MEAN));

    public static final ResultKind PREDICTED_SD =
            declare(ObservationResult.PREDICTED_SD, new Column("predicted_sd", Statistic.MEAN));

    public static final ResultKind LOG_LIKELIHOOD = declare(
            ObservationResult.LOG_LIKELIHOOD,
            new Column("log_likelihood", Statistic.MEAN),
            new Column("log_likelihood_se", Statistic.SE));

    public static final ResultKind ESS =
            declare(ObservationResult.ESS, new Column("ess", Statistic.MEAN), new Column("ess_min", Statistic.MIN));

    private final String name;
    private final Origin origin;
    private final Storage storage;
    private final Shape shape;
    private final ResultTable table;
    private final List<Column> columns;

    public ResultKind(
            String name, Origin origin, Storage storage, Shape shape, ResultTable table, List<Column> columns) {
        this.name = name;
        this.origin = origin;
        this.storage = storage;
        this.shape = shape;
        this.table = table;
        this.columns = columns;
    }

    private static ResultKind declare(ResultKind kind) {
        ALL.add(kind);
        return kind;
    }

    private static ResultKind declare(ObservationResult result, Column... columns) {
        return declare(new ResultKind(
                result.name(),
                Origin.MEMBER,
                Storage.MOMENTS_AND_RANGE,
                ResultShapes::observations,
                OBSERVATIONS,
                List.of(columns)));
    }

    /** Returns all kinds, in the order in which their values appear in a result. */
    public static List<ResultKind> all() {
        return List.copyOf(ALL);
    }

    public String name() {
        return name;
    }

    public Origin origin() {
        return origin;
    }

    public Storage storage() {
        return storage;
    }

    public ResultTable table() {
        return table;
    }

    /** The columns of this kind in its table. A column for each stored quantile follows them. */
    public List<Column> columns() {
        return columns;
    }

    /** Returns the blocks of this kind. There are none unless the experiment asks for the kind's table. */
    List<ResultBlock> blocks(Experiment experiment, int first) {
        return table.isWanted().test(experiment) ? shape.blocks(this, experiment, first) : List.of();
    }

    @Override
    public String toString() {
        return name;
    }
}
