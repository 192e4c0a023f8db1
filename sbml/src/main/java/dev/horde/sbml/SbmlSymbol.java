package dev.horde.sbml;

import dev.horde.simulation.diagnostics.Span;
import java.util.Optional;
import java.util.OptionalDouble;
import org.sbml.jsbml.ASTNode;
import org.sbml.jsbml.Species;

/**
 * A compartment, species, parameter or stoichiometry, with all that the model says about its value.
 *
 * @param name in Horde
 * @param given the number in its element; for a species, an amount or a concentration
 */
record SbmlSymbol(
        String id,
        String name,
        OptionalDouble given,
        Optional<Species> species,
        Optional<ASTNode> start,
        Optional<ASTNode> rule,
        Optional<ASTNode> rate,
        boolean setByEvent,
        Span span) {
    /** Whether nothing but its own number, and perhaps reactions, decides its value. */
    boolean isPlain() {
        return start.isEmpty() && rule.isEmpty() && rate.isEmpty() && !setByEvent;
    }
}
