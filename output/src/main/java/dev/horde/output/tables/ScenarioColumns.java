package dev.horde.output.tables;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The columns that say which scenario a row belongs to. */
public final class ScenarioColumns {
    /** The names that the tables use for themselves. */
    private static final Pattern TAKEN =
            Pattern.compile("scenario|engine|case|variable|time|metric|members|mean|sd|se|min|max|failed|reason");

    private final Sweep sweep;

    public ScenarioColumns(Sweep sweep) {
        this.sweep = sweep;
    }

    int sweptCount() {
        return sweep.sweptNames().size();
    }

    /** In front of a table's own columns. */
    public List<String> header(List<String> own) {
        List<String> names = new ArrayList<>(
                sweep.caseNames().isEmpty() ? List.of("scenario", "engine") : List.of("scenario", "engine", "case"));
        List<String> quantiles = sweep.experiment().quantiles().stream()
                .map(ScenarioColumns::quantile)
                .toList();
        for (String swept : sweep.sweptNames()) {
            String name = swept;
            if (TAKEN.matcher(name).matches()
                    || (sweep.hasFields()
                            && CoordinateColumns.of(sweep.experiment()).header().contains(name))
                    || quantiles.contains(name)
                    || own.contains(name)) {
                do {
                    name = "param_" + name;
                } while (sweep.sweptNames().contains(name) || own.contains(name));
            }
            names.add(name);
        }
        return names;
    }

    public static String quantile(double probability) {
        return "q" + NumberText.exact(probability);
    }

    /** The cells, each followed by a comma. */
    public String cells(int scenario) {
        StringBuilder cells = new StringBuilder()
                .append(scenario)
                .append(',')
                .append(sweep.engine(scenario))
                .append(',');
        String caseName = sweep.caseName(scenario);
        if (caseName != null) {
            cells.append(CsvEscaping.text(caseName)).append(',');
        }
        for (double value : sweep.sweptValues(scenario)) {
            cells.append(NumberText.exact(value)).append(',');
        }
        return cells.toString();
    }

    /** For people: "ssa, rho = 202". */
    public String describe(int scenario) {
        List<String> parts = new ArrayList<>();
        if (sweep.engines().size() > 1) {
            parts.add(sweep.engine(scenario));
        }
        Stream.ofNullable(sweep.caseName(scenario)).forEach(parts::add);
        double[] values = sweep.sweptValues(scenario);
        List<String> names = sweep.sweptNames();
        IntStream.range(0, values.length)
                .forEach(i -> parts.add(names.get(i) + " = " + NumberText.rounded(values[i], 4)));
        return parts.isEmpty() ? sweep.engine(scenario) : String.join(", ", parts);
    }
}
