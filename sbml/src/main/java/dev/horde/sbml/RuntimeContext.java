package dev.horde.sbml;

import java.util.HashSet;
import java.util.Set;
import org.sbml.jsbml.Reaction;

/**
 * The evaluation context for values during the run. A species is stored as an amount, because reactions change amounts
 * and a change of volume preserves them. The exception is a species whose concentration is set by a rule.
 */
final class RuntimeContext extends EvaluationContext {
    private final Set<String> definedFluxes = new HashSet<>();

    RuntimeContext(Translation translation) {
        super(translation);
    }

    @Override
    ExpressionText value(SbmlSymbol symbol) {
        if (symbol.declaredValue().isEmpty()
                && symbol.assignmentRule().isEmpty()
                && symbol.initialAssignment().isEmpty()) {
            throw missingValue(symbol.id(), symbol.span());
        }
        ExpressionText name = ExpressionText.name(symbol.name());
        return isAmount(symbol) && stateName(symbol).equals(symbol.name()) ? name.dividedBy(volume(symbol)) : name;
    }

    @Override
    ExpressionText flux(Reaction reaction) {
        String name = translation.symbols().name(reaction.getId());
        if (definedFluxes.add(name)) {
            translation
                    .builder()
                    .put(
                            "define",
                            name,
                            kineticLaw(reaction),
                            translation.document().spanOf(reaction.getId()));
        }
        return ExpressionText.name(name);
    }

    static boolean isAmount(SbmlSymbol symbol) {
        return symbol.species().isPresent()
                && symbol.assignmentRule().isEmpty()
                && symbol.rateRule().isEmpty();
    }

    /**
     * Returns the name of the variable that stores a symbol. The amount of a species gets a separate name if it differs
     * from the value that the species' name has in formulas.
     */
    String stateName(SbmlSymbol symbol) {
        boolean differs = isAmount(symbol)
                && concentrationCompartment(symbol)
                        .filter(compartment -> !compartment.isPlain()
                                || compartment.declaredValue().orElse(1) != 1)
                        .isPresent();
        return differs ? translation.symbols().name(symbol.id(), "amount") : symbol.name();
    }
}
