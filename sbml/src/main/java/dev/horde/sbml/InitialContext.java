package dev.horde.sbml;

import java.util.HashMap;
import java.util.Map;
import org.sbml.jsbml.Species;

/** Values at the start, as expressions of parameters. */
final class InitialContext extends EvaluationContext {
    /** {@code steady} unless it names a parameter that events change, and so is right at the start only. */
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
        // By name, or a chain of initial assignments would be written out again at each use.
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

    /** An amount that the file gives is kept as it is, so that a whole number stays whole. */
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

    /** What changes as the model runs starts from a parameter, so that a sweep can vary its start. */
    private ExpressionText number(SbmlSymbol quantity) {
        double value = quantity.given().orElseThrow(() -> unknown(quantity.id(), quantity.span()));
        if (quantity.species().isPresent() || quantity.rate().isPresent()) {
            return context.draft()
                    .parameter(context.quantities().name(quantity.id(), "initial"), value, quantity.span());
        }
        return ExpressionText.name(quantity.name());
    }
}
