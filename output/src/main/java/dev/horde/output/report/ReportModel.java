package dev.horde.output.report;

import dev.horde.output.report.ChartData.Curve;
import dev.horde.output.report.ChartData.Detail;
import dev.horde.output.report.ChartData.Effects;
import dev.horde.output.report.ChartData.Failed;
import dev.horde.output.report.ChartData.Point;
import dev.horde.output.report.ChartData.Results;
import dev.horde.output.tables.WarningSummary;
import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Collects the data that a page shows of a sweep's results, as {@link ReportSelection} chooses it. A later result of a
 * scenario replaces an earlier one.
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

    private static final int MAX_FAILURES = 50;

    private final Sweep sweep;
    private final Experiment experiment;
    private final ReportSelection shown;
    private final CurveReader curves;
    private final Proportions outputProportions;
    private final Proportions metricProportions;
    private final InputCharts inputs;
    private final BitSet withFailures = new BitSet();
    private final Map<Integer, Integer> membersMeetingCondition = new TreeMap<>();
    private final DefaultCharts otherKinds;
    private final LikelihoodCharts likelihood;
    private final WarningSummary scenarioWarnings;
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
                        .filter(kind -> !CHARTED.contains(kind) && !LikelihoodCharts.KINDS.contains(kind))
                        .toList());
        likelihood = new LikelihoodCharts(sweep);
        shown = new ReportSelection(sweep);
        curves = new CurveReader(experiment.quantiles());
        outputProportions = new Proportions(shown.outputs);
        metricProportions = new Proportions(shown.metrics);
        inputs = InputCharts.of(sweep, shown.withDetails);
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
                            scenario + ": " + sweep.describe(scenario),
                            statistics.members(),
                            statistics.failed(),
                            statistics.reason()));
            if (failures.size() > MAX_FAILURES) {
                failures.pollLastEntry();
            }
        }
        if (shown.withMetrics.get(scenario)) {
            points.put(scenario, point(scenario, statistics));
            observe(
                    metricProportions,
                    IntStream.of(metricIndices(0))
                            .mapToObj(index -> new int[] {index})
                            .toList(),
                    statistics);
        }
        if (shown.withDetails.get(scenario)) {
            details.put(scenario, detail(scenario, statistics));
            observe(outputProportions, outputIndices(0).toList(), statistics);
            otherKinds.add(scenario, statistics);
            likelihood.add(scenario, statistics);
        }
    }

    private static void observe(Proportions proportions, List<int[]> indicesByVariable, ScenarioStatistics statistics) {
        for (int variable = 0; variable < indicesByVariable.size(); variable++) {
            for (int index : indicesByVariable.get(variable)) {
                proportions.observe(variable, statistics, index);
            }
        }
    }

    private Point point(int scenario, ScenarioStatistics statistics) {
        return new Point(
                scenario,
                sweep.engine(scenario),
                sweep.caseName(scenario),
                sweep.sweptValues(scenario),
                curves.spread(statistics, metricIndices(0)),
                sweep.isCompared(scenario)
                        ? CurveReader.interval(
                                statistics, metricIndices(sweep.layout(scenario).first(ResultKind.DIFFERENCE)))
                        : null);
    }

    private Detail detail(int scenario, ScenarioStatistics statistics) {
        ResultLayout layout = sweep.layout(scenario);
        IntFunction<List<Curve>> sobolCurves =
                first -> Stream.concat(outputIndices(first), Stream.of(metricIndices(first)))
                        .map(indices -> CurveReader.interval(statistics, indices))
                        .toList();
        List<Effects> effects = strongestFactors(layout, statistics).stream()
                .map(factor -> new Effects(
                        factor,
                        sobolCurves.apply(layout.first(ResultKind.FIRST_ORDER, factor)),
                        sobolCurves.apply(layout.first(ResultKind.TOTAL_EFFECT, factor))))
                .toList();
        int firstField = layout.first(ResultKind.FIELD);
        Function<ScenarioStatistics.Measure, List<List<double[]>>> frames = measure -> shown.fields
                .filter(downsampler -> shown.withFields.get(scenario)
                        && (measure == ScenarioStatistics.Measure.MEAN || statistics.members() > 1))
                .map(downsampler -> downsampler.frames(index -> statistics.get(firstField + index, measure)))
                .orElse(List.of());
        return new Detail(
                scenario,
                statistics.members(),
                outputIndices(0)
                        .map(indices -> curves.spread(statistics, indices))
                        .toList(),
                sweep.isCompared(scenario)
                        ? outputIndices(layout.first(ResultKind.DIFFERENCE))
                                .map(indices -> CurveReader.interval(statistics, indices))
                                .toList()
                        : List.of(),
                effects,
                statistics.retained().trajectories().rows().stream()
                        .limit(shown.paths)
                        .map(row -> outputIndices(0)
                                .map(indices -> CurveReader.numbers(indices, index -> row.values()[index]))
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
                .limit(ReportSelection.MAX_FACTORS)
                .collect(Collectors.toSet());
        return factors.stream().filter(strongest::contains).toList();
    }

    private Stream<int[]> outputIndices(int first) {
        int outputCount = experiment.outputSpec().outputCount();
        return IntStream.of(shown.outputs.positions()).mapToObj(output -> {
            int[] indices = new int[shown.times.length];
            Arrays.setAll(indices, i -> first + shown.times[i] * outputCount + output);
            return indices;
        });
    }

    private int[] metricIndices(int first) {
        int firstMetric = first + experiment.seriesValueCount();
        return IntStream.of(shown.metrics.positions())
                .map(metric -> firstMetric + metric)
                .toArray();
    }

    /** The chart data of the results that have arrived so far. */
    synchronized Results results() {
        return new Results(
                sweep.sweptNames(),
                sweep.hasDesign(),
                sweep.baseline().orElse(null),
                outputProportions.variables(),
                metricProportions.variables(),
                inputs,
                IntStream.of(shown.times)
                        .mapToDouble(experiment.times().outputs()::get)
                        .toArray(),
                curves.describeSpread(),
                points.values().stream()
                        .map(point -> point.withMetrics(metricProportions.overVariables(point.metrics())))
                        .toList(),
                details.values().stream()
                        .map(detail -> detail.withSeries(outputProportions.overTime(detail.series())))
                        .toList(),
                shown.fields.map(downsampler -> downsampler.axes).orElse(null),
                List.copyOf(failures.values()),
                withFailures.cardinality());
    }

    /** Builds a page from the results that have arrived so far. */
    public ReportPage page(List<String> warnings) {
        return page(warnings, AnalysisResult.NONE);
    }

    /** The same with an analysis, which the page shows first. */
    public synchronized ReportPage page(List<String> warnings, AnalysisResult analysis) {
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
                        Stream.concat(shown.omissions.stream(), inputs.variables().omissions().stream())
                                .toList(),
                        analysis.followedBy(likelihood.toAnalysis())
                                .followedBy(otherKinds.toAnalysis(
                                        Stream.of(warnings, sweep.warnings(), scenarioWarnings.messages())
                                                .flatMap(List::stream)
                                                .toList())))
                .withResults(results().toJson());
    }
}
