package dev.horde.output.hub;

import dev.horde.output.tables.Column;
import dev.horde.output.tables.RowSink;
import java.time.LocalDate;
import java.util.Map;

/** Writes the rows of a hub's file, with each cell in the type of its column. */
final class HubRowWriter implements HubRows.Visitor {
    private final HubRound round;
    private final RowSink sink;

    HubRowWriter(HubRound round, RowSink sink) {
        this.round = round;
        this.sink = sink;
    }

    @Override
    public void task(RowBlock block, HubSeries series, OutputSteps.Step step, int members) {
        Map<String, String> tasks = block.tasks(series, step);
        sink.setPrefix(prefix -> {
            round.taskColumns().forEach(column -> cell(prefix, column, tasks.getOrDefault(column.name(), "")));
            prefix.text(block.type().name());
        });
    }

    @Override
    public void row(String id, double value, double computed) {
        cell(sink, round.idOfOutputType(), id);
        (round.valueColumn().type() == Column.Type.INTEGER ? sink.integer((int) value) : sink.number(value)).endRow();
    }

    private static void cell(RowSink row, Column column, String text) {
        if (text.isEmpty()) {
            row.notApplicable();
            return;
        }
        switch (column.type()) {
            case TEXT -> row.text(text);
            case INTEGER -> row.integer(Integer.parseInt(text));
            case NUMBER -> row.number(Double.parseDouble(text));
            case DATE -> row.date(LocalDate.parse(text));
        }
    }
}
