package dev.horde.sbml;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamReader;

/**
 * Checks the ids, references and formulas of an SBML file as it is parsed. JSBML drops some of these errors silently,
 * and fails on others without saying why.
 */
final class ElementChecks {
    static final Pattern NUMBER = Pattern.compile("[-+]?((\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?|INF|NaN)");

    private static final String MATHML = "http://www.w3.org/1998/Math/MathML";
    private static final Pattern ID = Pattern.compile("[\\p{L}_][\\p{L}\\d_]*");
    private static final Pattern SYMBOL =
            Pattern.compile("http://www\\.sbml\\.org/sbml/symbols/(time|delay|avogadro|rateOf)");
    private static final Set<String> WITH_ID =
            Set.of("compartment", "species", "parameter", "localParameter", "reaction", "functionDefinition");
    private static final Map<String, String> REFERENCES = Map.of(
            "species", "compartment",
            "speciesReference", "species",
            "initialAssignment", "symbol",
            "assignmentRule", "variable",
            "rateRule", "variable",
            "eventAssignment", "variable");

    /** The forms of the text of a cn by its type, with a bar for sep. */
    private static final Map<String, Pattern> NUMBER_FORMS = Map.of(
            "real", Pattern.compile(NUMBER.pattern() + "[df]?|[-+]?Infinity", Pattern.CASE_INSENSITIVE),
            "integer", Pattern.compile("[-+]?\\d+"),
            "rational", Pattern.compile("[-+]?\\d+\\s*\\|\\s*[-+]?\\d+"),
            "e-notation", Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?(\\s*\\|\\s*[-+]?\\d{1,9})?"));

    /** The most children that these parts of a formula can have. JSBML would drop any more. */
    private static final Map<String, Integer> MAX_CHILDREN =
            Map.of("math", 1, "semantics", 1, "otherwise", 1, "degree", 1, "logbase", 1, "bvar", 1, "piece", 2);

    /** An element that has started and not yet ended. Its content has its text, and a bar for each child. */
    private record Open(String name, String type, boolean hasFormula, Span span, StringBuilder content) {}

    private final Deque<Open> open = new ArrayDeque<>();
    private final Set<String> globalIds = new HashSet<>();
    private final DiagnosticCollector diagnostics;

    ElementChecks(DiagnosticCollector diagnostics) {
        this.diagnostics = diagnostics;
    }

    void start(XMLStreamReader xml, Span span) {
        String name = xml.getLocalName();
        boolean inFormulaLaw = !open.isEmpty() && open.element().hasFormula;
        text("|");
        boolean hasFormula =
                name.equals("kineticLaw") && !attribute(xml, "formula").isEmpty();
        open.push(new Open(name, attribute(xml, "type"), hasFormula, span, new StringBuilder()));
        if (isWithin("constraint")) {
            return;
        }
        if (name.equals("math") && !MATHML.equals(xml.getNamespaceURI())) {
            String cause = "<math> lacks xmlns=\"" + MATHML + "\"";
            if (!inFormulaLaw) {
                throw SbmlDocumentReader.invalid(span, cause);
            }
            diagnostics.note(span.source().name() + ":" + span.line() + ": " + cause
                    + ", so the kinetic law's attribute 'formula' is used in its place");
        }
        if (name.equals("csymbol")
                && !SYMBOL.matcher(attribute(xml, "definitionURL")).matches()) {
            throw SbmlDocumentReader.invalid(span, "it has no symbol '" + attribute(xml, "definitionURL") + "'");
        }
        if (WITH_ID.contains(name)) {
            checkId(name, attribute(xml, "id"), span);
        }
        String reference = REFERENCES.get(name);
        if (reference != null && attribute(xml, reference).isEmpty()) {
            throw SbmlDocumentReader.invalid(span, "this <" + name + "> does not name its " + reference);
        }
    }

    private void checkId(String name, String id, Span span) {
        if (!ID.matcher(id).matches()) {
            throw SbmlDocumentReader.invalid(
                    span,
                    id.isEmpty()
                            ? "this <" + name + "> has no id"
                            : "the id '" + id + "' is not a letter or _ followed by letters, digits and _");
        }
        if (!isWithin("kineticLaw") && !globalIds.add(id)) {
            throw SbmlDocumentReader.invalid(span, "the id '" + id + "' is used twice");
        }
    }

    private boolean isWithin(String name) {
        return open.stream().anyMatch(element -> element.name.equals(name));
    }

    void text(String text) {
        if (!open.isEmpty()) {
            open.element().content.append(text);
        }
    }

    void end() {
        Open element = open.pop();
        // Constraints are never evaluated, so a fault in one changes nothing.
        if (isWithin("constraint")) {
            return;
        }
        String content = element.content.toString().strip();
        if (List.of("cn", "ci", "apply", "piece").contains(element.name) && content.isEmpty()) {
            throw SbmlDocumentReader.invalid(element.span, "this <" + element.name + "> is empty");
        }
        Integer most = MAX_CHILDREN.get(element.name);
        if (most != null && !content.matches("(\\|\\s*+){0," + most + "}")) {
            throw SbmlDocumentReader.invalid(
                    element.span,
                    "this <" + element.name + "> must hold " + NumberText.counted(most, "element")
                            + " and nothing else");
        }
        String type = element.type.isEmpty() ? "real" : element.type;
        Pattern form = NUMBER_FORMS.get(type);
        if (element.name.equals("cn") && form != null && !form.matcher(content).matches()) {
            throw SbmlDocumentReader.invalid(
                    element.span, "'" + content.replace("|", "<sep/>") + "' is not a number of the type " + type);
        }
    }

    private static String attribute(XMLStreamReader xml, String name) {
        return Objects.requireNonNullElse(xml.getAttributeValue(null, name), "").strip();
    }
}
