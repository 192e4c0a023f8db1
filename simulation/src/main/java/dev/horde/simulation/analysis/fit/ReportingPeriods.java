package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.io.timeseries.TimeSeriesTable;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Works out the period that each observation of a change covers, and says what it had to assume. */
final class ReportingPeriods {
    /** Intervals that differ by less than this fraction count as equal, since times are often rounded. */
    private static final double TOLERANCE = 0.01;

    /** How much longer than all later periods the first may be. Months differ by up to 31 / 28. */
    private static final double MAX_FIRST_PERIOD = 1.11;

    private final FitSettings.Observable observable;
    private final List<TimeSeriesTable.Observation> rows;
    private final boolean fromStarts;
    private final boolean hasEnds;
    private final String name;
    private final DiagnosticCollector diagnostics;
    private final List<String> warnings;

    /** Warnings are added to the given list. */
    ReportingPeriods(
            FitSettings.Observable observable,
            TimeSeriesTable table,
            DiagnosticCollector diagnostics,
            List<String> warnings) {
        this.observable = observable;
        rows = table.column(observable.column());
        fromStarts = table.namesStarts();
        hasEnds = table.namesEnds();
        this.diagnostics = diagnostics;
        this.warnings = warnings;
        name = observable.column().describe();
    }

    /**
     * Returns the observations with their periods.
     *
     * @param start the model's start, if the rows already have their final times
     */
    List<TimeSeriesTable.Observation> assign(OptionalDouble start) {
        List<TimeSeriesTable.Observation> assigned = withPeriods(start);
        assigned.stream()
                .filter(row -> observable.isChange()
                        && row.acrossEmptyCells().stream().anyMatch(gap -> gap > (1 + TOLERANCE) * row.period()))
                .findFirst()
                .ifPresentOrElse(this::reportEmptyCells, () -> warnOfIncludedEmptyCells(assigned));
        return assigned;
    }

    /** Warns if an inferred period reaches back over empty cells, as it does when no two values are adjacent. */
    private void warnOfIncludedEmptyCells(List<TimeSeriesTable.Observation> assigned) {
        if (fromStarts || observable.period().isPresent()) {
            return;
        }
        for (TimeSeriesTable.Observation row : assigned) {
            double step = row.sincePrevious().orElse(row.period());
            if (row.acrossEmptyCells().isPresent() && (1 + TOLERANCE) * step < row.period()) {
                warnings.add(name + " has empty cells between its values, and each value is taken to include them; if"
                        + " they are unknown counts, give 'over: " + NumberText.rounded(step, 6) + "'; if not, give"
                        + " 'over: " + NumberText.rounded(row.period(), 6) + "'");
                return;
            }
        }
    }

    /** This is only a note if the user has said how long each period is. */
    private void reportEmptyCells(TimeSeriesTable.Observation next) {
        String text = name + " has empty cells between its values, and they are taken as unknown counts that the next"
                + " value, such as that in line " + next.cell().span().line() + ", does not include; if it catches up"
                + " on them, remove the empty rows and "
                + (fromStarts ? "give it the start of the first of them" : "give 'over: previous'");
        if (observable.period().isPresent()) {
            diagnostics.note(text);
        } else {
            warnings.add(text + "; if not, give the length of a period, as in 'over: "
                    + NumberText.rounded(next.period(), 6) + "'");
        }
    }

    private List<TimeSeriesTable.Observation> withPeriods(OptionalDouble start) {
        if (!observable.isChange() || observable.period().isPresent()) {
            observable.period().ifPresent(this::warnOfUnusedEnds);
            return withPeriod(observable.period().orElse(0));
        }
        if (fromStarts) {
            if (observable.sincePrevious()) {
                diagnostics.note("'over: previous' is ignored for " + name
                        + ", since the table says when each row's period starts");
            }
            return rows;
        }
        return observable.sincePrevious() ? sincePrevious(start) : inferred();
    }

