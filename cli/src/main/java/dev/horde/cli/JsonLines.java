package dev.horde.cli;

import dev.horde.output.report.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.avro.generic.IndexedRecord;
import org.jspecify.annotations.Nullable;

/** A record as one line of JSON, with the field names of its schema. */
final class JsonLines {
    private JsonLines() {}

    static String of(String type, IndexedRecord record) {
        Map<String, @Nullable Object> line = new LinkedHashMap<>(Map.of("type", type));
        line.putAll(fields(record));
        return Json.of(line);
    }

    private static Map<String, @Nullable Object> fields(IndexedRecord record) {
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        record.getSchema().getFields().forEach(field -> fields.put(field.name(), plain(record.get(field.pos()))));
        return fields;
    }

    private static @Nullable Object plain(@Nullable Object value) {
        return value instanceof IndexedRecord record
                ? fields(record)
                : value instanceof Map<?, ?> map
                        ? new TreeMap<>(map)
                        : value instanceof List<?> list
                                ? list.stream().map(JsonLines::plain).toList()
                                : value;
    }
}
