package dev.horde.sbml;

import dev.horde.simulation.diagnostics.Span;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.sbml.jsbml.Species;

/** The evaluation context for initial values, which are expressions of parameters. */
final class InitialContext extends EvaluationContext {
    /**
     * An initial value. It is {@code constant} unless it refers to a parameter that events change, in which case the
     * expression is correct only at the start.
     */
    record Value(ExpressionText expression, boolean constant) {}

    private final Map<String, Value> cache = new HashMap<>();
    private boolean constant;

    private final ExpressionText time;
    private boolean usesTime;

    InitialContext(Translation translation) {
        this(translation, ExpressionText.ZERO);
    }

    /** The context of a time before the start, which a delay reaches back to. */
    InitialContext(Translation translation, ExpressionText time) {
        super(translation);
        this.time = time;
    }

    @Override
    public ExpressionText time() {
        usesTime = true;
        return time;
    }

    /** Whether any formula so far has depended on the time. */
    boolean usesTime() {
        return usesTime;
    }

    @Override
    public ExpressionText delayed(Function<MathMlTranslator.Resolver, ExpressionText> formula, ExpressionText lag) {
        InitialContext earlier = new InitialContext(translation, time.minus(lag));
        ExpressionText value = formula.apply(earlier);
        usesTime |= earlier.usesTime;
        return value;
    }

    /** Nothing changes before the start. */
    @Override
    public ExpressionText rate(String id, Span where) {
        usesTime |= !isAtStart();
        return isAtStart() ? super.rate(id, where) : ExpressionText.ZERO;
    }

    private boolean isAtStart() {
        return time.equals(ExpressionText.ZERO);
    }

    @Override
    ExpressionText value(SbmlSymbol symbol) {
        Value value = of(symbol);
        constant &= value.constant;
        // Refer to the value by name. Otherwise a chain of initial assignments would be expanded again at each use.
        return !isAtStart()
                        || (value.expression.precedence() == ExpressionText.Precedence.ATOM
                                && !value.expression.text().contains("("))
                ? value.expression
                : translation
                        .builder()
                        .put(
                                "define",
                                translation.symbols().name(symbol.id(), "at_start"),
                                value.expression,
                                symbol.span());
    }

    Value of(SbmlSymbol symbol) {
        Value value = cache.get(symbol.id());
        if (value == null) {
            boolean before = constant;
            constant = true;
            ExpressionText expression = symbol.assignmentRule()
                    .or(symbol::initialAssignment)
                    .map(math -> translate(math, symbol.span()))
                    .orElseGet(() -> declaredValue(symbol));
            value = new Value(expression, constant);
            cache.put(symbol.id(), value);
            constant = before;
        }
        return value;
    }

    /**
     * Returns the initial amount of a species. An amount that is given in the file is used unchanged, so that an
     * integer stays exact.
     */
    ExpressionText amount(SbmlSymbol species) {
        return species.initialAssignment().isEmpty()
                        && species.species().orElseThrow().isSetInitialAmount()
                ? declaredNumber(species)
                : of(species).expression.times(volume(species));
    }

    private ExpressionText declaredValue(SbmlSymbol symbol) {
        ExpressionText number = declaredNumber(symbol);
        if (symbol.species().isEmpty()) {
            constant &= !symbol.setByEvent() || symbol.rateRule().isPresent();
            return number;
        }
        Species species = symbol.species().orElseThrow();
        if (species.isSetInitialAmount()) {
            return number.dividedBy(volume(symbol));
        }
        return concentrationCompartment(symbol).isPresent()
                ? number
                : number.times(value(species.getCompartment(), symbol.span()));
    }

    /** A value that changes during the run gets a parameter for its initial value, so that a sweep can vary it. */
    private ExpressionText declaredNumber(SbmlSymbol symbol) {
        double value = symbol.declaredValue().orElseThrow(() -> missingValue(symbol.id(), symbol.span()));
        if (symbol.species().isPresent() || symbol.rateRule().isPresent()) {
            return translation
                    .builder()
                    .parameter(translation.symbols().name(symbol.id(), "initial"), value, symbol.span());
        }
        // A delay reads this during the run, when an event may have changed the parameter.
        return symbol.setByEvent() && !isAtStart() ? ExpressionText.of(value) : ExpressionText.name(symbol.name());
    }
}
