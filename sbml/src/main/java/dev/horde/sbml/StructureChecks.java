package dev.horde.sbml;

import static java.util.Map.entry;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.Span;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import javax.xml.stream.XMLStreamReader;

/** Checks that each element of an SBML file stands where it belongs. JSBML drops the others silently. */
final class StructureChecks {
    /** The children that each element may have. One that only a single level has ends in a colon and that level. */
    private static final Map<String, String> CHILDREN = Map.ofEntries(
            entry("sbml", "model"),
            entry(
                    "model",
                    "listOfFunctionDefinitions listOfUnitDefinitions listOfCompartmentTypes listOfSpeciesTypes"
                            + " listOfCompartments listOfSpecies listOfParameters listOfInitialAssignments listOfRules"
                            + " listOfConstraints listOfReactions listOfEvents"),
            entry("listOfFunctionDefinitions", "functionDefinition"),
            entry("listOfCompartments", "compartment"),
            entry("listOfSpecies", "species"),
            entry("listOfParameters", "parameter"),
            entry("listOfLocalParameters", "localParameter"),
            entry("listOfInitialAssignments", "initialAssignment"),
            entry("listOfRules", "assignmentRule rateRule algebraicRule"),
            entry("listOfConstraints", "constraint"),
            entry("listOfReactions", "reaction"),
            entry("reaction", "listOfReactants listOfProducts listOfModifiers kineticLaw"),
            entry("listOfReactants", "speciesReference"),
            entry("listOfProducts", "speciesReference"),
            entry("listOfModifiers", "modifierSpeciesReference"),
            entry("speciesReference", "stoichiometryMath:2"),
            entry("kineticLaw", "math listOfParameters:2 listOfLocalParameters:3"),
            entry("listOfEvents", "event"),
            entry("event", "trigger delay priority:3 listOfEventAssignments"),
            entry("listOfEventAssignments", "eventAssignment"),
            entry("functionDefinition", "math"),
            entry("initialAssignment", "math"),
            entry("assignmentRule", "math"),
            entry("rateRule", "math"),
            entry("algebraicRule", "math"),
            entry("stoichiometryMath", "math"),
            entry("trigger", "math"),
            entry("delay", "math"),
            entry("priority", "math"),
            entry("eventAssignment", "math"));

    /** Elements that change no simulation, wherever they stand. */
    private static final Set<String> UNUSED = Set.of(
            "listOfUnitDefinitions",
            "unitDefinition",
            "listOfUnits",
            "unit",
            "listOfCompartmentTypes",
            "listOfSpeciesTypes",
            "listOfModifiers",
            "listOfConstraints",
            "constraint");

    /** Every element that has a place, in a fixed order so that the nearest to a misspelling is always the same. */
    private static final List<String> KNOWN = Stream.concat(
                    CHILDREN.keySet().stream().flatMap(parent -> words(CHILDREN, parent)), UNUSED.stream())
            .map(child -> child.replaceFirst(":\\d", ""))
            .distinct()
            .sorted()
            .toList();

    private static final List<String> AFFECTING = KNOWN.stream()
            .filter(name -> !UNUSED.contains(name) && !name.equals("modifierSpeciesReference"))
            .toList();

    private static final Set<String> FORMULA_PARTS = Set.of("apply", "ci", "cn", "csymbol", "piecewise");

    /** Attributes which show that an unknown element is meant as a part of the model. */
    private static final List<String> MODEL_ATTRIBUTES = List.of("species", "variable", "symbol", "formula", "value");

    /** What is asked of an element's children. */
    private enum Content {
        /** Each must be in its place. */
        CHECKED,
        /** The parser drops them, or Horde does not use them, so none may affect the results. */
        SKIPPED,
        /** The element is a misplaced or misspelt list, which may have none. */
        EMPTY,
        /** They belong to a formula, to a tool, or to an element that has been refused. */
        FREE
    }

    /** An element that has started and not yet ended, with the names of its children so far. */
    private static final class Open {
        private final String name;
        private final Span span;
        private final boolean hasAttributes;
        private final List<String> children = new ArrayList<>();
        private Content content = Content.FREE;

        /** The refusal of the outermost unknown element around here, which is due if it holds a part of the model. */
        private Optional<InvalidInputException> refusal = Optional.empty();

        Open(XMLStreamReader xml, Span span) {
            name = xml.getLocalName();
            hasAttributes = xml.getAttributeCount() > 0;
            this.span = span;
        }
    }

    private final Deque<Open> open = new ArrayDeque<>();
    private final DiagnosticCollector diagnostics;
    private String level = "";

    StructureChecks(DiagnosticCollector diagnostics) {
        this.diagnostics = diagnostics;
    }

