package dev.horde.sbml;

import dev.horde.simulation.diagnostics.Span;
import java.util.function.Function;
import org.sbml.jsbml.LocalParameter;
import org.sbml.jsbml.Reaction;

/** Resolves the names in a reaction's kinetic law, whose own parameters hide those of the model. */
record LocalParameters(Reaction reaction, EvaluationContext.Translation translation, MathMlTranslator.Resolver outer)
        implements MathMlTranslator.Resolver {
    @Override
    public ExpressionText value(String id, Span where) {
        LocalParameter local = reaction.getKineticLaw().getLocalParameter(id);
        if (local == null) {
            return outer.value(id, where);
        }
        if (!local.isSetValue()) {
            throw EvaluationContext.missingValue(id, where);
        }
        return translation
                .builder()
                .parameter(translation.symbols().name(reaction.getId(), id), local.getValue(), where);
    }

    @Override
    public ExpressionText rate(String id, Span where) {
        return reaction.getKineticLaw().getLocalParameter(id) == null ? outer.rate(id, where) : ExpressionText.ZERO;
    }

    @Override
    public ExpressionText time() {
        return outer.time();
    }

    @Override
    public ExpressionText delayed(Function<MathMlTranslator.Resolver, ExpressionText> formula, ExpressionText lag) {
        return outer.delayed(names -> formula.apply(new LocalParameters(reaction, translation, names)), lag);
    }
}
