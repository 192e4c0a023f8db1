package dev.horde.sbml;

import dev.horde.simulation.diagnostics.Span;
import java.util.Optional;
import java.util.OptionalDouble;
import org.sbml.jsbml.ASTNode;
import org.sbml.jsbml.Species;

/**
 * An SBML compartment, species, parameter or stoichiometry, with everything that determines its value.
 *
 * @param name its name in the Horde model
 * @param declaredValue the value in its XML element; for a species, an amount or a concentration
 */
record SbmlSymbol(
        String id,
        String name,
        OptionalDouble declaredValue,
        Optional<Species> species,
        Optional<ASTNode> initialAssignment,
        Optional<ASTNode> assignmentRule,
        Optional<ASTNode> rateRule,
        boolean setByEvent,
        Span span) {
    /** Whether its value depends only on its declared value and, for a species, on reactions. */
    boolean isPlain() {
        return initialAssignment.isEmpty() && assignmentRule.isEmpty() && rateRule.isEmpty() && !setByEvent;
    }
}
