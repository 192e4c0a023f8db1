package dev.horde.simulation.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.sweep.Sweep;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The result of an analysis, with lookup of its tables' columns by name. */
public record AnalysisFixture(Sweep sweep, AnalysisResult result) {
    /**
     * Returns a column's numbers from the rows that meet every condition. A condition is {@code name=text}, where the
     * name is a column, a swept parameter or {@code case}.
     */
    public double[] numbers(String table, String column, String... where) {
        return rows(table, where)
                .mapToDouble(row -> Double.parseDouble(row.get(column)))
                .toArray();
    }

    public double number(String table, String column, String... where) {
        double[] numbers = numbers(table, column, where);
        assertThat(numbers).hasSize(1);
        return numbers[0];
    }

    public List<String> texts(String table, String column) {
        return rows(table).map(row -> row.get(column)).toList();
    }

    private Stream<Map<String, String>> rows(String name, String... where) {
        AnalysisTable table = result.tables().stream()
                .filter(candidate -> candidate.file().equals(name + ".csv"))
                .findFirst()
                .orElseThrow();
        return table.rows().stream()
                .map(row -> cellsByName(table, row))
                .filter(cells -> Stream.of(where)
                        .map(condition -> condition.split("=", 2))
                        .allMatch(condition -> condition[1].equals(cells.get(condition[0]))));
    }

    private Map<String, String> cellsByName(AnalysisTable table, AnalysisTable.Row row) {
        Map<String, String> cells = new HashMap<>();
        row.scenario().ifPresent(scenario -> {
            cells.put("case", sweep.caseName(scenario));
            double[] values = sweep.sweptValues(scenario);
            for (int i = 0; i < values.length; i++) {
                cells.put(sweep.sweptNames().get(i), NumberText.exact(values[i]));
            }
        });
        for (int i = 0; i < row.cells().size(); i++) {
            AnalysisTable.Cell cell = row.cells().get(i);
            cells.put(table.header().get(i), cell.text() == null ? NumberText.exact(cell.number()) : cell.text());
        }
        return cells;
    }
}
