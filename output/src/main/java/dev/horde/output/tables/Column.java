package dev.horde.output.tables;

/** A column of a table, with the type that it has in Parquet. */
public record Column(String name, Type type) {
    public enum Type {
        TEXT,
        INTEGER,
        NUMBER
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
}
