package dev.horde.output.json;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A JSON object, whose fields are written in the order in which they were put. */
public final class JsonObject implements Json {
    private final Map<String, Json> fields = new LinkedHashMap<>();

    public JsonObject put(String name, Json value) {
        fields.put(name, value);
        return this;
    }

    public JsonObject put(String name, @Nullable String text) {
        return put(name, Json.of(text));
    }

    public JsonObject put(String name, long number) {
        return put(name, Json.of(number));
    }

    public JsonObject put(String name, double number) {
        return put(name, Json.of(number));
    }

    public JsonObject put(String name, boolean value) {
        return put(name, Json.of(value));
    }

    public JsonObject put(String name, double[] numbers) {
        return put(name, Json.of(numbers));
    }

    @Override
    public void writeTo(JsonGenerator out) throws IOException {
        out.writeStartObject();
        for (Map.Entry<String, Json> field : fields.entrySet()) {
            out.writeFieldName(field.getKey());
            field.getValue().writeTo(out);
        }
        out.writeEndObject();
    }
}
