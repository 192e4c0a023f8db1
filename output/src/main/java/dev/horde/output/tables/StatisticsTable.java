package dev.horde.output.tables;

import dev.horde.simulation.experiment.ResultBlock;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.experiment.ResultTable;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.List;

/**
 * Builds the table that some kinds of result share, from the descriptions of those kinds. It has a row for each value.
 */
final class StatisticsTable {
    private final Sweep sweep;
    private final ResultTable table;
    private final List<ResultKind> kinds;
    private final CoordinateColumns coordinates;
    private final DateAndGroupColumns dateAndGroups;

    /** The kinds must share one table. */
    StatisticsTable(Sweep sweep, List<ResultKind> kinds) {
        this.sweep = sweep;
        this.kinds = kinds;
        table = kinds.get(0).table();
        coordinates = CoordinateColumns.of(sweep.experiment());
        dateAndGroups = DateAndGroupColumns.of(sweep.experiment(), kinds.get(0));
    }

    TableSpec spec() {
        return TableSpec.byScenario(sweep, table.name(), columns(), dateAndGroups, this::writeScenario);
    }

    private List<Column> columns() {
        List<Column> columns = new ArrayList<>();
        for (ResultTable.Label label : table.labels()) {
            columns.addAll(
                    switch (label) {
                        case VARIABLE -> List.of(Column.text("variable"));
                        case METRIC -> List.of(Column.text("metric"));
                        case TIME -> List.of(Column.number("time"));
                        case FACTOR -> List.of(Column.text("factor"));
                        case PLACE ->
                            coordinates.header().stream().map(Column::number).toList();
                    });
        }
        for (ResultKind kind : kinds) {
            for (ResultTable.Column column : kind.columns()) {
                columns.add(
                        column.statistic() == ResultTable.Statistic.COUNT
                                ? Column.integer(column.heading())
                                : Column.number(column.heading()));
            }
            quantiles(kind).forEach(probability -> columns.add(Column.number(ScenarioColumns.quantile(probability))));
        }
        return columns;
    }

    private List<Double> quantiles(ResultKind kind) {
        return kind.storage() == ResultKind.Storage.WITH_QUANTILES
                ? sweep.experiment().quantiles()
                : List.of();
    }

    private void writeScenario(RowSink rows, int scenario, ScenarioStatistics statistics) {
        if (!sweep.reports(scenario, kinds.get(0))) {
            return;
        }
        List<List<ResultBlock>> byKind =
                kinds.stream().map(sweep.layout(scenario)::blocks).toList();
        for (int b = 0; b < byKind.get(0).size(); b++) {
            ResultBlock block = byKind.get(0).get(b);
            for (int position = 0; position < block.length(); position++) {
                writeLabels(rows, block, position);
                for (List<ResultBlock> blocks : byKind) {
                    writeStatistics(rows, blocks.get(b), position, statistics);
                }
                dateAndGroups.endRow(rows, block.name(), block.time(position));
            }
        }
    }

    private void writeLabels(RowSink row, ResultBlock block, int position) {
        for (ResultTable.Label label : table.labels()) {
            switch (label) {
                case VARIABLE, METRIC -> row.text(block.name());
                case TIME -> row.number(block.time(position));
                case FACTOR -> row.text(block.factor());
                case PLACE ->
                    coordinates.writeCentre(
                            row, sweep.experiment().fields().orElseThrow().bins(), position);
            }
        }
    }

    private void writeStatistics(RowSink row, ResultBlock block, int position, ScenarioStatistics statistics) {
        int index = block.index(position);
        for (ResultTable.Column column : block.kind().columns()) {
            if (column.statistic() == ResultTable.Statistic.COUNT) {
                row.integer(statistics.count(index));
            } else {
                row.number(statistics.get(index, column.statistic()));
            }
        }
        for (int q = 0; q < quantiles(block.kind()).size(); q++) {
            row.number(statistics.quantile(index, q));
        }
    }
}
