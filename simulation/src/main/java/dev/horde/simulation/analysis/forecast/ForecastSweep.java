package dev.horde.simulation.analysis.forecast;

import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.experiment.FilterSettings;
import dev.horde.simulation.experiment.ObservedData;
import dev.horde.simulation.experiment.ObservedDataReader;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.io.SweepCalendar;
import dev.horde.simulation.language.SeriesTable;
import dev.horde.simulation.model.TimeGrid;
import dev.horde.simulation.random.Distribution;
import dev.horde.simulation.sweep.EngineRegistry;
import dev.horde.simulation.sweep.ForecastSettings;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Gives a sweep what a forecast needs and the sweep does not say: members, paths, quantiles and its reference date. */
public final class ForecastSweep {
    /** A parameter with this name takes the reference date. */
    public static final String REFERENCE_PARAMETER = "reference_date";

    private static final int DEFAULT_MEMBERS = 1000;

    /** Members come from at least this many filters, so that no single one's error decides the forecast. */
    private static final int FILTERS = 8;

    /** With uncertain parameters each filter has one draw of them, so more filters are needed. */
    private static final int FILTERS_WITH_DRAWS = 200;

    private ForecastSweep() {}

    /** Says where a run for a reference date starts and ends. Refuses data whose times would move with its start. */
    public static String describePeriod(Sweep sweep) {
        TimeGrid times = sweep.experiment().times();
        SweepCalendar calendar = times.calendar().orElseThrow();
        String period =
                "the run goes from " + calendar.start() + ", which is t = 0, to " + calendar.dateAt(times.end());
        Optional<Node> history = sweep.file().section("forecast").find("history");
        if (history.isEmpty()) {
            return period;
        }
        if (sweep.file().section("data").section(ObservedDataReader.SERIES).entries().stream()
                .anyMatch(entry -> !SeriesTable.hasDates(entry.value().mapping("a packed table")))) {
            throw history.get()
                    .invalid(
                            "'history' moves the start, and the data's times are numbers, which would move with it",
                            "give the data dates, or remove 'history'");
        }
        return period
                + "; 'history' sets that start, so the starting values hold there, and times that are written as numbers count from there";
    }

    public static Sweep withReferenceDate(Sweep sweep, LocalDate reference, Consumer<String> notes) {
        if (sweep.experiment().model().parameters().find(REFERENCE_PARAMETER).isEmpty()) {
            return sweep;
        }
        notes.accept("the parameter '" + REFERENCE_PARAMETER + "' is set to " + reference);
        MappingNode file = sweep.file();
        return SweepReader.of(file.with("set", file.section("set").with(REFERENCE_PARAMETER, reference.toString())));
    }

    /** Adds members, unless the sweep has a number of them, and the quantiles of the fan charts. */
    public static Sweep withEnsemble(Sweep sweep) {
        MappingNode file = sweep.file();
        double[] quantiles = Stream.concat(sweep.experiment().quantiles().stream(), FanCharts.QUANTILES.stream())
                .mapToDouble(level -> level)
                .distinct()
                .sorted()
                .toArray();
        MappingNode changed = file.with("quantiles", SequenceNode.of(quantiles, file.span()));
        return SweepReader.of(file.has("members") ? changed : changed.with("members", String.valueOf(DEFAULT_MEMBERS)));
    }

    /** Draws several members from each filter, unless the sweep says how many. */
    public static Sweep withPaths(Sweep sweep, Consumer<String> notes) {
        Experiment experiment = sweep.experiment();
        MappingNode file = sweep.file();
        int members = sweep.scenario(0).members();
        int filters = experiment.uncertain().isEmpty() ? FILTERS : FILTERS_WITH_DRAWS;
        int paths = Math.min(
                members / filters, experiment.get(ExperimentKeys.FILTER).particles() / 4);
        if (experiment.data().isEmpty()
                || !hasRandomEngine(sweep)
                || paths < 2
                || Stream.of("sensitivity", "precision").anyMatch(file::has)
                || file.section("filter").has("paths")) {
            return sweep;
        }
        notes.accept("each filter gives " + paths + " of the " + NumberText.counted(members, "member")
                + "; 'paths' under 'filter' sets that");
        return SweepReader.of(file.with(
                "filter",
                file.section("filter").with("paths", String.valueOf(Math.min(FilterSettings.MAX_PATHS, paths)))));
    }

    private static boolean hasRandomEngine(Sweep sweep) {
        return sweep.engines().stream()
                .anyMatch(name -> EngineRegistry.named(
                                new ScalarNode(name, sweep.file().span()))
                        .isRandom());
    }

    /** Warnings about a sweep that is not fitted first, and whose data therefore decide less than one might expect. */
    public static List<String> warningsWithoutFit(Sweep sweep) {
        Experiment experiment = sweep.experiment();
        // A fitted sweep draws its parameters from lists.
        List<String> priors = experiment.uncertain().stream()
                .filter(parameter -> parameter.distribution() != Distribution.CHOICE)
                .map(UncertainParameter::name)
                .toList();
        String remedy = " Add 'fit', and the forecast fits the parameters first.";
        if (experiment.data().isEmpty()) {
            return List.of("The sweep has no 'data', so the forecast rests on its parameters alone.");
        }
        if (!hasRandomEngine(sweep) && priors.size() < experiment.uncertain().size()) {
            return List.of(
                    "The engine is not random, so there is no state to filter. The forecast rests on the draws of the parameters, and data that were not fitted do not change it.");
        }
        if (!hasRandomEngine(sweep)) {
            return List.of(
                    "The engine is not random, so there is no state to filter, and the data do not change this forecast."
                            + remedy);
        }
        return priors.isEmpty()
                ? List.of()
                : List.of("The filter learns the state but not the parameters, so " + NameSuggestions.list(priors)
                        + " is drawn from its distribution whatever the data say." + remedy);
    }

    /** Says where the data end, and warns if that is long before the reference date. */
    public static Optional<String> stalenessWarning(Sweep sweep, LocalDate reference) {
        Experiment experiment = sweep.experiment();
        SweepCalendar calendar = experiment.times().calendar().orElseThrow();
        List<Double> outputs = experiment.times().outputs();
        double step = outputs.size() > 1
                ? outputs.get(1) - outputs.get(0)
                : experiment.times().span();
        double expected = calendar.timeOf(reference)
                - ForecastSettings.read(sweep.file().section("forecast")).lag()
                - step;
        List<ObservedData.Series> stale = experiment.data().series().stream()
                .filter(series -> experiment.times().plusRoundOff(last(series)) < expected)
                .toList();
        return stale.stream()
                .findFirst()
                .map(series -> "The last observation of " + series.name() + " is on "
                        + calendar.dateAt(last(series)) + ", long before the reference date"
                        + (stale.size() > 1
                                ? ", and so is that of " + NumberText.grouped(stale.size() - 1) + " other series"
                                : "")
                        + ". The forecast runs on from there.");
    }

    private static double last(ObservedData.Series series) {
        return series.times().get(series.times().size() - 1);
    }
}
