package dev.horde.sbml;

import java.util.HashMap;
import java.util.Map;
import org.sbml.jsbml.Species;

/** The evaluation context for initial values, which are expressions of parameters. */
final class InitialContext extends EvaluationContext {
    /**
     * An initial value. It is {@code steady} unless it refers to a parameter that events change, in which case the
     * expression is correct only at the start.
     */
    record Value(ExpressionText term, boolean steady) {}

    private final Map<String, Value> known = new HashMap<>();
    private boolean steady;

    InitialContext(Context context) {
        super(context);
    }

    @Override
    public ExpressionText time() {
        return ExpressionText.ZERO;
    }

    @Override
    ExpressionText value(SbmlSymbol quantity) {
        Value value = of(quantity);
        steady &= value.steady;
        // Refer to the value by name. Otherwise a chain of initial assignments would be expanded again at each use.
        return value.term.binding() == ExpressionText.Binding.ATOM
                        && !value.term.text().contains("(")
                ? value.term
                : context.draft()
                        .put(
                                "define",
                                context.quantities().name(quantity.id(), "at_start"),
                                value.term,
                                quantity.span());
    }

    Value of(SbmlSymbol quantity) {
        Value value = known.get(quantity.id());
        if (value == null) {
            boolean before = steady;
            steady = true;
            ExpressionText term = quantity.rule()
                    .or(quantity::start)
                    .map(math -> write(math, quantity.span()))
                    .orElseGet(() -> given(quantity));
            value = new Value(term, steady);
            known.put(quantity.id(), value);
            steady = before;
        }
        return value;
    }

    /**
     * Returns the initial amount of a species. An amount that is given in the file is used unchanged, so that an
     * integer stays exact.
     */
    ExpressionText amount(SbmlSymbol species) {
        return species.start().isEmpty() && species.species().orElseThrow().isSetInitialAmount()
                ? number(species)
                : of(species).term.times(volume(species));
    }

    private ExpressionText given(SbmlSymbol quantity) {
        ExpressionText number = number(quantity);
        if (quantity.species().isEmpty()) {
            steady &= !quantity.setByEvent() || quantity.rate().isPresent();
            return number;
        }
        Species species = quantity.species().orElseThrow();
        if (species.isSetInitialAmount()) {
            return number.over(volume(quantity));
        }
        return vessel(quantity).isPresent() ? number : number.times(value(species.getCompartment(), quantity.span()));
    }

    /** A value that changes during the run gets a parameter for its initial value, so that a sweep can vary it. */
    private ExpressionText number(SbmlSymbol quantity) {
        double value = quantity.given().orElseThrow(() -> unknown(quantity.id(), quantity.span()));
        if (quantity.species().isPresent() || quantity.rate().isPresent()) {
            return context.draft()
                    .parameter(context.quantities().name(quantity.id(), "initial"), value, quantity.span());
        }
        return ExpressionText.name(quantity.name());
    }
}