    void start(XMLStreamReader xml, Span span) {
        Open parent = open.peek();
        Open element = new Open(xml, span);
        String name = element.name;
        open.push(element);
        if (parent == null) {
            level = String.valueOf(xml.getAttributeValue(null, "level"));
            element.content = Content.CHECKED;
            return;
        }
        String namespace = Objects.requireNonNullElse(xml.getNamespaceURI(), "");
        boolean isCore = namespace.startsWith(SbmlDocumentReader.NAMESPACE) || name.equals("math");
        boolean isKnown = children(parent.name).contains(name);
        boolean isDoubled = !parent.name.startsWith("listOf") && parent.children.contains(name);
        parent.children.add(name);
        if (parent.content == Content.EMPTY) {
            parent.content = Content.FREE;
            throw parent.refusal.orElseThrow();
        }
        // A tool's own element, in its own namespace, is no part of the model.
        if (parent.content == Content.FREE || (!isCore && !isKnown && !namespace.isEmpty())) {
            return;
        }
        if (parent.content == Content.SKIPPED || (isKnown && UNUSED.contains(name))) {
            startSkipped(xml, element, parent);
        } else if (!isKnown) {
            startUnknown(xml, element, parent);
        } else if (!isCore) {
            throw SbmlDocumentReader.invalid(
                    span, "this <" + name + "> is not in SBML's namespace", "remove its xmlns or its prefix");
        } else {
            element.content = name.equals("math") ? Content.FREE : Content.CHECKED;
            if (isDoubled) {
                throw SbmlDocumentReader.invalid(
                        span, "<" + parent.name + "> has a second <" + name + ">", "join the two, or remove one");
            }
            AttributeChecks.check(xml, span);
        }
    }

    private void startSkipped(XMLStreamReader xml, Open element, Open parent) {
        String name = element.name;
        boolean isModifier = parent.name.equals("listOfModifiers")
                && name.equals("speciesReference")
                && xml.getAttributeValue(null, "stoichiometry") == null;
        if (parent.name.equals("constraint") && (name.equals("math") || FORMULA_PARTS.contains(name))) {
            return;
        }
        element.refusal = parent.refusal;
        if (isModifier || !(AFFECTING.contains(name) || FORMULA_PARTS.contains(name))) {
            element.content = Content.SKIPPED;
        } else {
            refuseUnlessAnEmptyList(element, parent.refusal.orElseGet(() -> misplaced(element, parent)));
        }
    }

    private void startUnknown(XMLStreamReader xml, Open element, Open parent) {
        Optional<String> nearest = NameSuggestions.didYouMean(element.name, KNOWN);
        if ((nearest.isPresent() && nearest.equals(NameSuggestions.didYouMean(element.name, AFFECTING)))
                || FORMULA_PARTS.contains(element.name)
                || MODEL_ATTRIBUTES.stream().anyMatch(name -> xml.getAttributeValue(null, name) != null)) {
            refuseUnlessAnEmptyList(element, misplaced(element, parent));
            return;
        }
        element.content = Content.SKIPPED;
        element.refusal = Optional.of(misplaced(element, parent));
        diagnostics.note(element.span.source().name() + ":" + element.span.line() + ": SBML has no <" + element.name
                + "> in <" + parent.name + ">, so it is skipped");
    }

    private static void refuseUnlessAnEmptyList(Open element, InvalidInputException refusal) {
        if (!element.name.startsWith("listOf")) {
            throw refusal;
        }
        element.content = Content.EMPTY;
        element.refusal = Optional.of(refusal);
    }

    private InvalidInputException misplaced(Open element, Open parent) {
        List<String> allowed = children(parent.name);
        return SbmlDocumentReader.invalid(
                element.span,
                "in level " + level + ", <" + element.name + "> cannot stand in <" + parent.name + ">",
                allowed.isEmpty() || parent.content == Content.SKIPPED
                        ? "move it or remove it"
                        : NameSuggestions.suggest(element.name, allowed));
    }

    void end() {
        Open element = open.pop();
        // An empty list or kinetic law loses nothing when a second one replaces it.
        boolean isReplaceable =
                element.name.startsWith("listOf") || (element.name.equals("kineticLaw") && !element.hasAttributes);
        if (isReplaceable && element.children.isEmpty() && !open.isEmpty()) {
            open.element().children.remove(element.name);
        }
    }

    private List<String> children(String parent) {
        return words(CHILDREN, parent)
                .map(child -> child.replace(":" + level, ""))
                .filter(child -> !child.contains(":"))
                .toList();
    }

    static Stream<String> words(Map<String, String> table, String element) {
        return Stream.ofNullable(table.get(element)).flatMap(text -> Stream.of(text.split(" ")));
    }
}
