package dev.horde.output.hub;

import dev.horde.output.tables.Column;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The rules of one round of a hub, from the hub's {@code tasks.json}. */
public final class HubRound {
    private final String id;
    private final Optional<String> idColumn;
    private final List<ModelTask> modelTasks;
    private final List<Column> columns;
    private final List<String> derivedColumns;
    private final List<String> formats;

    HubRound(
            String id,
            Optional<String> idColumn,
            List<ModelTask> modelTasks,
            List<Column> columns,
            List<String> derivedColumns,
            List<String> formats) {
        this.id = id;
        this.idColumn = idColumn;
        this.modelTasks = modelTasks;
        this.columns = columns;
        this.derivedColumns = derivedColumns;
        this.formats = formats;
    }

    /** Reads the round with this id, which may be null if the hub has only one round. */
    public static HubRound read(Path tasksFile, @Nullable String id) {
        return new HubConfigReader(tasksFile).round(id);
    }

    /** The round's id, with which the names of its files start. In most hubs it is the reference date. */
    public String id() {
        return id;
    }

    /** The task column that holds the round's id. */
    Optional<String> idColumn() {
        return idColumn;
    }

    List<ModelTask> modelTasks() {
        return modelTasks;
    }

    /** All columns of a file: the task columns, and then {@code output_type}, {@code output_type_id} and {@code value}. */
    List<Column> columns() {
        return columns;
    }

    List<Column> taskColumns() {
        return columns.subList(0, columns.size() - 3);
    }

    List<String> taskColumnNames() {
        return taskColumns().stream().map(Column::name).toList();
    }

    Column idOfOutputType() {
        return columns.get(columns.size() - 2);
    }

    Column valueColumn() {
        return columns.get(columns.size() - 1);
    }

    /** Whether a column's values follow from those of others, so that none of them is required by itself. */
    boolean isDerived(String column) {
        return derivedColumns.contains(column);
    }

    /** The file formats that the hub takes. There are none if it does not say. */
    List<String> formats() {
        return formats;
    }
}
