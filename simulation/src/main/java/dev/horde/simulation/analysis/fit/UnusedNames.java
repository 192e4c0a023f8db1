package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Chooses names that can be added to a sweep. It avoids every word that the sweep uses, and not just those that it
 * declares, because a new name would hide a built-in one such as {@code pi}, or repeat that of a column in a table.
 */
final class UnusedNames {
    private static final String NAME_PART = "\\p{L}\\p{M}\\d_₀-₉";
    private static final Pattern NAME = Pattern.compile("[\\p{L}_][" + NAME_PART + "]*");

    private final Set<String> used =
            new HashSet<>(List.of("t", "and", "or", "not", "in", "pi", "inf", "true", "false"));

    UnusedNames(MappingNode sweep) {
        sweep.without(List.of("name", "fit")).entries().forEach(entry -> avoidWordsOf(entry.value()));
    }

    void avoidWordsOf(Node node) {
        if (node instanceof ScalarNode scalar) {
            NAME.matcher(scalar.text()).results().forEach(word -> used.add(word.group()));
        } else if (node instanceof MappingNode mapping) {
            for (MappingNode.Entry entry : mapping.entries()) {
                avoidWordsOf(entry.key());
                avoidWordsOf(entry.value());
            }
        } else {
            node.items().forEach(this::avoidWordsOf);
        }
    }

    /** Returns a valid name that is like the text, with the qualifier and then a number added if it is in use. */
    String take(String text, String qualifier) {
        String stem = NAME.matcher(text).matches()
                ? text
                : text.replaceAll("[^" + NAME_PART + "]+", "_").replaceAll("^_|_$", "");
        if (!NAME.matcher(stem).matches()) {
            stem = stem.isEmpty() ? qualifier : qualifier + "_" + stem;
        }
        String name = stem;
        for (int attempt = 1; !used.add(name); attempt++) {
            name = stem + "_" + qualifier + (attempt == 1 ? "" : "_" + attempt);
        }
        return name;
    }
}
