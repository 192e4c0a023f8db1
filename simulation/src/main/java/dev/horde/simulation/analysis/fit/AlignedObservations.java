package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.ObservationModel;
import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.timeseries.DateParser;
import dev.horde.simulation.io.timeseries.TimeSeriesTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;

/** The observations of a fit, aligned with the model's time axis. */
record AlignedObservations(List<Column> columns) {
    /**
     * One observed column.
     *
     * @param period the length of time over which a change is observed; 0 if the value itself is observed
     */
    record Column(FitSettings.Observable observable, List<TimeSeriesTable.Observation> readings, double period) {
        String name() {
            return observable.column().text();
        }

        /**
         * Returns the column's given sd. Without one, ABC scales the column by the sd of its values, and other methods
         * use 1.
         */
        double sd(ObservationModel.Method method) {
            double valueSd = new StandardDeviation()
                    .evaluate(readings.stream()
                            .mapToDouble(TimeSeriesTable.Observation::value)
                            .toArray());
            return observable.sd().orElse(method == ObservationModel.Method.ABC && valueSd > 0 ? valueSd : 1);
        }
    }

    static AlignedObservations read(
            FitSettings settings, Source source, Optional<DateParser.Order> order, DiagnosticCollector diagnostics) {
        double start = settings.sweep.experiment().times().start();
        TimeSeriesTable observations = new TimeSeriesTable(
                source,
                settings.observables.stream()
                        .map(FitSettings.Observable::column)
                        .toList(),
                settings.fit.find("time").map(name -> name.scalar("a column's heading")),
                new TimeSeriesTable.DateConversion(settings.timeZero, start, settings.unit.days(), order),
                diagnostics);
        List<Column> columns = new ArrayList<>();
        for (FitSettings.Observable observable : settings.observables) {
            List<TimeSeriesTable.Observation> readings = observations.column(observable.column());
            if (readings.isEmpty()) {
                throw observable.column().invalid("this column has no values in " + source.name(), "leave it out");
            }
            double over =
                    observable.isChange() ? observable.period().orElseGet(() -> spacing(observable, readings)) : 0;
            for (TimeSeriesTable.Observation reading : readings) {
                if (NumberText.round(reading.time() - over, 12) < start) {
                    diagnostics.add(
                            ErrorCode.TABLE,
                            reading.cell().span(),
                            "this is observed " + (over > 0 ? "from" : "at") + " t = "
                                    + NumberText.rounded(reading.time() - over, 6) + ", before the model starts",
                            "give an earlier 'time_zero' under 'fit', or an earlier 'start' under 'time'");
                }
                if (settings.method.needsCounts() && reading.value() < 0) {
                    diagnostics.add(
                            ErrorCode.TABLE,
                            reading.cell().span(),
                            "a count cannot be negative",
                            "leave the cell empty, or use 'method: least-squares'");
                }
            }
            if (readings.stream()
                            .map(TimeSeriesTable.Observation::time)
                            .distinct()
                            .count()
                    < readings.size()) {
                diagnostics.note(observable.column().describe()
                        + " has several values at one time; each counts as an observation");
            }
            if (observable.isChange()
                    && observable.period().isEmpty()
                    && gaps(readings).anyMatch(gap -> Math.abs(Math.IEEEremainder(gap, over)) > over / 100)) {
                diagnostics.note("the rows of " + observable.column().describe()
                        + " are unevenly spaced, but each is taken as the change over " + NumberText.rounded(over, 6)
                        + "; for calendar months, give 'over: 30.44'");
            }
            columns.add(new Column(observable, readings, over));
        }
        diagnostics.throwIfAny();
        AlignedObservations aligned = new AlignedObservations(columns);
        if (settings.method == ObservationModel.Method.LEAST_SQUARES
                && !settings.isWeighted()
                && aligned.size() <= settings.fitted.size()) {
            throw settings.fit
                    .section("observe")
                    .invalid(
                            NumberText.counted(aligned.size(), "observation") + " cannot determine both "
                                    + NumberText.counted(settings.fitted.size(), "parameter")
                                    + " and the size of the errors",
                            "give each column its error, as in {value: I, sd: 2}");
        }
        if (settings.method == ObservationModel.Method.LEAST_SQUARES && !settings.isWeighted() && columns.size() > 1) {
            diagnostics.note("all columns share one error sd, so the column with the largest values dominates the fit; "
                    + "if they differ in size, give each its 'sd' or use a method for counts");
        }
        return aligned;
    }

    int size() {
        return columns.stream().mapToInt(column -> column.readings.size()).sum();
    }

    private static DoubleStream gaps(List<TimeSeriesTable.Observation> readings) {
        return IntStream.range(1, readings.size())
                .mapToDouble(i -> readings.get(i).time() - readings.get(i - 1).time())
                .filter(gap -> gap > 0);
    }

    /**
     * Returns the shortest time between readings. With the shortest, a missing reading does not lengthen the period of
     * the next one.
     */
    private static double spacing(FitSettings.Observable observable, List<TimeSeriesTable.Observation> readings) {
        return gaps(readings)
                .min()
                .orElseThrow(() -> observable
                        .column()
                        .invalid(
                                "the period of a change cannot be inferred from one observation",
                                "add 'over', as in 'over: 7'"));
    }
}
