package dev.horde.output.tables;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** The columns that say which scenario a row belongs to. */
public final class ScenarioColumns {
    /** The column names that the tables themselves use. */
    static final Set<String> RESERVED_NAMES = Set.of(
            "scenario",
            "engine",
            "case",
            "variable",
            "time",
            "metric",
            "members",
            "mean",
            "sd",
            "se",
            "min",
            "max",
            "failed",
            "reason");

    private final Sweep sweep;

    public ScenarioColumns(Sweep sweep) {
        this.sweep = sweep;
    }

    /**
     * Returns the columns that come before a table's own columns. A swept parameter whose name is already in use gets a
     * prefix.
     */
    public List<Column> columns(List<String> own) {
        List<Column> columns = new ArrayList<>(List.of(Column.integer("scenario"), Column.text("engine")));
        if (!sweep.caseNames().isEmpty()) {
            columns.add(Column.text("case"));
        }
        List<String> quantiles = sweep.experiment().quantiles().stream()
                .map(ScenarioColumns::quantile)
                .toList();
        for (String swept : sweep.sweptNames()) {
            String name = swept;
            if (RESERVED_NAMES.contains(name)
                    || (sweep.wants(ResultKind.FIELD.table())
                            && CoordinateColumns.of(sweep.experiment()).header().contains(name))
                    || quantiles.contains(name)
                    || own.contains(name)) {
                do {
                    name = "param_" + name;
                } while (sweep.sweptNames().contains(name) || own.contains(name));
            }
            columns.add(Column.number(name));
        }
        return columns;
    }

    public static String quantile(double probability) {
        return "q" + NumberText.exact(probability);
    }

    public void write(RowSink row, int scenario) {
        row.integer(scenario).text(sweep.engine(scenario));
        String caseName = sweep.caseName(scenario);
        if (caseName != null) {
            row.text(caseName);
        }
        for (double value : sweep.sweptValues(scenario)) {
            row.number(value);
        }
    }
}
