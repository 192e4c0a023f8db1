package dev.horde.output.report;

import dev.horde.output.json.Json;
import dev.horde.output.json.JsonObject;
import dev.horde.output.tables.ScenarioColumns;
import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.EnsembleOptions;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.model.NamedExpr;
import dev.horde.simulation.statistics.ConfidenceInterval;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a page shows of a sweep's results. The scenarios, outputs and times are chosen beforehand, so that its size is
 * bounded and does not depend on the order in which results come. A later result of a scenario replaces an earlier one.
 */
public final class ReportModel {
    private static final int MAX_POINTS = 10_000;
    private static final int MAX_DETAILS = 60;
    private static final int MAX_OUTPUTS = 48;
    private static final int MAX_METRICS = 24;
    private static final int MAX_TIMES = 1001;
    private static final int MAX_FACTORS = 16;
    private static final int MAX_PATHS = 20;
    private static final int MAX_FIELDS = 6;
    private static final int MAX_FAILURES = 50;
    private static final int NUMBERS = 300_000;
    private static final int DIGITS = 7;

    /** A mean or an estimate, with a band that is empty where it has no width. */
    record Curve(double[] mean, double[] lower, double[] upper) {
        Json toJson() {
            return new JsonObject().put("mean", mean).put("lower", lower).put("upper", upper);
        }
    }

    /** The curves run over the metrics. */
    record Point(
            int scenario,
            String engine,
            @Nullable String caseName,
            double[] values,
            Curve metrics,
            @Nullable Curve differences) {
        Json toJson() {
            return new JsonObject()
                    .put("scenario", scenario)
                    .put("engine", engine)
                    .put("caseName", caseName)
                    .put("values", values)
                    .put("metrics", metrics.toJson())
                    .put("differences", differences == null ? Json.NULL : differences.toJson());
        }
    }

    /** {@code first} and {@code total} each have a curve over time for each output, and then one over the metrics. */
    record Effects(String factor, List<Curve> first, List<Curve> total) {
        Json toJson() {
            return new JsonObject()
                    .put("factor", factor)
                    .put("first", Json.array(first, Curve::toJson))
                    .put("total", Json.array(total, Curve::toJson));
        }
    }

    record Detail(
            int scenario,
            int members,
            List<Curve> series,
            List<Curve> differences,
            List<Effects> effects,
            List<List<double[]>> paths,
            List<List<double[]>> fieldMeans,
            List<List<double[]>> fieldSds) {
        Json toJson() {
            return new JsonObject()
                    .put("scenario", scenario)
                    .put("members", members)
                    .put("series", Json.array(series, Curve::toJson))
                    .put("differences", Json.array(differences, Curve::toJson))
                    .put("effects", Json.array(effects, Effects::toJson))
                    .put("paths", Json.matrices(paths))
                    .put("fieldMeans", Json.matrices(fieldMeans))
                    .put("fieldSds", Json.matrices(fieldSds));
        }
    }

    record Failed(String scenario, int members, int failed, String reason) {
        Json toJson() {
            return new JsonObject()
                    .put("scenario", scenario)
                    .put("members", members)
                    .put("failed", failed)
                    .put("reason", reason);
        }
    }

    record Results(
            List<String> swept,
            boolean sampled,
            @Nullable String baseline,
            List<String> outputs,
            List<String> metrics,
            double[] times,
            String band,
            Collection<Point> points,
            Collection<Detail> details,
            FieldDownsampler.@Nullable Axes fields,
            Collection<Failed> failures,
            int scenariosFailed) {
        Json toJson() {
            return new JsonObject()
                    .put("swept", Json.strings(swept))
                    .put("sampled", sampled)
                    .put("baseline", baseline)
                    .put("outputs", Json.strings(outputs))
                    .put("metrics", Json.strings(metrics))
                    .put("times", times)
                    .put("band", band)
                    .put("points", Json.array(points, Point::toJson))
                    .put("details", Json.array(details, Detail::toJson))
                    .put("fields", fields == null ? Json.NULL : fields.toJson())
                    .put("failures", Json.array(failures, Failed::toJson))
                    .put("scenariosFailed", scenariosFailed);
        }
    }

    private final Sweep sweep;
    private final Experiment experiment;
    private final List<String> outputs;
    private final List<String> metrics;
    private final int[] times;
    private final int paths;
    private final int lowest;
    private final int highest;
    private final BitSet listed = new BitSet();
    private final BitSet detailed = new BitSet();
    private final BitSet mapped = new BitSet();
    private final BitSet failing = new BitSet();
    private final Optional<FieldDownsampler> fields;
    private final List<String> omissions = new ArrayList<>();
    private final Map<Integer, Point> points = new TreeMap<>();
    private final Map<Integer, Detail> details = new TreeMap<>();
    private final NavigableMap<Integer, Failed> failures = new TreeMap<>();

