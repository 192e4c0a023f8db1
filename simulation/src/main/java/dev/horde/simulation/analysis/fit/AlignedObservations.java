package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.ObservationModel;
import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.timeseries.DateParser;
import dev.horde.simulation.io.timeseries.TimeSeriesTable;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;

/**
 * The observations of a fit, aligned with the model's time axis.
 *
 * @param dateOfZero the date of time 0, if the observations have dates
 * @param warnings what suggests that the observations were not lined up as they were meant
 */
record AlignedObservations(List<Column> columns, Optional<LocalDate> dateOfZero, List<String> warnings) {
    /** The relative error of a time that has been converted from a date and shifted. */
    private static final double ROUND_OFF = 1e-12;

    /** One observed column. The period of a reading is the time over which its change is observed, or else 0. */
    record Column(FitSettings.Observable observable, List<TimeSeriesTable.Observation> readings) {
        String name() {
            return observable.column().text();
        }

        boolean hasOnePeriod() {
            return readings.stream()
                            .map(reading -> NumberText.round(reading.period(), 9))
                            .distinct()
                            .count()
                    == 1;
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
        TimeSeriesTable table = new TimeSeriesTable(
                source,
                settings.observables.stream()
                        .map(FitSettings.Observable::column)
                        .toList(),
                settings.where,
                settings.timeOptions.withOrder(order),
                settings.observables.stream().anyMatch(FitSettings.Observable::isChange)
                        ? TimeSeriesTable.Placement.END
                        : TimeSeriesTable.Placement.START,
                diagnostics);
        List<String> warnings = new ArrayList<>(table.warnings());
        DiagnosticCollector assumptions = new DiagnosticCollector();
        List<Column> unshifted = new ArrayList<>();
        for (FitSettings.Observable observable : settings.observables) {
            List<TimeSeriesTable.Observation> rows = table.column(observable.column());
            if (rows.isEmpty()) {
                throw observable.column().invalid("this column has no values in " + source.name(), "leave it out");
            }
            if (!table.hasSeveralSeries()
                    && rows.stream()
                                    .map(TimeSeriesTable.Observation::time)
                                    .distinct()
                                    .count()
                            < rows.size()) {
                assumptions.note(observable.column().describe()
                        + " has several values at one time; each counts as an observation");
            }
            unshifted.add(new Column(
                    observable,
                    new ReportingPeriods(observable, table, assumptions, warnings)
                            .assign(table.isAnchored() ? OptionalDouble.of(start) : OptionalDouble.empty())));
        }
        double earliest = earliest(unshifted);
        double shift = table.isAnchored() ? 0 : start - earliest;
        diagnostics.note(table.describeTimes(shift));
        if (!table.isAnchored()) {
            boolean startsWithChange = readings(unshifted).allMatch(row -> row.time() > earliest);
            table.dateAt(earliest)
                    .ifPresent(date -> diagnostics.note((startsWithChange
                                    ? "the first row counts a change, so the start of its period, "
                                    : "the first date, ")
                            + date + ", is taken as t = " + NumberText.exact(start)
                            + "; set 'time_zero' under 'fit' to change this"));
        }
        assumptions.notes().forEach(diagnostics::note);
        List<Column> columns = unshifted.stream()
                .map(column -> shifted(column, shift, settings, diagnostics))
                .toList();
        diagnostics.throwIfAny();
        columns.stream()
                .filter(column -> column.observable.isChange())
                .forEach(column -> diagnostics.note(describeFirstPeriod(column, table, shift)));
        if (table.namesStarts()
                && table.isAnchored()
                && columns.stream().anyMatch(column -> startsOnePeriodLate(column, start))) {
            warnings.add(
                    "each row counts from its date, so the model runs for one whole period before the first row; if"
                            + " 'time_zero' was set earlier only to make room for that row, remove it");
        }
        outsideTheRun(columns, settings, table.dateAt(0).isPresent()).ifPresent(warnings::add);
        AlignedObservations aligned = new AlignedObservations(columns, table.dateAt(-shift), List.copyOf(warnings));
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

    private static boolean startsOnePeriodLate(Column column, double start) {
        TimeSeriesTable.Observation first = column.readings.get(0);
        return first.period() > 0 && Math.abs(first.time() - 2 * first.period() - start) <= ROUND_OFF;
    }

    private static String describeFirstPeriod(Column column, TimeSeriesTable table, double shift) {
        TimeSeriesTable.Observation first = column.readings.get(0);
        DoubleFunction<String> at = time -> "t = " + NumberText.rounded(Math.abs(time) <= ROUND_OFF ? 0 : time, 8)
                + table.dateAt(time - shift).map(date -> " (" + date + ")").orElse("");
        return "the first value of " + column.observable.column().describe() + " that is fitted is the change from "
                + at.apply(first.time() - first.period()) + " to " + at.apply(first.time());
    }

    int size() {
        return columns.stream().mapToInt(column -> column.readings.size()).sum();
    }

    private static Stream<TimeSeriesTable.Observation> readings(List<Column> columns) {
        return columns.stream().flatMap(column -> column.readings.stream());
    }

    /** Returns the first time that any reading depends on. */
    private static double earliest(List<Column> columns) {
        return readings(columns)
                .mapToDouble(row -> row.time() - row.period())
                .min()
                .orElseThrow();
    }

    /** Moves a column to the model's times, and checks its readings there. */
    private static Column shifted(Column column, double shift, FitSettings settings, DiagnosticCollector diagnostics) {
        double start = settings.sweep.experiment().times().start();
        List<TimeSeriesTable.Observation> kept = new ArrayList<>();
        List<TimeSeriesTable.Observation> early = new ArrayList<>();
        for (TimeSeriesTable.Observation row : column.readings) {
            double time = shift + row.time();
            double from = time - row.period();
            if (settings.method.needsCounts() && row.value() < 0) {
                diagnostics.add(
                        ErrorCode.TABLE,
                        row.cell().span(),
                        "a count cannot be negative",
                        "leave the cell empty, or use 'method: least-squares'");
            }
            if (from >= start - ROUND_OFF * Math.max(Math.abs(time), row.period())) {
                kept.add(row.at(time, row.period()));
            } else if (time >= start && settings.timeOptions.zero().isEmpty()) {
                // Numbers are the model's own times, to which its events refer, so they cannot be moved to make room.
                early.add(row);
            } else {
                diagnostics.add(
                        ErrorCode.TABLE,
                        row.cell().span(),
                        "this is observed " + (row.period() > 0 ? "from" : "at") + " t = " + NumberText.rounded(from, 6)
                                + ", before the model starts",
                        "give an earlier 'time_zero' under 'fit', or an earlier 'start' under 'time'");
            }
        }
        if (!early.isEmpty()) {
            String from = NumberText.rounded(early.get(0).time() - early.get(0).period(), 8);
            String cause = "the first row of " + column.observable.column().describe() + " counts from t = " + from
                    + ", before the model starts";
            String hint = "to use it, write 'start: " + from + "' under 'time'";
            if (kept.isEmpty()) {
                diagnostics.add(ErrorCode.TABLE, early.get(0).cell().span(), cause, hint);
            }
            diagnostics.note(cause + ", so it is left out"
                    + (early.size() > 1 ? ", with " + (early.size() - 1) + " more that do so" : "") + "; " + hint);
        }
        return new Column(column.observable, kept);
    }

    /** Returns a warning if the data begin after the sweep's run ends, or last more than twice as long as it. */
    private static Optional<String> outsideTheRun(List<Column> columns, FitSettings settings, boolean hasDates) {
        double start = settings.sweep.experiment().times().start();
        double end = settings.sweep.experiment().times().end();
        double first = readings(columns)
                .mapToDouble(TimeSeriesTable.Observation::time)
                .min()
                .orElseThrow();
        double last = readings(columns)
                .mapToDouble(TimeSeriesTable.Observation::time)
                .max()
                .orElseThrow();
        String run = " the run ends at t = " + NumberText.exact(end) + ", so the fit runs the model from t = "
                + NumberText.exact(start) + " to " + NumberText.rounded(last, 8) + "; ";
        if (first > end) {
            double earliest = earliest(columns);
            return Optional.of("the data begin at t = " + NumberText.rounded(first, 8) + ", after" + run
                    + (hasDates || settings.timeOptions.zero().isPresent()
                            ? "check 'time_zero' and 'unit' under 'fit'"
                            : "if the model starts with the data, write 'time_zero: "
                                    + NumberText.rounded(earliest - start, 8) + "' under 'fit'")
                    + ", or else change 'start' and 'end' under 'time'");
        }
        return last - end > end - start
                ? Optional.of("the data go on long after" + run
                        + (hasDates ? "check 'unit' under 'fit'" : "check that both have the same unit of time")
                        + ", or give a later 'end' under 'time'")
                : Optional.empty();
    }
}
