package dev.horde.sbml;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import java.util.List;
import java.util.Optional;
import org.sbml.jsbml.ASTNode;
import org.sbml.jsbml.Compartment;
import org.sbml.jsbml.LocalParameter;
import org.sbml.jsbml.Reaction;
import org.sbml.jsbml.Species;
import org.sbml.jsbml.SpeciesReference;

/**
 * Resolves the names of an SBML model to expressions for one situation: during the run, at the start, or just after an
 * event.
 */
abstract class EvaluationContext implements MathMlTranslator.Meaning {
    /** The objects that all evaluation contexts of one translation share. */
    record Context(
            SbmlDocumentReader document, SymbolTable quantities, MathMlTranslator formulas, ModelBuilder draft) {}

    final Context context;

    EvaluationContext(Context context) {
        this.context = context;
    }

    /** Returns the value that the symbol has in SBML's formulas. For most species, this is a concentration. */
    abstract ExpressionText value(SbmlSymbol quantity);

    /** Returns the rate of a reaction whose id is used in a formula. */
    ExpressionText flux(Reaction reaction) {
        return law(reaction);
    }

    @Override
    public ExpressionText time() {
        return ExpressionText.name("t");
    }

    @Override
    public final ExpressionText value(String id, Span where) {
        Reaction reaction = context.document.model().getReaction(id);
        return reaction != null ? flux(reaction) : value(context.quantities.require(id, where));
    }

    @Override
    public final ExpressionText rate(String id, Span where) {
        SbmlSymbol quantity = context.quantities.require(id, where);
        if (quantity.rule().isPresent()) {
            throw SbmlDocumentReader.invalid(where, "rateOf cannot take '" + id + "', which has an assignment rule");
        }
        if (quantity.rate().isPresent() || quantity.species().isEmpty()) {
            return quantity.rate().map(math -> write(math, quantity.span())).orElse(ExpressionText.ZERO);
        }
        ExpressionText ofAmount = gain(quantity, context.document.model().getListOfReactions());
        return vessel(quantity)
                .map(vessel -> {
                    ExpressionText growth = rate(vessel.id(), where);
                    return (growth.equals(ExpressionText.ZERO)
                                    ? ofAmount
                                    : ofAmount.minus(value(quantity).times(growth)))
                            .over(value(vessel));
                })
                .orElse(ofAmount);
    }

    final ExpressionText write(ASTNode math, Span where) {
        return context.formulas.write(math, this, where);
    }

    /** Returns the compartment of a species whose name means a concentration, and empty for any other symbol. */
    final Optional<SbmlSymbol> vessel(SbmlSymbol quantity) {
        return quantity.species()
                .filter(species -> !species.getHasOnlySubstanceUnits())
                .filter(species -> {
                    Compartment compartment = species.getCompartmentInstance();
                    return compartment == null
                            || !compartment.isSetSpatialDimensions()
                            || compartment.getSpatialDimensions() != 0;
                })
                .map(species -> context.quantities.require(species.getCompartment(), quantity.span()));
    }

    /** Returns the factor that converts a symbol's value to an amount. */
    final ExpressionText volume(SbmlSymbol quantity) {
        return vessel(quantity).map(this::value).orElse(ExpressionText.ONE);
    }

    final ExpressionText law(Reaction reaction) {
        if (!reaction.isSetKineticLaw() || !reaction.getKineticLaw().isSetMath()) {
            return ExpressionText.ZERO;
        }
        EvaluationContext outer = this;
        return context.formulas.write(
                reaction.getKineticLaw().getMath(),
                new MathMlTranslator.Meaning() {
                    @Override
                    public ExpressionText value(String id, Span where) {
                        LocalParameter local = reaction.getKineticLaw().getLocalParameter(id);
                        if (local == null) {
                            return outer.value(id, where);
                        }
                        if (!local.isSetValue()) {
                            throw unknown(id, where);
                        }
                        return context.draft.parameter(
                                context.quantities.name(reaction.getId(), id), local.getValue(), where);
                    }

                    @Override
                    public ExpressionText rate(String id, Span where) {
                        return reaction.getKineticLaw().getLocalParameter(id) == null
                                ? outer.rate(id, where)
                                : ExpressionText.ZERO;
                    }

                    @Override
                    public ExpressionText time() {
                        return outer.time();
                    }
                },
                context.document.place(reaction.getId()));
    }

    /** Returns the net rate at which these reactions change the amount of a species. */
    final ExpressionText gain(SbmlSymbol quantity, List<Reaction> reactions) {
        if (!reacts(quantity)) {
            return ExpressionText.ZERO;
        }
        ExpressionText sum = ExpressionText.ZERO;
        for (Reaction reaction : reactions) {
            for (SpeciesReference reference : reaction.getListOfReactants()) {
                sum = reference.getSpecies().equals(quantity.id())
                        ? sum.minus(stoichiometry(reference, reaction).times(flux(reaction)))
                        : sum;
            }
            for (SpeciesReference reference : reaction.getListOfProducts()) {
                sum = reference.getSpecies().equals(quantity.id())
                        ? sum.plus(stoichiometry(reference, reaction).times(flux(reaction)))
                        : sum;
            }
        }
        return sum.equals(ExpressionText.ZERO)
                ? sum
                : conversion(quantity)
                        .map(id -> value(id, quantity.span()))
                        .orElse(ExpressionText.ONE)
                        .times(sum);
    }

    static boolean reacts(SbmlSymbol quantity) {
        return quantity.rule().isEmpty()
                && quantity.rate().isEmpty()
                && quantity.species()
                        .filter(s -> !s.getBoundaryCondition() && !s.getConstant())
                        .isPresent();
    }

    /** Returns the id of the conversion factor, which scales the changes that reactions make to a species. */
    final Optional<String> conversion(SbmlSymbol quantity) {
        return quantity.species()
                .filter(Species::isSetConversionFactor)
                .map(Species::getConversionFactor)
                .or(() -> Optional.of(context.document.model().getConversionFactor())
                        .filter(id -> !id.isEmpty()));
    }

    @SuppressWarnings("deprecation") // Level 3 dropped stoichiometryMath, but level 2 has it.
    static Optional<ASTNode> formula(SpeciesReference reference) {
        return reference.isSetStoichiometryMath()
                ? Optional.ofNullable(reference.getStoichiometryMath().getMath())
                : Optional.empty();
    }

    private ExpressionText stoichiometry(SpeciesReference reference, Reaction reaction) {
        Span where = context.document.place(reaction.getId());
        return formula(reference)
                .map(math -> write(math, where))
                .orElseGet(() -> reference.isSetId()
                        ? value(reference.getId(), where)
                        : ExpressionText.of(SymbolTable.stoichiometry(reference)));
    }

    static InvalidInputException unknown(String id, Span where) {
        return new InvalidInputException(
                ErrorCode.SBML,
                where,
                "'" + id + "' has no value",
                "give it one in the SBML file, or an initial assignment");
    }
}