    public ReportModel(Sweep sweep) {
        this.sweep = sweep;
        experiment = sweep.experiment();
        EnsembleOptions options = experiment.options();
        outputs = experiment.outputSpec().outputs().stream()
                .limit(MAX_OUTPUTS)
                .map(NamedExpr::name)
                .toList();
        times = Downsampling.evenly(experiment.times().outputs().size(), MAX_TIMES);
        paths = Math.min(MAX_PATHS, options.retention().trajectories());
        int numbersEach = 1
                + outputs.size()
                        * times.length
                        * (paths
                                + 3
                                        * (1
                                                + (options.compared() ? 1 : 0)
                                                + 2
                                                        * Math.min(
                                                                MAX_FACTORS,
                                                                options.factors()
                                                                        .size())));
        choose(detailed, Math.min(MAX_DETAILS, Math.max(2, NUMBERS / numbersEach)));
        choose(listed, experiment.outputSpec().metrics().isEmpty() ? 0 : MAX_POINTS);
        listed.or(detailed);
        metrics = experiment.outputSpec().metrics().stream()
                .limit(Math.min(MAX_METRICS, NUMBERS / 3 / listed.cardinality()))
                .map(NamedExpr::name)
                .toList();
        List<Double> quantiles = experiment.quantiles();
        lowest = quantiles.isEmpty() ? -1 : quantiles.indexOf(Collections.min(quantiles));
        highest = quantiles.isEmpty() ? -1 : quantiles.indexOf(Collections.max(quantiles));
        int[] spatial = detailed.stream()
                .filter(scenario -> sweep.experiment(scenario).fields().isPresent())
                .toArray();
        IntStream.of(Downsampling.evenly(spatial.length, MAX_FIELDS)).forEach(i -> mapped.set(spatial[i]));
        Downsampling.noteTruncation(omissions, detailed.cardinality(), sweep.size(), "scenarios over time");
        Downsampling.noteTruncation(
                omissions, metrics.isEmpty() ? sweep.size() : listed.cardinality(), sweep.size(), "scenarios' metrics");
        Downsampling.noteTruncation(
                omissions, outputs.size(), experiment.outputSpec().outputs().size(), "outputs");
        Downsampling.noteTruncation(
                omissions, metrics.size(), experiment.outputSpec().metrics().size(), "metrics");
        Downsampling.noteTruncation(
                omissions, times.length, experiment.times().outputs().size(), "times");
        Downsampling.noteTruncation(
                omissions, MAX_FACTORS, options.factors().size(), "factors, those with the largest total effects");
        Downsampling.noteTruncation(omissions, mapped.cardinality(), spatial.length, "of those scenarios' fields");
        fields = mapped.isEmpty()
                ? Optional.empty()
                : Optional.of(new FieldDownsampler(experiment, NUMBERS / mapped.cardinality(), omissions));
    }

    /** The same points of the sweep in each engine and case, as far as there is room, so that they can be compared. */
    private void choose(BitSet chosen, int most) {
        int groups = sweep.size() / sweep.points();
        for (int group : most == 0 ? new int[0] : Downsampling.evenly(groups, most)) {
            IntStream.of(Downsampling.evenly(sweep.points(), most / groups))
                    .forEach(point -> chosen.set(group * sweep.points() + point));
        }
    }

    public synchronized void add(int scenario, ScenarioStatistics statistics) {
        if (statistics.failed() > 0) {
            failing.set(scenario);
            failures.put(
                    scenario,
                    new Failed(
                            scenario + ": " + new ScenarioColumns(sweep).describe(scenario),
                            statistics.members(),
                            statistics.failed(),
                            statistics.reason()));
            if (failures.size() > MAX_FAILURES) {
                failures.pollLastEntry();
            }
        }
        if (listed.get(scenario)) {
            points.put(
                    scenario,
                    new Point(
                            scenario,
                            sweep.engine(scenario),
                            sweep.caseName(scenario),
                            sweep.sweptValues(scenario),
                            spread(statistics, metricCells(0)),
                            sweep.isCompared(scenario)
                                    ? interval(statistics, metricCells(experiment.outputValueCount()))
                                    : null));
        }
        if (detailed.get(scenario)) {
            details.put(scenario, detail(scenario, statistics));
        }
    }

