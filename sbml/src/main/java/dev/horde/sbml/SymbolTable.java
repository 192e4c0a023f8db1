package dev.horde.sbml;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.Span;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Stream;
import org.sbml.jsbml.ASTNode;
import org.sbml.jsbml.AssignmentRule;
import org.sbml.jsbml.ExplicitRule;
import org.sbml.jsbml.Model;
import org.sbml.jsbml.Reaction;
import org.sbml.jsbml.Rule;
import org.sbml.jsbml.Species;
import org.sbml.jsbml.SpeciesReference;

/** The symbols of an SBML model by id, and the names that are already in use. */
final class SymbolTable {
    private final SbmlDocumentReader document;
    private final Map<String, SbmlSymbol> all = new LinkedHashMap<>();
    private final Set<String> usedNames = new HashSet<>(Set.of("t"));
    private final Map<String, String> derivedNames = new HashMap<>();
    private final Map<String, ASTNode> initialAssignments = new HashMap<>();
    private final Map<String, ASTNode> assignmentRules = new HashMap<>();
    private final Map<String, ASTNode> rateRules = new HashMap<>();
    private final Set<String> setByEvents = new HashSet<>();

    SymbolTable(SbmlDocumentReader document) {
        this.document = document;
        Model model = document.model();
        // In level 3 any formula may be omitted, and its element then has no effect.
        model.getListOfInitialAssignments().stream()
                .filter(a -> a.isSetMath())
                .forEach(a -> initialAssignments.put(a.getVariable(), a.getMath()));
        for (Rule rule : model.getListOfRules()) {
            if (rule instanceof ExplicitRule explicit && rule.isSetMath()) {
                (rule instanceof AssignmentRule ? assignmentRules : rateRules)
                        .put(explicit.getVariable(), rule.getMath());
            }
        }
        model.getListOfEvents()
                .forEach(event -> event.getListOfEventAssignments().stream()
                        .filter(a -> a.isSetMath())
                        .forEach(a -> setByEvents.add(a.getVariable())));
        List<SpeciesReference> references = model.getListOfReactions().stream()
                .flatMap(SymbolTable::references)
                .filter(r -> r.isSetId())
                .toList();
        Stream.of(
                        model.getListOfCompartments(),
                        model.getListOfSpecies(),
                        model.getListOfParameters(),
                        model.getListOfReactions(),
                        references)
                .forEach(list -> list.forEach(element -> usedNames.add(element.getId())));

        model.getListOfCompartments()
                .forEach(c -> add(c.getId(), OptionalDouble.of(c.isSetSize() ? c.getSize() : 1), Optional.empty()));
        model.getListOfSpecies().forEach(s -> add(s.getId(), initialValue(s), Optional.of(s)));
        model.getListOfParameters()
                .forEach(p -> add(
                        p.getId(),
                        p.isSetValue() ? OptionalDouble.of(p.getValue()) : OptionalDouble.empty(),
                        Optional.empty()));
        references.forEach(r -> add(r.getId(), OptionalDouble.of(stoichiometry(r)), Optional.empty()));
        Stream.of(initialAssignments.keySet(), assignmentRules.keySet(), rateRules.keySet(), setByEvents)
                .flatMap(Set::stream)
                .sorted()
                .forEach(id -> require(id, document.spanOf(model.getId())));
    }

    static Stream<SpeciesReference> references(Reaction reaction) {
        return Stream.concat(reaction.getListOfReactants().stream(), reaction.getListOfProducts().stream());
    }

    static double stoichiometry(SpeciesReference reference) {
        return reference.isSetStoichiometry() ? reference.getStoichiometry() : 1;
    }

    private static OptionalDouble initialValue(Species species) {
        if (species.isSetInitialAmount()) {
            return OptionalDouble.of(species.getInitialAmount());
        }
        return species.isSetInitialConcentration()
                ? OptionalDouble.of(species.getInitialConcentration())
                : OptionalDouble.empty();
    }

    private void add(String id, OptionalDouble declaredValue, Optional<Species> species) {
        SbmlSymbol symbol = new SbmlSymbol(
                id,
                name(id),
                declaredValue,
                species,
                Optional.ofNullable(initialAssignments.get(id)),
                Optional.ofNullable(assignmentRules.get(id)),
                Optional.ofNullable(rateRules.get(id)),
                setByEvents.contains(id),
                document.spanOf(id));
        if (id.isEmpty() || all.put(id, symbol) != null) {
            throw SbmlDocumentReader.invalid(
                    symbol.span(), id.isEmpty() ? "an element has no id" : "the id '" + id + "' is used twice");
        }
    }

    Collection<SbmlSymbol> all() {
        return all.values();
    }

    SbmlSymbol require(String id, Span where) {
        SbmlSymbol symbol = all.get(id);
        if (symbol == null) {
            throw new InvalidInputException(
                    ErrorCode.UNKNOWN_NAME,
                    where,
                    "'" + id + "' is used here, but the model does not declare it",
                    NameSuggestions.suggest(id, all.keySet()));
        }
        return symbol;
    }

    /** Returns the Horde name for an id. This is the id itself, except for t, which means time in Horde. */
    String name(String id) {
        return id.equals("t") ? name(id, "") : id;
    }

    /** Returns a unique name for something that belongs to an element. */
    String name(String id, String suffix) {
        return derivedNames.computeIfAbsent(id + " " + suffix, key -> {
            String name = id + "_" + suffix;
            while (!usedNames.add(name)) {
                name += "_";
            }
            return name;
        });
    }
}
