package dev.horde.sbml;

import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.Span;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import javax.xml.stream.XMLStreamReader;

/** Refuses attributes that are misspelt or of level 1. JSBML drops them silently, which changes the model. */
final class AttributeChecks {
    /** The attributes that have a default, or may be absent, and whose loss would change the results. */
    private static final Map<String, String> ATTRIBUTES = Map.of(
            "model", "conversionFactor",
            "compartment", "size spatialDimensions constant",
            "species",
                    "initialAmount initialConcentration hasOnlySubstanceUnits boundaryCondition constant conversionFactor",
            "parameter", "value constant",
            "localParameter", "value",
            "reaction", "fast",
            "speciesReference", "stoichiometry constant",
            "event", "useValuesFromTriggerTime",
            "trigger", "initialValue persistent");

    /** The fewest letters that count as an abbreviation of an attribute. */
    private static final int MIN_PREFIX = 5;

    private AttributeChecks() {}

    static void check(XMLStreamReader xml, Span span) {
        String element = xml.getLocalName();
        List<String> absent = StructureChecks.words(ATTRIBUTES, element)
                .filter(known -> xml.getAttributeValue(null, known) == null)
                .toList();
        for (int i = 0; i < xml.getAttributeCount(); i++) {
            String name = xml.getAttributeLocalName(i);
            String value = xml.getAttributeValue(i).strip();
            Optional<String> hint = ofLevelOne(element, name, value, absent).or(() -> misspelt(name, value, absent));
            if (hint.isPresent()
                    && Objects.requireNonNullElse(xml.getAttributePrefix(i), "").isEmpty()) {
                throw SbmlDocumentReader.invalid(span, "<" + element + "> has no attribute '" + name + "'", hint.get());
            }
        }
    }

    /** Returns a hint for an attribute of level 1, unless it has its default value of 1. */
    private static Optional<String> ofLevelOne(String element, String name, String value, List<String> absent) {
        if (value.matches("1(\\.0*)?")) {
            return Optional.empty();
        }
        if (name.equals("volume") && absent.contains("size")) {
            return Optional.of("it belongs to level 1; write 'size'");
        }
        return name.equals("denominator") && element.equals("speciesReference")
                ? Optional.of("it belongs to level 1; divide the stoichiometry by it")
                : Optional.empty();
    }

    private static Optional<String> misspelt(String name, String value, List<String> absent) {
        List<String> fitting =
                absent.stream().filter(known -> fits(value, known)).toList();
        return NameSuggestions.didYouMean(name, fitting)
                .or(() -> fitting.stream()
                        .filter(known -> name.length() >= MIN_PREFIX
                                && known.toLowerCase(Locale.ROOT).startsWith(name.toLowerCase(Locale.ROOT)))
                        .findFirst()
                        .map(known -> "did you mean '" + known + "'?"));
    }

    /** Whether the value could be meant for the attribute, even if it is badly written, as 0,5 is. */
    private static boolean fits(String value, String attribute) {
        if (SbmlDocumentReader.NUMERIC_ATTRIBUTES.contains(attribute)) {
            return value.matches("[-+]?(\\.?\\d[-+\\d.,/eE]*|INF|NaN)");
        }
        return !SbmlDocumentReader.BOOLEAN_ATTRIBUTES.contains(attribute) || value.matches("(?i)true|false|yes|no|0|1");
    }
}
