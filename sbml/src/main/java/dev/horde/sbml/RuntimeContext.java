package dev.horde.sbml;

import java.util.HashSet;
import java.util.Set;
import org.sbml.jsbml.Reaction;

/**
 * The evaluation context for values during the run. A species is stored as an amount, because reactions change amounts
 * and a change of volume preserves them. The exception is a species whose concentration is set by a rule.
 */
final class RuntimeContext extends EvaluationContext {
    private final Set<String> named = new HashSet<>();

    RuntimeContext(Context context) {
        super(context);
    }

    @Override
    ExpressionText value(SbmlSymbol quantity) {
        if (quantity.given().isEmpty()
                && quantity.rule().isEmpty()
                && quantity.start().isEmpty()) {
            throw unknown(quantity.id(), quantity.span());
        }
        ExpressionText name = ExpressionText.name(quantity.name());
        return isAmount(quantity) && store(quantity).equals(quantity.name()) ? name.over(volume(quantity)) : name;
    }

    @Override
    ExpressionText flux(Reaction reaction) {
        String name = context.quantities().name(reaction.getId());
        if (named.add(name)) {
            context.draft()
                    .put("define", name, law(reaction), context.document().place(reaction.getId()));
        }
        return ExpressionText.name(name);
    }

    static boolean isAmount(SbmlSymbol quantity) {
        return quantity.species().isPresent()
                && quantity.rule().isEmpty()
                && quantity.rate().isEmpty();
    }

    /**
     * Returns the name of the variable that stores a symbol. The amount of a species gets a separate name if it differs
     * from the value that the species' name has in formulas.
     */
    String store(SbmlSymbol quantity) {
        boolean differs = isAmount(quantity)
                && vessel(quantity)
                        .filter(vessel -> !vessel.isPlain() || vessel.given().orElse(1) != 1)
                        .isPresent();
        return differs ? context.quantities().name(quantity.id(), "amount") : quantity.name();
    }
}
