package dev.horde.output.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import dev.horde.simulation.diagnostics.NumberText;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A JSON value. JSON has only finite numbers, so NaN is written as null, and infinity as the text "inf" or "-inf". */
@FunctionalInterface
public interface Json {
    Json NULL = JsonGenerator::writeNull;

    void writeTo(JsonGenerator out) throws IOException;

    static Json of(@Nullable String text) {
        return out -> out.writeString(text);
    }

    static Json of(long number) {
        return out -> out.writeNumber(number);
    }

    static Json of(boolean value) {
        return out -> out.writeBoolean(value);
    }

    static Json of(double number) {
        return Double.isFinite(number)
                ? out -> out.writeNumber(number)
                : of(Double.isNaN(number) ? null : NumberText.exact(number));
    }

    /** An array in which each number has its shortest text, since such arrays are most of a report. */
    static Json of(double[] numbers) {
        return out -> {
            out.writeStartArray();
            for (double number : numbers) {
                if (Double.isFinite(number)) {
                    out.writeNumber(NumberText.exact(number));
                } else {
                    of(number).writeTo(out);
                }
            }
            out.writeEndArray();
        };
    }

    static <T> Json array(Collection<T> items, Function<T, Json> convert) {
        return out -> {
            out.writeStartArray();
            for (T item : items) {
                convert.apply(item).writeTo(out);
            }
            out.writeEndArray();
        };
    }

    static Json strings(Collection<String> texts) {
        return array(texts, Json::of);
    }

    /** An array of arrays of arrays of numbers. */
    static Json matrices(List<List<double[]>> matrices) {
        return array(matrices, rows -> array(rows, Json::of));
    }

    /** The text on one line. Each {@code <} is escaped, so that the text is safe inside a page's script element. */
    default String text() {
        StringWriter text = new StringWriter();
        JsonFactory factory = JsonFactory.builder()
                .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
                .build();
        try (JsonGenerator out = factory.createGenerator(text)) {
            writeTo(out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString().replace("<", "\\u003c");
    }
}
