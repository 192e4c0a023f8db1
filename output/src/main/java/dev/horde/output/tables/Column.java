package dev.horde.output.tables;

import java.util.List;
import java.util.Set;

/** A column of a table, with the type that it has in Parquet. */
public record Column(String name, Type type) {
    public enum Type {
        TEXT,
        INTEGER,
        NUMBER,
        DATE
    }

    public static Column text(String name) {
        return new Column(name, Type.TEXT);
    }

    public static Column integer(String name) {
        return new Column(name, Type.INTEGER);
    }

    public static Column number(String name) {
        return new Column(name, Type.NUMBER);
    }

    public static Column date(String name) {
        return new Column(name, Type.DATE);
    }

    static List<String> names(List<Column> columns) {
        return columns.stream().map(Column::name).toList();
    }

    /** Prepends the prefix to the name until it is unique, and adds the result to {@code taken}. */
    static String uniqueName(String wanted, String prefix, Set<String> taken) {
        String name = wanted;
        while (!taken.add(name)) {
            name = prefix + name;
        }
        return name;
    }
}