    private void warnOfUnusedEnds(double over) {
        rows.stream()
                .filter(row -> hasEnds && !isClose(row.period(), over))
                .findFirst()
                .ifPresent(row -> warnings.add("each row of " + name + " counts for " + NumberText.rounded(over, 6)
                        + " from its start, as 'over' says, but the dates in line "
                        + row.cell().span().line()
                        + " cover " + NumberText.rounded(row.period(), 6) + "; to use the end dates, remove 'over'"));
    }

    private List<TimeSeriesTable.Observation> withPeriod(double period) {
        return rows.stream()
                .map(row -> row.at(fromStarts ? row.time() - row.period() + period : row.time(), period))
                .toList();
    }

    /**
     * Gives each row its own week or month, or else the shortest time between values. With the shortest, a missing
     * value does not lengthen the period of the next one.
     */
    private List<TimeSeriesTable.Observation> inferred() {
        boolean ownPeriods = rows.get(0).period() > 0
                && (gaps().findAny().isEmpty()
                        || rows.stream()
                                .anyMatch(row ->
                                        row.sincePrevious().stream().anyMatch(gap -> isClose(gap, row.period()))));
        double shortest = ownPeriods ? 0 : gaps().min().orElseThrow(this::oneObservation);
        List<TimeSeriesTable.Observation> assigned = ownPeriods ? rows : withPeriod(shortest);
        boolean uneven = assigned.stream()
                .skip(1)
                .anyMatch(row -> row.sincePrevious().stream().anyMatch(gap -> !isClose(gap, row.period())));
        if (uneven && (ownPeriods || gaps().anyMatch(gap -> !isClose(gap, shortest)))) {
            warnings.add("the rows of " + name + " are unevenly spaced, but each is taken as the change over "
                    + (ownPeriods ? "its own week or month" : NumberText.rounded(shortest, 6))
                    + ", as if rows were missing; if each counts since the row before, give 'over: previous'");
        }
        return assigned;
    }

    private List<TimeSeriesTable.Observation> sincePrevious(OptionalDouble start) {
        List<TimeSeriesTable.Observation> assigned = new ArrayList<>();
        Set<String> assumptions = new TreeSet<>();
        OptionalDouble longest = later().max();
        for (TimeSeriesTable.Observation row : rows) {
            double sinceStart = row.time() - start.orElse(row.time());
            if (row.sincePrevious().isPresent()) {
                assigned.add(row.at(row.time(), row.sincePrevious().getAsDouble()));
            } else if (row.period() > 0 && longest.isEmpty()) {
                assigned.add(row);
                assumptions.add("is taken to cover its own week or month");
            } else if (sinceStart <= 0 || row.period() > 0) {
                double next = later().findFirst().orElseThrow(this::oneObservation);
                boolean own = row.period() > 0 && next <= MAX_FIRST_PERIOD * row.period();
                assigned.add(own ? row : row.at(row.time(), next));
                assumptions.add("is taken to cover "
                        + (own ? "its own week or month" : NumberText.rounded(next, 6) + ", as the next row does"));
            } else if (sinceStart <= MAX_FIRST_PERIOD * longest.orElse(sinceStart)) {
                assigned.add(row.at(row.time(), sinceStart));
                assumptions.add("counts since the model's start, t = " + NumberText.exact(start.orElseThrow()));
            } else {
                assumptions.add("is left out, since the model starts longer before it than any other row covers");
            }
        }
        assumptions.forEach(assumption -> diagnostics.note("the first row of " + name + " has no row before it, and "
                + assumption + "; to say when its count began, put a row with an empty cell at that time"));
        return assigned;
    }

    private DoubleStream later() {
        return rows.stream().flatMapToDouble(row -> row.sincePrevious().stream());
    }

    private DoubleStream gaps() {
        return IntStream.range(1, rows.size())
                .mapToDouble(i -> rows.get(i).time() - rows.get(i - 1).time())
                .filter(gap -> gap > 0);
    }

    private static boolean isClose(double gap, double period) {
        return Math.abs(gap - period) <= TOLERANCE * period;
    }

    private InvalidInputException oneObservation() {
        return observable
                .column()
                .invalid(
                        "the period of a change cannot be inferred from one observation",
                        "add 'over', as in 'over: 7'");
    }
}