    private Detail detail(int scenario, ScenarioStatistics statistics) {
        Experiment seen = sweep.experiment(scenario);
        int table = experiment.outputValueCount();
        IntFunction<List<Curve>> indices = first -> Stream.concat(outputCells(first), Stream.of(metricCells(first)))
                .map(cells -> interval(statistics, cells))
                .toList();
        List<String> factors = seen.options().factors();
        List<Effects> effects = IntStream.range(0, factors.size())
                .boxed()
                .sorted(Comparator.comparingDouble(factor -> -KahanSum.of(IntStream.range(0, table)
                        .mapToDouble(cell -> statistics.get(
                                ResultLayout.firstIndex(seen, factor) + table + cell, ScenarioStatistics.Measure.MEAN))
                        .filter(Double::isFinite))))
                .limit(MAX_FACTORS)
                .sorted()
                .map(factor -> new Effects(
                        factors.get(factor),
                        indices.apply(ResultLayout.firstIndex(seen, factor)),
                        indices.apply(ResultLayout.firstIndex(seen, factor) + table)))
                .toList();
        Function<ScenarioStatistics.Measure, List<List<double[]>>> frames =
                measure -> fields.filter(view -> mapped.get(scenario)
                                && (measure == ScenarioStatistics.Measure.MEAN || statistics.members() > 1))
                        .map(view -> view.frames(cell -> statistics.get(ResultLayout.firstField(seen) + cell, measure)))
                        .orElse(List.of());
        return new Detail(
                scenario,
                statistics.members(),
                outputCells(0).map(cells -> spread(statistics, cells)).toList(),
                sweep.isCompared(scenario)
                        ? outputCells(table)
                                .map(cells -> interval(statistics, cells))
                                .toList()
                        : List.of(),
                effects,
                statistics.retained().trajectories().rows().stream()
                        .limit(paths)
                        .map(row -> outputCells(0)
                                .map(cells -> numbers(cells, cell -> row.values()[cell]))
                                .toList())
                        .toList(),
                frames.apply(ScenarioStatistics.Measure.MEAN),
                frames.apply(ScenarioStatistics.Measure.SD));
    }

    private Stream<int[]> outputCells(int first) {
        return IntStream.range(0, outputs.size())
                .mapToObj(output -> IntStream.of(times)
                        .map(time ->
                                first + time * experiment.outputSpec().outputs().size() + output)
                        .toArray());
    }

    private int[] metricCells(int first) {
        return IntStream.range(0, metrics.size())
                .map(metric -> first + experiment.seriesValueCount() + metric)
                .toArray();
    }

    /** Between the outer quantiles if there are two, and otherwise one sd to each side, within the members' range. */
    private Curve spread(ScenarioStatistics s, int[] cells) {
        return lowest != highest
                ? curve(s, cells, cell -> s.quantile(cell, lowest), cell -> s.quantile(cell, highest))
                : curve(
                        s,
                        cells,
                        cell -> Math.max(
                                s.get(cell, ScenarioStatistics.Measure.MIN),
                                s.get(cell, ScenarioStatistics.Measure.MEAN)
                                        - s.get(cell, ScenarioStatistics.Measure.SD)),
                        cell -> Math.min(
                                s.get(cell, ScenarioStatistics.Measure.MAX),
                                s.get(cell, ScenarioStatistics.Measure.MEAN)
                                        + s.get(cell, ScenarioStatistics.Measure.SD)));
    }

    private static Curve interval(ScenarioStatistics s, int[] cells) {
        return curve(
                s,
                cells,
                cell -> ConfidenceInterval.of(s, cell).lower(),
                cell -> ConfidenceInterval.of(s, cell).upper());
    }

    private static Curve curve(
            ScenarioStatistics s, int[] cells, IntToDoubleFunction lower, IntToDoubleFunction upper) {
        int[] banded = IntStream.of(cells).anyMatch(cell -> s.get(cell, ScenarioStatistics.Measure.SE) > 0)
                ? cells
                : new int[0];
        return new Curve(
                numbers(cells, cell -> s.get(cell, ScenarioStatistics.Measure.MEAN)),
                numbers(banded, lower),
                numbers(banded, upper));
    }

    private static double[] numbers(int[] cells, IntToDoubleFunction value) {
        return IntStream.of(cells)
                .mapToDouble(cell -> Downsampling.rounded(value.applyAsDouble(cell), DIGITS))
                .toArray();
    }

    /** As it stands now. */
    public synchronized ReportPage page(List<String> warnings) {
        String band = lowest == highest
                ? "one standard deviation to each side"
                : "the quantiles " + NumberText.exact(experiment.quantiles().get(lowest)) + " to "
                        + NumberText.exact(experiment.quantiles().get(highest));
        Results results = new Results(
                sweep.sweptNames(),
                sweep.hasDesign(),
                sweep.baseline().orElse(null),
                outputs,
                metrics,
                IntStream.of(times)
                        .mapToDouble(experiment.times().outputs()::get)
                        .toArray(),
                band,
                List.copyOf(points.values()),
                List.copyOf(details.values()),
                fields.map(view -> view.axes).orElse(null),
                List.copyOf(failures.values()),
                failing.cardinality());
        String size = NumberText.counted(sweep.size(), "scenario") + ", "
                + (experiment.stoppingRule().isPresent() ? "at most " : "")
                + NumberText.counted((double) sweep.totalMembers(), "member") + ", "
                + String.join(", ", sweep.engines());
        return new ReportPage(sweep, size, omissions, new AnalysisResult(List.of(), warnings, List.of(), List.of()))
                .withResults(results.toJson());
    }
}
