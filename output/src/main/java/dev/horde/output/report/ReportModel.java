package dev.horde.output.report;

import dev.horde.output.report.ChartData.Curve;
import dev.horde.output.report.ChartData.Detail;
import dev.horde.output.report.ChartData.Effects;
import dev.horde.output.report.ChartData.Failed;
import dev.horde.output.report.ChartData.Point;
import dev.horde.output.report.ChartData.Results;
import dev.horde.output.tables.ScenarioColumns;
import dev.horde.output.tables.WarningSummary;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.EnsembleOptions;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.statistics.ConfidenceInterval;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Collects the data that a page shows of a sweep's results. The scenarios, outputs and times are chosen in advance, so
 * the page's size is bounded and does not depend on the order in which results arrive. A later result of a scenario
 * replaces an earlier one.
 */
public final class ReportModel {
    /** The kinds for which the page has charts of their own. Any other kind is shown by {@link DefaultCharts}. */
    private static final Set<ResultKind> CHARTED = Set.of(
            ResultKind.SERIES,
            ResultKind.METRIC,
            ResultKind.DIFFERENCE,
            ResultKind.FIRST_ORDER,
            ResultKind.TOTAL_EFFECT,
            ResultKind.FIELD);

    private static final int MAX_POINTS = 10_000;
    private static final int MAX_DETAILS = 60;
    private static final int MAX_OUTPUTS = 48;
    private static final int MAX_METRICS = 24;
    private static final int MAX_TIMES = 1001;
    private static final int MAX_FACTORS = 16;
    private static final int MAX_PATHS = 20;
    private static final int MAX_FIELDS = 6;
    private static final int MAX_FAILURES = 50;
    private static final int MAX_NUMBERS = 300_000;
    private static final int DIGITS = 7;

    private final Sweep sweep;
    private final Experiment experiment;
    private final List<String> outputs;
    private final List<String> metrics;
    private final int[] times;
    private final int paths;
    private final int lowestQuantile;
    private final int highestQuantile;
    private final BitSet withMetrics = new BitSet();
    private final BitSet withDetails = new BitSet();
    private final BitSet withFields = new BitSet();
    private final BitSet withFailures = new BitSet();
    private final Map<Integer, Integer> membersMeetingCondition = new TreeMap<>();
    private final Optional<FieldDownsampler> fields;
    private final DefaultCharts otherKinds;
    private final WarningSummary scenarioWarnings;
    private final List<String> omissions = new ArrayList<>();
    private final Map<Integer, Point> points = new TreeMap<>();
    private final Map<Integer, Detail> details = new TreeMap<>();
    private final NavigableMap<Integer, Failed> failures = new TreeMap<>();

    public ReportModel(Sweep sweep) {
        this.sweep = sweep;
        experiment = sweep.experiment();
        scenarioWarnings = new WarningSummary(sweep);
        otherKinds = new DefaultCharts(
                sweep,
                ResultKind.all().stream()
                        .filter(kind -> !CHARTED.contains(kind))
                        .toList());
        EnsembleOptions options = experiment.options();
        outputs = experiment.outputSpec().outputNames().stream()
                .limit(MAX_OUTPUTS)
                .toList();
        times = Downsampling.evenlySpacedIndices(experiment.times().outputs().size(), MAX_TIMES);
        paths = Math.min(MAX_PATHS, options.retention().trajectories());
        int numbersPerScenario = 1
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
        selectScenarios(withDetails, Math.min(MAX_DETAILS, Math.max(2, MAX_NUMBERS / numbersPerScenario)));
        selectScenarios(withMetrics, experiment.metricNames().isEmpty() ? 0 : MAX_POINTS);
        withMetrics.or(withDetails);
        metrics = experiment.metricNames().stream()
                .limit(Math.min(MAX_METRICS, MAX_NUMBERS / 3 / withMetrics.cardinality()))
                .toList();
        List<Double> quantiles = experiment.quantiles();
        lowestQuantile = quantiles.isEmpty() ? -1 : quantiles.indexOf(Collections.min(quantiles));
        highestQuantile = quantiles.isEmpty() ? -1 : quantiles.indexOf(Collections.max(quantiles));
        int[] spatial = withDetails.stream()
                .filter(scenario -> sweep.experiment(scenario).fields().isPresent())
                .toArray();
        IntStream.of(Downsampling.evenlySpacedIndices(spatial.length, MAX_FIELDS))
                .forEach(i -> withFields.set(spatial[i]));
        Downsampling.noteTruncation(omissions, withDetails.cardinality(), sweep.size(), "scenarios over time");
        Downsampling.noteTruncation(
                omissions,
                metrics.isEmpty() ? sweep.size() : withMetrics.cardinality(),
                sweep.size(),
                "scenarios' metrics");
        Downsampling.noteTruncation(
                omissions, outputs.size(), experiment.outputSpec().outputCount(), "outputs");
        Downsampling.noteTruncation(
                omissions, metrics.size(), experiment.metricNames().size(), "metrics");
        Downsampling.noteTruncation(
                omissions, times.length, experiment.times().outputs().size(), "times");
        Downsampling.noteTruncation(
                omissions, MAX_FACTORS, options.factors().size(), "factors, those with the largest total effects");
        Downsampling.noteTruncation(omissions, withFields.cardinality(), spatial.length, "of those scenarios' fields");
        fields = withFields.isEmpty()
                ? Optional.empty()
                : Optional.of(new FieldDownsampler(experiment, MAX_NUMBERS / withFields.cardinality(), omissions));
    }

