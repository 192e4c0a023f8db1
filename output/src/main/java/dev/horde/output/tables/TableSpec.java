package dev.horde.output.tables;

import dev.horde.simulation.statistics.ScenarioStatistics;
import java.util.ArrayList;
import java.util.List;

/** One of a result's tables: the columns that follow the key, and the rows of each scenario. */
record TableSpec(String file, boolean keyed, List<Column> columns, Rower rower) {
    enum Type {
        TEXT,
        COUNT,
        NUMBER
    }

    record Column(String name, Type type) {}

    interface Rower {
        /** Each row starts with {@code key}. */
        void append(StringBuilder rows, String key, int scenario, ScenarioStatistics statistics);
    }

    /** Builds a header. */
    static final class Columns {
        final List<Column> all = new ArrayList<>();

        Columns texts(String... names) {
            return add(Type.TEXT, List.of(names));
        }

        Columns counts(String... names) {
            return add(Type.COUNT, List.of(names));
        }

        Columns numbers(String... names) {
            return add(Type.NUMBER, List.of(names));
        }

        Columns add(Type type, List<String> names) {
            names.forEach(name -> all.add(new Column(name, type)));
            return this;
        }

        TableSpec in(String file, Rower rower) {
            return new TableSpec(file, true, all, rower);
        }
    }

    List<Column> header(ScenarioColumns key) {
        Columns header = new Columns();
        if (keyed) {
            List<String> names = key.header(columns.stream().map(Column::name).toList());
            int first = names.size() - key.sweptCount();
            header.counts(names.get(0))
                    .add(Type.TEXT, names.subList(1, first))
                    .add(Type.NUMBER, names.subList(first, names.size()));
        }
        header.all.addAll(columns);
        return header.all;
    }
}
