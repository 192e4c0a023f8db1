package dev.horde.cli;

import dev.horde.output.json.Json;
import dev.horde.output.json.JsonObject;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.avro.generic.IndexedRecord;
import org.jspecify.annotations.Nullable;

/** Writes an Avro record as one line of JSON, with the field names of its schema. */
final class JsonLines {
    private JsonLines() {}

    static String of(String type, IndexedRecord record) {
        return putFields(new JsonObject().put("type", type), record).text();
    }

    private static Json putFields(JsonObject object, IndexedRecord record) {
        record.getSchema().getFields().forEach(field -> object.put(field.name(), toJson(record.get(field.pos()))));
        return object;
    }

    private static Json toJson(@Nullable Object value) {
        if (value instanceof IndexedRecord record) {
            return putFields(new JsonObject(), record);
        }
        if (value instanceof Map<?, ?> map) {
            JsonObject object = new JsonObject();
            new TreeMap<>(map).forEach((key, item) -> object.put(key.toString(), toJson(item)));
            return object;
        }
        if (value instanceof List<?> list) {
            return Json.array(list, JsonLines::toJson);
        }
        if (value instanceof Double number) {
            return Json.of(number.doubleValue());
        }
        if (value instanceof Number number) {
            return Json.of(number.longValue());
        }
        if (value instanceof Boolean flag) {
            return Json.of(flag.booleanValue());
        }
        return value == null ? Json.NULL : Json.of(value.toString());
    }
}
