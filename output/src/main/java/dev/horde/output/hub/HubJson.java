package dev.horde.output.hub;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the values of a hub's JSON files, in which {@code "06"} is text and {@code 6} is a number. */
final class HubJson {
    static final String HINT = "give --hub the hub's own hub-config/tasks.json, as the hub publishes it";

    private static final Pattern NUMBER = Pattern.compile("-?[0-9]+(\\.[0-9]+)?([eE][-+]?[0-9]+)?");

    private HubJson() {}

    static Node require(MappingNode object, String key) {
        return object.find(key)
                .orElseThrow(() -> new InvalidInputException(
                        ErrorCode.MISSING_KEY, object.span(), "'" + key + "' is missing", HINT));
    }

    static String text(MappingNode object, String key) {
        return require(object, key).scalar("text").text();
    }

    static List<String> texts(MappingNode object, String key) {
        return scalars(object, key).map(ScalarNode::text).toList();
    }

    static List<MappingNode> objects(MappingNode object, String key) {
        return require(object, key).items().stream()
                .map(item -> item.mapping("an object"))
                .toList();
    }

    /** Reads an object with the lists {@code required} and {@code optional}. */
    static AllowedValues allowed(MappingNode lists) {
        return new AllowedValues(labels(withoutNa(scalars(lists, "required"))), labels(listed(lists)), lists.span());
    }

    /** Returns the required and the optional values as they were written. */
    static Stream<ScalarNode> listed(MappingNode lists) {
        return withoutNa(Stream.concat(scalars(lists, "required"), scalars(lists, "optional")));
    }

    /** The ids of an output type, which version 1 of the schema calls {@code type_id}. */
    static MappingNode idsOf(MappingNode outputType) {
        return outputType.section(outputType.has("type_id") ? "type_id" : "output_type_id");
    }

    static boolean isNumber(ScalarNode value) {
        return !value.span().source().text().startsWith("\"", value.span().from())
                && NUMBER.matcher(value.text()).matches();
    }

    static String label(ScalarNode value) {
        return isNumber(value) ? NumberText.exact(Double.parseDouble(value.text())) : value.text();
    }

    private static Set<String> labels(Stream<ScalarNode> values) {
        return Collections.unmodifiableSet(
                new LinkedHashSet<>(values.map(HubJson::label).toList()));
    }

    private static Stream<ScalarNode> withoutNa(Stream<ScalarNode> values) {
        return values.filter(value -> !value.text().equals("NA"));
    }

    private static Stream<ScalarNode> scalars(MappingNode object, String key) {
        return object.find(key).stream()
                .flatMap(list -> list.items().stream())
                .filter(item -> !item.isEmpty())
                .map(item -> item.scalar("text or a number"));
    }
}
