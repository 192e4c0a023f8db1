package dev.horde.output.report;

import dev.horde.output.text.LikelihoodSummary;
import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.analysis.Figure;
import dev.horde.simulation.experiment.ObservedData;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The figures of a sweep with data: each observation beside its prediction, and the effective sample size over time. */
final class LikelihoodCharts {
    static final Set<ResultKind> KINDS = Set.of(
            ResultKind.OBSERVED,
            ResultKind.PREDICTED,
            ResultKind.PREDICTED_SD,
            ResultKind.LOG_LIKELIHOOD,
            ResultKind.ESS);

    private static final int MAX_SERIES = 6;
    private static final int MAX_SCENARIOS = 6;

    /** What is shown of one scenario: the predictions of the first series, and the lowest sample size at each time. */
    private record Shown(String label, List<double[]> predicted, double[] lowestEss, Optional<String> summary) {}

    private final Sweep sweep;
    private final ObservedData data;
    private final List<ObservedData.Series> series;
    private final NavigableMap<Integer, Shown> byScenario = new TreeMap<>();

    LikelihoodCharts(Sweep sweep) {
        this.sweep = sweep;
        data = sweep.experiment().data();
        series = data.series().stream().limit(MAX_SERIES).toList();
    }

    /** A later result of a scenario replaces an earlier one. */
    void add(int scenario, ScenarioStatistics statistics) {
        if (data.isEmpty()) {
            return;
        }
        int predicted = sweep.layout(scenario).first(ResultKind.PREDICTED);
        int ess = sweep.layout(scenario).first(ResultKind.ESS);
        double[] lowest = new double[data.rowTimes().size()];
        Arrays.fill(lowest, Double.NaN);
        for (int i = 0; i < data.size(); i++) {
            int at = Collections.binarySearch(data.rowTimes(), data.time(i));
            double size = statistics.get(ess + i, ScenarioStatistics.Measure.MEAN);
            lowest[at] = lowest[at] < size ? lowest[at] : size;
        }
        byScenario.put(
                scenario,
                new Shown(
                        sweep.size() > 1 ? sweep.describe(scenario) : "predicted",
                        series.stream()
                                .map(own -> values(
                                        own, i -> statistics.get(predicted + i, ScenarioStatistics.Measure.MEAN)))
                                .toList(),
                        lowest,
                        LikelihoodSummary.of(sweep, scenario, statistics)));
        if (byScenario.size() > MAX_SCENARIOS) {
            byScenario.pollLastEntry();
        }
    }

    private static double[] values(ObservedData.Series own, IntToDoubleFunction ofObservation) {
        return IntStream.range(own.first(), own.end())
                .mapToDouble(ofObservation)
                .toArray();
    }

    AnalysisResult toAnalysis() {
        List<Shown> shown = List.copyOf(byScenario.values());
        String rest = data.series().size() > MAX_SERIES || sweep.size() > MAX_SCENARIOS
                ? " likelihood.csv has all series and scenarios."
                : "";
        List<Figure> figures = new ArrayList<>();
        for (int s = 0; s < series.size() && !shown.isEmpty(); s++) {
            double[] times = values(series.get(s), data::time);
            List<Figure.Trace> traces = new ArrayList<>(List.of(
                    new Figure.Trace("observed", Figure.Style.POINTS, 1, times, values(series.get(s), data::value))));
            for (int i = 0; i < shown.size(); i++) {
                traces.add(new Figure.Trace(
                        shown.get(i).label,
                        Figure.Style.LINE,
                        colour(i),
                        times,
                        shown.get(i).predicted.get(s)));
            }
            figures.add(new Figure(
                    series.get(s).name() + " and its prediction",
                    "In a random engine, each prediction is made from the observations before it." + rest,
                    "time",
                    series.get(s).name(),
                    traces));
        }
        double[] rowTimes = data.rowTimes().stream().mapToDouble(time -> time).toArray();
        List<Figure.Trace> sizes = IntStream.range(0, shown.size())
                .filter(i -> DoubleStream.of(shown.get(i).lowestEss).anyMatch(Double::isFinite))
                .mapToObj(i -> new Figure.Trace(
                        shown.get(i).label, Figure.Style.LINE, colour(i), rowTimes, shown.get(i).lowestEss))
                .toList();
        if (!sizes.isEmpty()) {
            figures.add(new Figure(
                    "Effective sample size",
                    "The lowest at each time, as a mean over the filters." + rest,
                    "time",
                    "particles",
                    sizes));
        }
        return new AnalysisResult(
                shown.stream().flatMap(one -> one.summary.stream()).toList(), List.of(), List.of(), figures);
    }

    /** The colour 1 is that of the observations. */
    private static int colour(int position) {
        return position == 0 ? 0 : position + 1;
    }
}