    /**
     * Selects the same points of the sweep in each engine and case, as far as the limit allows, so that they can be
     * compared.
     */
    private void selectScenarios(BitSet chosen, int maxCount) {
        int groups = sweep.size() / sweep.points();
        for (int group : maxCount == 0 ? new int[0] : Downsampling.evenlySpacedIndices(groups, maxCount)) {
            IntStream.of(Downsampling.evenlySpacedIndices(sweep.points(), maxCount / groups))
                    .forEach(point -> chosen.set(group * sweep.points() + point));
        }
    }

    public synchronized void add(int scenario, ScenarioStatistics statistics) {
        scenarioWarnings.add(scenario, statistics);
        if (sweep.experiment().givenText().isPresent()) {
            membersMeetingCondition.put(scenario, statistics.countedMembers());
        }
        if (statistics.failed() > 0) {
            withFailures.set(scenario);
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
        if (withMetrics.get(scenario)) {
            points.put(
                    scenario,
                    new Point(
                            scenario,
                            sweep.engine(scenario),
                            sweep.caseName(scenario),
                            sweep.sweptValues(scenario),
                            spread(statistics, metricIndices(0)),
                            sweep.isCompared(scenario)
                                    ? interval(
                                            statistics,
                                            metricIndices(sweep.layout(scenario).first(ResultKind.DIFFERENCE)))
                                    : null));
        }
        if (withDetails.get(scenario)) {
            details.put(scenario, detail(scenario, statistics));
            otherKinds.add(scenario, statistics);
        }
    }

    private Detail detail(int scenario, ScenarioStatistics statistics) {
        ResultLayout layout = sweep.layout(scenario);
        IntFunction<List<Curve>> sobolCurves =
                first -> Stream.concat(outputIndices(first), Stream.of(metricIndices(first)))
                        .map(indices -> interval(statistics, indices))
                        .toList();
        List<Effects> effects = strongestFactors(layout, statistics).stream()
                .map(factor -> new Effects(
                        factor,
                        sobolCurves.apply(layout.first(ResultKind.FIRST_ORDER, factor)),
                        sobolCurves.apply(layout.first(ResultKind.TOTAL_EFFECT, factor))))
                .toList();
        int firstField = layout.first(ResultKind.FIELD);
        Function<ScenarioStatistics.Measure, List<List<double[]>>> frames =
                measure -> fields.filter(downsampler -> withFields.get(scenario)
                                && (measure == ScenarioStatistics.Measure.MEAN || statistics.members() > 1))
                        .map(downsampler -> downsampler.frames(index -> statistics.get(firstField + index, measure)))
                        .orElse(List.of());
        return new Detail(
                scenario,
                statistics.members(),
                outputIndices(0).map(indices -> spread(statistics, indices)).toList(),
                sweep.isCompared(scenario)
                        ? outputIndices(layout.first(ResultKind.DIFFERENCE))
                                .map(indices -> interval(statistics, indices))
                                .toList()
                        : List.of(),
                effects,
                statistics.retained().trajectories().rows().stream()
                        .limit(paths)
                        .map(row -> outputIndices(0)
                                .map(indices -> numbers(indices, index -> row.values()[index]))
                                .toList())
                        .toList(),
                frames.apply(ScenarioStatistics.Measure.MEAN),
                frames.apply(ScenarioStatistics.Measure.SD));
    }

    /** Returns the factors whose total effects have the largest sums, in the sweep's order. */
    private List<String> strongestFactors(ResultLayout layout, ScenarioStatistics statistics) {
        List<String> factors = layout.experiment().options().factors();
        ToDoubleFunction<String> strength = factor -> {
            int first = layout.first(ResultKind.TOTAL_EFFECT, factor);
            return KahanSum.of(IntStream.range(first, first + experiment.outputValueCount())
                    .mapToDouble(index -> statistics.get(index, ScenarioStatistics.Measure.MEAN))
                    .filter(Double::isFinite));
        };
        Set<String> strongest = factors.stream()
                .sorted(Comparator.comparingDouble(strength).reversed())
                .limit(MAX_FACTORS)
                .collect(Collectors.toSet());
        return factors.stream().filter(strongest::contains).toList();
    }

    private Stream<int[]> outputIndices(int first) {
        return IntStream.range(0, outputs.size())
                .mapToObj(output -> IntStream.of(times)
                        .map(time -> first + time * experiment.outputSpec().outputCount() + output)
                        .toArray());
    }

    private int[] metricIndices(int first) {
        return IntStream.range(0, metrics.size())
                .map(metric -> first + experiment.seriesValueCount() + metric)
                .toArray();
    }

    /**
     * Returns the mean with a band. The band lies between the outer quantiles if there are at least two. Otherwise it
     * is one standard deviation to each side, clipped to the members' range.
     */
    private Curve spread(ScenarioStatistics s, int[] indices) {
        return lowestQuantile != highestQuantile
                ? curve(
                        s,
                        indices,
                        index -> s.quantile(index, lowestQuantile),
                        index -> s.quantile(index, highestQuantile))
                : curve(
                        s,
                        indices,
                        index -> Math.max(
                                s.get(index, ScenarioStatistics.Measure.MIN),
                                s.get(index, ScenarioStatistics.Measure.MEAN)
                                        - s.get(index, ScenarioStatistics.Measure.SD)),
                        index -> Math.min(
                                s.get(index, ScenarioStatistics.Measure.MAX),
                                s.get(index, ScenarioStatistics.Measure.MEAN)
                                        + s.get(index, ScenarioStatistics.Measure.SD)));
    }

    private static Curve interval(ScenarioStatistics s, int[] indices) {
        return curve(
                s,
                indices,
                index -> ConfidenceInterval.of(s, index).lower(),
                index -> ConfidenceInterval.of(s, index).upper());
    }

    private static Curve curve(
            ScenarioStatistics s, int[] indices, IntToDoubleFunction lower, IntToDoubleFunction upper) {
        int[] banded = IntStream.of(indices).anyMatch(index -> s.get(index, ScenarioStatistics.Measure.SE) > 0)
                ? indices
                : new int[0];
        return new Curve(
                numbers(indices, index -> s.get(index, ScenarioStatistics.Measure.MEAN)),
                numbers(banded, lower),
                numbers(banded, upper));
    }

    private static double[] numbers(int[] indices, IntToDoubleFunction value) {
        return IntStream.of(indices)
                .mapToDouble(index -> Downsampling.rounded(value.applyAsDouble(index), DIGITS))
                .toArray();
    }

    /** Builds a page from the results that have arrived so far. */
    public synchronized ReportPage page(List<String> warnings) {
        String band = lowestQuantile == highestQuantile
                ? "one standard deviation to each side"
                : "the quantiles " + NumberText.exact(experiment.quantiles().get(lowestQuantile)) + " to "
                        + NumberText.exact(experiment.quantiles().get(highestQuantile));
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
                fields.map(downsampler -> downsampler.axes).orElse(null),
                List.copyOf(failures.values()),
                withFailures.cardinality());
        long counted = membersMeetingCondition.values().stream()
                .mapToLong(Integer::longValue)
                .sum();
        String size = NumberText.counted(sweep.size(), "scenario") + ", "
                + (experiment.stoppingRule().isPresent() ? "at most " : "")
                + NumberText.counted((double) sweep.totalMembers(), "member") + ", "
                + String.join(", ", sweep.engines())
                + experiment
                        .givenText()
                        .map(given -> ". Statistics are over the " + NumberText.counted((double) counted, "member")
                                + " with " + given)
                        .orElse("");
        return new ReportPage(
                        sweep,
                        size,
                        omissions,
                        otherKinds.toAnalysis(Stream.of(warnings, sweep.warnings(), scenarioWarnings.messages())
                                .flatMap(List::stream)
                                .toList()))
                .withResults(results.toJson());
    }
}
