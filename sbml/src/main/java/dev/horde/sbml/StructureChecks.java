package dev.horde.sbml;

import static java.util.Map.entry;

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

    /** Elements that change no simulation, so that nothing in them can be lost. */
    private static final Set<String> UNUSED = Set.of(
            "listOfUnitDefinitions", "listOfCompartmentTypes", "listOfSpeciesTypes", "listOfModifiers", "constraint");

    /** An element that has started and not yet ended, with the names of its children so far. */
    private record Open(String name, boolean checksChildren, List<String> children) {}

    private final Deque<Open> open = new ArrayDeque<>();
    private String level = "";

    /** The refusal of a misplaced list that has just started. It is due only if the list holds anything. */
    private Optional<InvalidInputException> pending = Optional.empty();

    void start(XMLStreamReader xml, Span span) {
        String name = xml.getLocalName();
        Open parent = open.peek();
        if (parent == null) {
            level = String.valueOf(xml.getAttributeValue(null, "level"));
            open.push(new Open(name, true, new ArrayList<>()));
            return;
        }
        List<String> allowed = children(parent.name);
        String namespace = Objects.requireNonNullElse(xml.getNamespaceURI(), "");
        boolean isCore = namespace.startsWith(SbmlDocumentReader.NAMESPACE) || name.equals("math");
        boolean isKnown = allowed.contains(name);
        open.push(new Open(
                name,
                parent.checksChildren && isCore && isKnown && !name.equals("math") && !UNUSED.contains(name),
                new ArrayList<>()));
        boolean isDoubled = !parent.name.startsWith("listOf") && parent.children.contains(name);
        parent.children.add(name);
        if (pending.isPresent()) {
            InvalidInputException misplaced = pending.get();
            pending = Optional.empty();
            throw misplaced;
        }
        // A tool's own element, in its own namespace, is no part of the model.
        if (!parent.checksChildren || UNUSED.contains(name) || (!isCore && !isKnown && !namespace.isEmpty())) {
            return;
        }
        if (!isKnown) {
            InvalidInputException misplaced = SbmlDocumentReader.invalid(
                    span,
                    "in level " + level + ", <" + name + "> cannot stand in <" + parent.name + ">",
                    allowed.isEmpty() ? "move it or remove it" : NameSuggestions.suggest(name, allowed));
            if (!name.startsWith("listOf")) {
                throw misplaced;
            }
            pending = Optional.of(misplaced);
            return;
        }
        if (!isCore) {
            throw SbmlDocumentReader.invalid(
                    span, "this <" + name + "> is not in SBML's namespace", "remove its xmlns or its prefix");
        }
        if (isDoubled) {
            throw SbmlDocumentReader.invalid(
                    span, "<" + parent.name + "> has a second <" + name + ">", "join the two, or remove one");
        }
        AttributeChecks.check(xml, span);
    }

    void end() {
        Open element = open.pop();
        pending = Optional.empty();
        // An empty list loses nothing when a second one replaces it.
        if (element.name.startsWith("listOf") && element.children.isEmpty() && !open.isEmpty()) {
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
