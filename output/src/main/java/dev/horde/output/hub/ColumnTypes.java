package dev.horde.output.hub;

import dev.horde.output.tables.Column;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SweepCalendar;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The types of a hub's columns. All files of a hub are one data set, so a column's type is the simplest that holds its
 * values in every round.
 */
final class ColumnTypes {
    private final MappingNode config;
    private final List<MappingNode> modelTasks;

    ColumnTypes(MappingNode config) {
        this.config = config;
        modelTasks = HubJson.objects(config, "rounds").stream()
                .flatMap(round -> HubJson.objects(round, "model_tasks").stream())
                .toList();
    }

    /** Returns the columns of a file for the round that has these model tasks. */
    List<Column> columnsOf(List<MappingNode> roundTasks) {
        List<Column> columns = new ArrayList<>();
        roundTasks.stream()
                .flatMap(task -> task.section("task_ids").keys().stream())
                .distinct()
                .forEach(name -> columns.add(new Column(name, taskType(name))));
        columns.add(Column.text("output_type"));
        columns.add(new Column("output_type_id", idType()));
        boolean hasOnlyIntegers = outputTypes()
                .allMatch(type -> HubJson.texts(type.section("value"), "type").contains("integer"));
        columns.add(hasOnlyIntegers ? Column.integer("value") : Column.number("value"));
        return List.copyOf(columns);
    }

    private Column.Type taskType(String name) {
        List<ScalarNode> values = modelTasks.stream()
                .flatMap(task -> HubJson.listed(task.section("task_ids").section(name)))
                .toList();
        return !values.isEmpty()
                        && values.stream()
                                .allMatch(value -> SweepCalendar.isoDate(value).isPresent())
                ? Column.Type.DATE
                : simplest(values);
    }

    private Column.Type idType() {
        String declared =
                config.has("output_type_id_datatype") ? HubJson.text(config, "output_type_id_datatype") : "auto";
        return switch (declared) {
            case "auto" -> inferredIdType();
            case "double" -> Column.Type.NUMBER;
            case "integer" -> Column.Type.INTEGER;
            case "Date" -> Column.Type.DATE;
            case "character" -> Column.Type.TEXT;
            default ->
                throw HubJson.require(config, "output_type_id_datatype")
                        .invalid(
                                "Horde cannot write ids of the type '" + declared + "'",
                                "it writes character, double, integer and Date");
        };
    }

    private Column.Type inferredIdType() {
        List<String> ofSamples = outputTypes()
                .flatMap(type -> HubJson.texts(type.section("output_type_id_params"), "type").stream())
                .toList();
        List<ScalarNode> ids = outputTypes()
                .flatMap(type -> HubJson.listed(HubJson.idsOf(type)))
                .toList();
        if (ofSamples.contains("character")) {
            return Column.Type.TEXT;
        }
        return ids.isEmpty() && !ofSamples.isEmpty() ? Column.Type.INTEGER : simplest(ids);
    }

    private Stream<MappingNode> outputTypes() {
        return modelTasks.stream()
                .flatMap(task -> task.section("output_type").entries().stream())
                .map(type -> type.value().mapping("an object"));
    }

    private static Column.Type simplest(List<ScalarNode> values) {
        if (values.isEmpty() || !values.stream().allMatch(HubJson::isNumber)) {
            return Column.Type.TEXT;
        }
        return values.stream().allMatch(value -> value.text().matches("-?[0-9]{1,9}"))
                ? Column.Type.INTEGER
                : Column.Type.NUMBER;
    }
}
