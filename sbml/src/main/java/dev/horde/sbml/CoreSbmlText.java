package dev.horde.sbml;

import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The text of an SBML file without the parts that only describe or draw the model: notes, annotations, layout and
 * rendering. Tools write these in many irregular ways, some of them not even XML, and none changes a simulation. They
 * are replaced by spaces before parsing, so every position in the file stays the same.
 */
final class CoreSbmlText {
    private static final Set<String> DESCRIPTIVE_ELEMENTS = Set.of(
            "notes", "annotation", "annotation-xml", "message", "listOfLayouts", "listOfGlobalRenderInformation");
    private static final String DRAWING_NAMESPACE =
            "[\"']https?://(?:www\\.sbml\\.org/sbml/level3/version\\d+/(?:layout|render)/version\\d+"
                    + "|projects\\.eml\\.org/bcb/sbml/(?:render/)?level2)[\"']";
    private static final Pattern DRAWING_PREFIX = Pattern.compile("xmlns:([\\w.-]++)\\s*+=\\s*+" + DRAWING_NAMESPACE);
    private static final Pattern DRAWING_BY_DEFAULT = Pattern.compile("xmlns\\s*+=\\s*+" + DRAWING_NAMESPACE);

    /** Matches a comment, a CDATA section or a tag. Only a tag has a name. */
    private static final Pattern MARKUP = Pattern.compile(
            "<!--.*?(?:-->|\\z)|<!\\[CDATA\\[.*?(?:]]>|\\z)"
                    + "|<(?<end>/?)(?<name>(?:(?<prefix>[\\w.-]++):)?(?<local>[\\w.-]++))"
                    + "(?:[^<>\"']++|\"[^<\"]*+\"|'[^<']*+')*+>",
            Pattern.DOTALL);

    private static final Pattern ATTRIBUTE =
            Pattern.compile("\\s(?:(?<prefix>[\\w.-]++):)?(?<local>[\\w.-]++)\\s*+=\\s*+(?:\"[^\"]*+\"|'[^']*+')");

    /** JSBML holds an integer in 32 bits. Without its type, a longer one is read as a real number. */
    private static final Pattern LONG_INTEGER = Pattern.compile("\\s*+[-+]?\\d{10,}+\\s*+</");

    /** JSBML keeps only the second of two lists of one name. Without these two tags, they are one list. */
    private static final Pattern BETWEEN_LISTS = Pattern.compile("</(listOf\\w++)>\\s*+<\\1>");

    private final String text;
    private final StringBuilder core;
    private final Set<String> drawingPrefixes;

    private CoreSbmlText(String text) {
        this.text = text;
        core = new StringBuilder(text);
        drawingPrefixes = DRAWING_PREFIX
                .matcher(text)
                .results()
                .map(found -> found.group(1))
                .collect(Collectors.toSet());
    }

    static String of(String text) {
        return new CoreSbmlText(text).strip();
    }

    private String strip() {
        Matcher tag = MARKUP.matcher(text);
        while (tag.find()) {
            if (tag.group("name") == null || !tag.group("end").isEmpty()) {
                continue;
            }
            if (DESCRIPTIVE_ELEMENTS.contains(tag.group("local"))
                    || drawingPrefixes.contains(tag.group("prefix"))
                    || DRAWING_BY_DEFAULT.matcher(tag.group()).find()) {
                blankElement(tag);
            } else {
                blankAttributes(tag.toMatchResult(), tag.group("local").equals("cn"));
            }
        }
        BETWEEN_LISTS.matcher(core.toString()).results().forEach(tags -> blank(tags.start(), tags.end()));
        return core.toString();
    }

    /** Blanks the element that starts at this tag. One that never ends is left for the parser to report. */
    private void blankElement(Matcher tag) {
        int start = tag.start();
        String name = tag.group("name");
        int depth = 0;
        do {
            if (name.equals(tag.group("name")) && !tag.group().endsWith("/>")) {
                depth += tag.group("end").isEmpty() ? 1 : -1;
            }
            if (depth == 0) {
                blank(start, tag.end());
                return;
            }
        } while (tag.find());
        tag.region(text.length(), text.length());
    }

    private void blankAttributes(MatchResult tag, boolean isNumber) {
        boolean longInteger = isNumber
                && LONG_INTEGER.matcher(text).region(tag.end(), text.length()).lookingAt();
        Matcher attribute = ATTRIBUTE.matcher(text).region(tag.start(), tag.end());
        while (attribute.find()) {
            String prefix = attribute.group("prefix");
            String name = attribute.group("local");
            if (drawingPrefixes.contains("xmlns".equals(prefix) ? name : prefix)
                    || (longInteger && name.equals("type"))) {
                blank(attribute.start(), attribute.end());
            }
        }
    }

    private void blank(int from, int to) {
        for (int i = from; i < to; i++) {
            core.setCharAt(i, text.charAt(i) == '\n' ? '\n' : ' ');
        }
    }
}
