package dev.horde.output.score;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Source;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Joins forecasts to the data and to a baseline's forecasts, and scores each task. */
public final class Scorer {
    private Scorer() {}

    /** Scores the files. What is left out goes to the notes and warnings of {@code diagnostics}. */
    public static Scores score(ScoreOptions options, DiagnosticCollector diagnostics) throws IOException {
        RowSelection selection = new RowSelection(options.kept(), options.excluded());
        List<Forecast> forecasts =
                ForecastReader.read(options.forecasts(), "the forecasts", options, selection, diagnostics);
        Map<Map<String, String>, Forecast> baseline =
                byTask(ForecastReader.read(options.baseline(), "the baseline", options, selection, diagnostics));
        Observations data = Observations.read(forecasts, options, selection, diagnostics);
        selection.checkUsed(diagnostics);
        if (forecasts.isEmpty()) {
            throw refusal(
                    options.forecasts().get(0),
                    "the forecasts have no quantiles with a target date in the rows that are used",
                    "the interval score needs rows with the output type 'quantile'; check --where and --exclude too");
        }
        List<ScoredTask> scored = new ArrayList<>();
        List<Forecast> unobserved = new ArrayList<>();
        for (Forecast forecast : forecasts) {
            double observed = data.valueFor(forecast);
            if (Double.isNaN(observed)) {
                unobserved.add(forecast);
                continue;
            }
            Forecast other = baseline.get(forecast.task());
            scored.add(new ScoredTask(
                    forecast,
                    observed,
                    IntervalScore.of(forecast.quantiles(), observed),
                    other == null ? Double.NaN : baselineScore(forecast, other, observed)));
        }
        if (scored.isEmpty()) {
            throw refusal(
                    options.data(),
                    "the data have a value for none of the tasks, such as " + describeFirst(forecasts) + "; "
                            + data.range(),
                    "give later data with the same labels and days of the week. " + data.description());
        }
        long compared = scored.stream().filter(ScoredTask::hasBaseline).count();
        if (!options.baseline().isEmpty() && compared == 0) {
            throw refusal(
                    options.baseline().get(0),
                    "the baseline has none of the scored tasks, such as "
                            + Forecast.describe(scored.get(0).forecast().task()),
                    "give its files for the same rounds, with the same task columns");
        }
        warnOfMixedLevels(scored, diagnostics);
        String counts = "Scored " + NumberText.counted(scored.size(), "task") + "; "
                + (unobserved.isEmpty()
                        ? "all had data."
                        : NumberText.grouped(unobserved.size()) + " had no data, such as " + describeFirst(unobserved)
                                + ".")
                + (compared == 0
                        ? ""
                        : " The baseline has " + NumberText.grouped((double) compared) + " of those scored.");
        return new Scores(List.copyOf(scored), List.of(data.description(), counts));
    }

    /** Scores from different levels are different measures, so their ratio would mean nothing. */
    private static double baselineScore(Forecast forecast, Forecast baseline, double observed) {
        if (!forecast.quantiles().hasLevelsOf(baseline.quantiles())) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    baseline.span(),
                    "the baseline has other quantile levels than " + forecast.model() + " for "
                            + Forecast.describe(forecast.task()),
                    "keep the levels that both have, as in --where output_type_id=0.025,0.25,0.5,0.75,0.975");
        }
        return IntervalScore.of(baseline.quantiles(), observed).total();
    }

    private static Map<Map<String, String>, Forecast> byTask(List<Forecast> baseline) {
        Map<Map<String, String>, Forecast> byTask = new HashMap<>();
        for (Forecast forecast : baseline) {
            Forecast earlier = byTask.put(forecast.task(), forecast);
            if (earlier != null) {
                throw new InvalidInputException(
                        ErrorCode.TABLE,
                        forecast.span(),
                        "the baseline has forecasts by " + earlier.model() + " and by " + forecast.model() + " for "
                                + Forecast.describe(forecast.task()),
                        "give --baseline the files of one model");
            }
        }
        return byTask;
    }

    private static void warnOfMixedLevels(List<ScoredTask> scored, DiagnosticCollector diagnostics) {
        Quantiles first = scored.get(0).forecast().quantiles();
        if (scored.stream().anyMatch(task -> !task.forecast().quantiles().hasLevelsOf(first))) {
            diagnostics.warn("The tasks do not all have the same quantile levels, so their scores are not strictly"
                    + " comparable. A mean leaves out the tasks that lack its levels.");
        }
    }

    private static String describeFirst(List<Forecast> forecasts) {
        return Forecast.describe(forecasts.get(0).task());
    }

    private static InvalidInputException refusal(Path file, String cause, String hint) {
        return new InvalidInputException(ErrorCode.TABLE, new Source(file.toString(), "").start(), cause, hint);
    }
}
