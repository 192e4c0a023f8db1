package dev.horde.output.hub;

import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.language.NumberReader;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Reads one entry of a round's {@code model_tasks}. */
final class ModelTaskReader {
    private ModelTaskReader() {}

    static ModelTask read(MappingNode task) {
        Map<String, AllowedValues> columns = new LinkedHashMap<>();
        for (MappingNode.Entry column :
                HubJson.require(task, "task_ids").mapping("an object").entries()) {
            AllowedValues values = HubJson.allowed(column.value().mapping("an object"));
            if (!values.all().isEmpty()) {
                columns.put(column.name(), values);
            }
        }
        return new ModelTask(
                Collections.unmodifiableMap(columns),
                HubJson.require(task, "output_type").mapping("an object").entries().stream()
                        .map(ModelTaskReader::readOutputType)
                        .toList(),
                HubJson.objects(task, "target_metadata").stream()
                        .map(ModelTaskReader::readTarget)
                        .toList());
    }

    private static ModelTask.Target readTarget(MappingNode metadata) {
        Map<String, String> keys = new LinkedHashMap<>();
        for (MappingNode.Entry key : metadata.section("target_keys").entries()) {
            // Some hubs wrap a key's value in a list.
            Node value = key.value().items().size() == 1 ? key.value().items().get(0) : key.value();
            keys.put(key.name(), HubJson.label(value.scalar("one value")));
        }
        return new ModelTask.Target(
                HubJson.text(metadata, "target_id"),
                Collections.unmodifiableMap(keys),
                metadata.has("time_unit") ? HubJson.text(metadata, "time_unit") : "");
    }

    private static OutputType readOutputType(MappingNode.Entry entry) {
        MappingNode type = entry.value().mapping("an object");
        MappingNode ids = HubJson.idsOf(type);
        MappingNode parameters = type.section("output_type_id_params");
        if (entry.name().equals(OutputType.QUANTILE)) {
            HubJson.listed(ids)
                    .filter(level -> !level.text().matches("[0-9]+(\\.[0-9]+)?([eE]-?[0-9]+)?")
                            || Double.parseDouble(level.text()) > 1)
                    .findFirst()
                    .ifPresent(level -> {
                        throw level.invalid(level.describe() + " is not a quantile level from 0 to 1", HubJson.HINT);
                    });
        }
        // Before version 4, a type is required if one of its ids is, and samples say so among their parameters.
        boolean isRequired = type.find("is_required")
                .or(() -> parameters.find("is_required"))
                .map(flag -> flag.scalar("true or false").asBoolean())
                .orElseGet(() -> ids.find("required")
                        .filter(list -> !list.items().isEmpty())
                        .isPresent());
        AllowedValues allowed = HubJson.allowed(ids);
        return new OutputType(
                entry.name(),
                isRequired,
                allowed,
                readValueRule(type.section("value")),
                entry.name().equals(OutputType.SAMPLE)
                        ? Optional.of(readSamples(parameters, allowed))
                        : Optional.empty(),
                entry.key().span());
    }

    /** The hubverse's integers have 32 bits. */
    private static OutputType.ValueRule readValueRule(MappingNode value) {
        boolean isInteger = HubJson.text(value, "type").equals("integer");
        double largest = isInteger ? Integer.MAX_VALUE : Double.MAX_VALUE;
        return new OutputType.ValueRule(
                isInteger,
                Math.max(
                        -largest,
                        value.find("minimum").map(NumberReader::number).orElse(-largest)),
                Math.min(
                        largest, value.find("maximum").map(NumberReader::number).orElse(largest)));
    }

    /** Before version 3, a hub lists the ids of samples in place of their number. */
    private static OutputType.Samples readSamples(MappingNode parameters, AllowedValues ids) {
        return new OutputType.Samples(
                count(
                        parameters,
                        "min_samples_per_task",
                        Math.max(1, ids.required().size())),
                count(
                        parameters,
                        "max_samples_per_task",
                        ids.all().isEmpty() ? Integer.MAX_VALUE : ids.all().size()),
                count(parameters, "max_length", Integer.MAX_VALUE),
                parameters.find("compound_taskid_set").map(set -> HubJson.texts(parameters, "compound_taskid_set")));
    }

    private static int count(MappingNode parameters, String key, int otherwise) {
        return parameters
                .find(key)
                .map(node -> NumberReader.count(node, key, Integer.MAX_VALUE))
                .orElse(otherwise);
    }
}
