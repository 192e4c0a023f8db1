package dev.horde.simulation.analysis.forecast;

import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.analysis.AnalysisTable;
import dev.horde.simulation.analysis.Figure;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ObservedData;
import dev.horde.simulation.experiment.ResultBlock;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.model.OutputSpec;
import dev.horde.simulation.model.TimeGrid;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The fan chart of each forecast series, with the observations before it, and a table of the last horizon. */
public final class FanCharts {
    static final List<Double> QUANTILES = List.of(0.025, 0.25, 0.5, 0.75, 0.975);

    private static final int MAX_CHARTS = 120;

    /** A chart shows at most this many output times before the last observation. */
    private static final int MAX_PAST = 20;

    /**
     * One output of one scenario that is forecast.
     *
     * @param position its position among the sweep's outputs
     */
    public record Subject(String title, int scenario, int position) {}

    private final Sweep sweep;
    private final Experiment experiment;
    private final List<Subject> subjects;

    /** For each subject, each of the quantiles at each output time. */
    private final Map<Subject, double[][]> quantiles = new HashMap<>();

    public FanCharts(Sweep sweep, List<Subject> subjects) {
        this.sweep = sweep;
        this.subjects = subjects;
        experiment = sweep.experiment();
    }

    /** Without a hub, the observations are forecast, or all outputs if the sweep has none. */
    public static List<Subject> defaultSubjects(Sweep sweep) {
        OutputSpec spec = sweep.experiment().outputSpec();
        Set<String> observed = spec.observations().stream()
                .flatMap(observation -> observation.family().names().stream())
                .collect(Collectors.toSet());
        List<String> names = spec.outputNames();
        return IntStream.range(0, Math.min(MAX_CHARTS + 1, sweep.size()))
                .boxed()
                .flatMap(scenario -> IntStream.range(0, names.size())
                        .filter(i -> observed.isEmpty() || observed.contains(names.get(i)))
                        .mapToObj(i -> new Subject(
                                names.get(i) + (sweep.size() > 1 ? ", " + sweep.describe(scenario) : ""), scenario, i)))
                .toList();
    }

    public void add(int scenario, ScenarioStatistics statistics) {
        List<ResultBlock> blocks = sweep.layout(scenario).blocks(ResultKind.SERIES);
        subjects.stream()
                .limit(MAX_CHARTS)
                .filter(subject -> subject.scenario == scenario)
                .forEach(subject -> {
                    ResultBlock block = blocks.get(subject.position);
                    quantiles.put(
                            subject,
                            QUANTILES.stream()
                                    .map(experiment.quantiles()::indexOf)
                                    .map(level -> IntStream.range(0, block.length())
                                            .mapToDouble(i -> statistics.quantile(block.index(i), level))
                                            .toArray())
                                    .toArray(double[][]::new));
                });
    }

    public AnalysisResult result() {
        TimeGrid times = experiment.times();
        int last = times.outputs().size() - 1;
        AnalysisTable table = AnalysisTable.of(
                "series.csv",
                "The forecast for " + describe(times.outputs().get(last)) + ", with 95% intervals",
                "series",
                "median",
                "lower",
                "upper");
        List<Figure> figures = new ArrayList<>();
        List<String> names = experiment.outputSpec().outputNames();
        for (Subject subject : subjects) {
            double[][] levels = quantiles.get(subject);
            if (levels != null) {
                table.add(OptionalInt.empty(), subject.title, levels[2][last], levels[0][last], levels[4][last]);
                figures.add(figure(subject, names.get(subject.position), levels));
            }
        }
        List<String> summary = new ArrayList<>();
        if (!experiment.data().isEmpty()) {
            summary.add("The forecast runs on from "
                    + NumberText.counted(experiment.data().size(), "observation") + ", of which the last is at "
                    + describe(experiment.data().lastTime()) + ".");
        }
        if (subjects.size() > MAX_CHARTS) {
            summary.add("The report has fan charts of the first " + MAX_CHARTS + " series.");
        }
        return new AnalysisResult(summary, List.of(), List.of(table), figures);
    }

    private String describe(double time) {
        return experiment
                .times()
                .calendar()
                .map(calendar -> calendar.dateAt(time).toString())
                .orElse("t = " + NumberText.rounded(time, 10));
    }

    /** The series of the same name, or else the only one of the same groups. */
    private Optional<ObservedData.Series> observed(String name) {
        String groups = name.substring(IndexedName.familyOf(name).length());
        List<ObservedData.Series> alike = experiment.data().series().stream()
                .filter(series ->
                        series.name().substring(series.family().name().length()).equals(groups))
                .toList();
        return alike.stream()
                .filter(series -> series.name().equals(name) || alike.size() == 1)
                .findFirst();
    }

    private Figure figure(Subject subject, String name, double[][] levels) {
        double[] times =
                experiment.times().outputs().stream().mapToDouble(time -> time).toArray();
        ObservedData data = experiment.data();
        int known = data.isEmpty()
                ? 0
                : (int) DoubleStream.of(times)
                        .filter(time -> time <= data.lastTime())
                        .count();
        // An incidence is 0 at the start, and may cover less than a period at the next output.
        int fan = Math.min(times.length - 1, Math.max(1, known - 1));
        int past = Math.min(fan, Math.max(1, fan - MAX_PAST));
        UnaryOperator<double[]> ahead = values -> Arrays.copyOfRange(values, fan, values.length);
        List<Figure.Trace> traces = new ArrayList<>(List.of(
                new Figure.Trace(
                        "95%",
                        Figure.Style.BAND, 0, ahead.apply(times), ahead.apply(levels[0]), ahead.apply(levels[4])),
                new Figure.Trace(
                        "50%",
                        Figure.Style.BAND, 0, ahead.apply(times), ahead.apply(levels[1]), ahead.apply(levels[3])),
                new Figure.Trace("median", Figure.Style.LINE, 0, ahead.apply(times), ahead.apply(levels[2]))));
        if (past < fan) {
            traces.add(new Figure.Trace(
                    "filtered",
                    Figure.Style.DASHED,
                    0,
                    Arrays.copyOfRange(times, past, fan + 1),
                    Arrays.copyOfRange(levels[2], past, fan + 1)));
        }
        observed(name).ifPresent(series -> {
            int[] shown = IntStream.range(series.first(), series.end())
                    .filter(i -> data.time(i) >= times[past])
                    .toArray();
            traces.add(new Figure.Trace(
                    series.name().equals(name)
                            ? "observed"
                            : "data: " + series.family().name(),
                    Figure.Style.POINTS,
                    1,
                    IntStream.of(shown).mapToDouble(data::time).toArray(),
                    IntStream.of(shown).mapToDouble(data::value).toArray()));
        });
        return new Figure(subject.title, "", "time", name, traces);
    }
}
