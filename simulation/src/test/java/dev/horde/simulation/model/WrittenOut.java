package dev.horde.simulation.model;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Writes an indexed entry out for each group by replacing text, as a modeller would by hand. It shares no code with the
 * reader. Groups are numbered from 1, and {@code S[2, 3]} becomes {@code S_2_3}.
 */
record WrittenOut(Map<String, Integer> strata) {
    private static final Pattern SUM = Pattern.compile("sum\\((\\w+) in (\\w+), ");
    private static final Pattern REFERENCE = Pattern.compile("(\\w+)\\[([^]]*)]");
    private static final String BEYOND = "beyond";

    private record Position(int group, int size) {}

    /** Returns the entries of {@code key: value}, without the flows that have a side beyond the end of a stratum. */
    Map<String, String> entries(String key, String value) {
        Matcher indexed = REFERENCE.matcher(key);
        Map<String, String> entries = new LinkedHashMap<>();
        if (indexed.matches()) {
            addEntries(indexed.group(1), List.of(indexed.group(2).split(", ")), value, Map.of(), entries);
        } else {
            addEntries(key, List.of(), value, Map.of(), entries);
        }
        return entries;
    }

    private void addEntries(
            String name, List<String> indices, String value, Map<String, Position> bound, Map<String, String> into) {
        if (indices.isEmpty()) {
            String text = expression(value, bound);
            if (!text.substring(0, text.indexOf('@') + 1).contains(BEYOND)) {
                into.put(name, text.replace(BEYOND, "0"));
            }
            return;
        }
        List<String> words = List.of(indices.get(0).split(" in "));
        List<String> rest = indices.subList(1, indices.size());
        if (words.get(0).matches("\\d+")) {
            addEntries(name + "_" + words.get(0), rest, value, bound, into);
            return;
        }
        int size = strata.get(words.get(words.size() - 1));
        for (int group = 1; group <= size; group++) {
            addEntries(name + "_" + group, rest, value, with(bound, words.get(0), new Position(group, size)), into);
        }
    }

    private static Map<String, Position> with(Map<String, Position> bound, String variable, Position position) {
        Map<String, Position> more = new HashMap<>(bound);
        more.put(variable, position);
        return more;
    }

    private String expression(String text, Map<String, Position> bound) {
        Matcher sum = SUM.matcher(text);
        if (!sum.find()) {
            String named = REFERENCE
                    .matcher(text)
                    .replaceAll(reference -> element(reference.group(1), reference.group(2), bound));
            return Pattern.compile("\\b[a-z]+\\b")
                    .matcher(named)
                    .replaceAll(word -> bound.containsKey(word.group())
                            ? String.valueOf(bound.get(word.group()).group)
                            : word.group());
        }
        int end = sum.end();
        for (int depth = 1; depth > 0; end++) {
            depth += text.charAt(end) == '(' ? 1 : text.charAt(end) == ')' ? -1 : 0;
        }
        String body = text.substring(sum.end(), end - 1);
        int size = strata.get(sum.group(2));
        return expression(text.substring(0, sum.start()), bound)
                + IntStream.rangeClosed(1, size)
                        .mapToObj(group ->
                                "(" + expression(body, with(bound, sum.group(1), new Position(group, size))) + ")")
                        .collect(Collectors.joining(" + ", "(", ")"))
                + expression(text.substring(end), bound);
    }

    private static String element(String name, String indices, Map<String, Position> bound) {
        StringBuilder element = new StringBuilder(name);
        for (String index : indices.split(", ", -1)) {
            List<String> words = List.of(index.split(" ", -1));
            Position position = bound.get(words.get(0));
            int group = position == null
                    ? Integer.parseInt(index)
                    : position.group + (words.size() == 1 ? 0 : Integer.parseInt(words.get(1) + words.get(2)));
            if (position != null && (group < 1 || group > position.size)) {
                return BEYOND;
            }
            element.append('_').append(group);
        }
        return element.toString();
    }
}
