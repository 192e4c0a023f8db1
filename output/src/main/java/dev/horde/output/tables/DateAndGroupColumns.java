package dev.horde.output.tables;

import dev.horde.output.variables.Variable;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.experiment.ResultTable;
import dev.horde.simulation.io.SweepCalendar;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The last columns of a table: the date of the row's time, if the sweep has a calendar, and then the group of the row's
 * variable in each stratum that the table's variables use.
 */
final class DateAndGroupColumns {
    static final DateAndGroupColumns NONE = new DateAndGroupColumns(Optional.empty(), List.of(), List.of());

    private static final String DATE = "date";

    private final Optional<SweepCalendar> calendar;
    private final List<String> strata;
    private final Map<String, Variable> overTime;
    private final Map<String, Variable> metrics;

    /** The variables over time and the metrics are kept apart, because one of each may have the same name. */
    DateAndGroupColumns(Optional<SweepCalendar> calendar, List<Variable> overTime, List<Variable> metrics) {
        this.calendar = calendar;
        this.overTime = indexedByName(overTime);
        this.metrics = indexedByName(metrics);
        strata = Stream.concat(overTime.stream(), metrics.stream())
                .flatMap(variable -> variable.strata().stream())
                .distinct()
                .toList();
    }

    /** Returns the columns of the table that has a row for each value of this kind. */
    static DateAndGroupColumns of(Experiment experiment, ResultKind kind) {
        Optional<SweepCalendar> calendar = experiment
                .times()
                .calendar()
                .filter(unused -> kind.table().labels().contains(ResultTable.Label.TIME));
        if (kind == ResultKind.FIELD) {
            IntStream compartments =
                    experiment.fields().orElseThrow().compartments().stream().mapToInt(Integer::intValue);
            return new DateAndGroupColumns(calendar, Variable.compartments(experiment, compartments), List.of());
        }
        return new DateAndGroupColumns(
                calendar,
                kind == ResultKind.METRIC ? List.of() : Variable.outputs(experiment),
                kind == ResultKind.SERIES ? List.of() : Variable.metrics(experiment));
    }

    private static Map<String, Variable> indexedByName(List<Variable> variables) {
        return variables.stream()
                .filter(variable -> !variable.strata().isEmpty())
                .collect(Collectors.toMap(Variable::name, variable -> variable, (first, repeated) -> first));
    }

    /** Returns the columns that follow those with these names. Where a name is in use, the new column gets a prefix. */
    List<Column> after(List<String> earlier) {
        Set<String> taken = new HashSet<>(earlier);
        List<Column> columns = new ArrayList<>();
        calendar.ifPresent(unused -> columns.add(Column.date(Column.uniqueName(DATE, "calendar_", taken))));
        taken.add(DATE);
        taken.addAll(ScenarioColumns.RESERVED_NAMES);
        strata.forEach(stratum -> columns.add(Column.text(Column.uniqueName(stratum, "stratum_", taken))));
        return columns;
    }

    /** Writes the cells and ends the row. The time is NaN in the row of a metric. */
    void endRow(RowSink row, String name, double time) {
        boolean isMetric = Double.isNaN(time);
        if (calendar.isPresent()) {
            if (isMetric) {
                row.text("");
            } else {
                row.date(calendar.get().dateAt(time));
            }
        }
        Variable variable = (isMetric ? metrics : overTime).get(name);
        for (String stratum : strata) {
            int index = variable == null ? -1 : variable.strata().indexOf(stratum);
            row.text(variable == null || index < 0 ? "" : variable.groups().get(index));
        }
        row.endRow();
    }
}
