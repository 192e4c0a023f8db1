package dev.horde.sbml;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.sbml.jsbml.ASTNode;
import org.sbml.jsbml.Compartment;
import org.sbml.jsbml.Reaction;
import org.sbml.jsbml.Species;
import org.sbml.jsbml.SpeciesReference;

/**
 * Resolves the names of an SBML model to expressions for one situation: during the run, at the start, or just after an
 * event.
 */
abstract class EvaluationContext implements MathMlTranslator.Resolver {
    /** The objects that all evaluation contexts of one translation share. */
    record Translation(
            SbmlDocumentReader document, SymbolTable symbols, MathMlTranslator mathTranslator, ModelBuilder builder) {}

    final Translation translation;

    EvaluationContext(Translation translation) {
        this.translation = translation;
    }

    /** Returns the value that the symbol has in SBML's formulas. For most species, this is a concentration. */
    abstract ExpressionText value(SbmlSymbol symbol);

    /** Returns the rate of a reaction whose id is used in a formula. */
    ExpressionText flux(Reaction reaction) {
        return kineticLaw(reaction);
    }

    @Override
    public ExpressionText time() {
        return ExpressionText.name("t");
    }

    @Override
    public final ExpressionText value(String id, Span where) {
        Reaction reaction = translation.document.model().getReaction(id);
        return reaction != null ? flux(reaction) : value(translation.symbols.require(id, where));
    }

    @Override
    public ExpressionText rate(String id, Span where) {
        SbmlSymbol symbol = translation.symbols.require(id, where);
        if (symbol.assignmentRule().isPresent()) {
            throw SbmlDocumentReader.invalid(where, "rateOf cannot take '" + id + "', which has an assignment rule");
        }
        if (symbol.rateRule().isPresent() || symbol.species().isEmpty()) {
            return symbol.rateRule().map(math -> translate(math, symbol.span())).orElse(ExpressionText.ZERO);
        }
        ExpressionText amountRate =
                netProductionRate(symbol, translation.document.model().getListOfReactions());
        return concentrationCompartment(symbol)
                .map(compartment -> {
                    ExpressionText volumeRate = rate(compartment.id(), where);
                    return (volumeRate.equals(ExpressionText.ZERO)
                                    ? amountRate
                                    : amountRate.minus(value(symbol).times(volumeRate)))
                            .dividedBy(value(compartment));
                })
                .orElse(amountRate);
    }

    /**
     * Before time 0, SBML evaluates initial assignments and rules at that earlier time, where Horde would hold their
     * values.
     */
    @Override
    public ExpressionText delayed(Function<MathMlTranslator.Resolver, ExpressionText> formula, ExpressionText lag) {
        ExpressionText earlier = time().minus(lag);
        InitialContext beforeStart = new InitialContext(translation, earlier);
        ExpressionText before = formula.apply(beforeStart);
        ExpressionText after = ExpressionText.call("delay", formula.apply(this), lag);
        return beforeStart.usesTime()
                ? ExpressionText.call("if", earlier.compared("<", ExpressionText.ZERO), before, after)
                : after;
    }

    final ExpressionText translate(ASTNode math, Span where) {
        return translation.mathTranslator.translate(math, this, where);
    }

    /** Returns the compartment of a species whose name means a concentration, and empty for any other symbol. */
    final Optional<SbmlSymbol> concentrationCompartment(SbmlSymbol symbol) {
        return symbol.species()
                .filter(species -> !species.getHasOnlySubstanceUnits())
                .filter(species -> {
                    Compartment compartment = species.getCompartmentInstance();
                    return compartment == null
                            || !compartment.isSetSpatialDimensions()
                            || compartment.getSpatialDimensions() != 0;
                })
                .map(species -> translation.symbols.require(species.getCompartment(), symbol.span()));
    }

    /** Returns the factor that converts a symbol's value to an amount. */
    final ExpressionText volume(SbmlSymbol symbol) {
        return concentrationCompartment(symbol).map(this::value).orElse(ExpressionText.ONE);
    }

    final ExpressionText kineticLaw(Reaction reaction) {
        if (!reaction.isSetKineticLaw() || !reaction.getKineticLaw().isSetMath()) {
            return ExpressionText.ZERO;
        }
        return translation.mathTranslator.translate(
                reaction.getKineticLaw().getMath(),
                new LocalParameters(reaction, translation, this),
                translation.document.spanOf(reaction.getId()));
    }

    /** Returns the net rate at which these reactions change the amount of a species. */
    final ExpressionText netProductionRate(SbmlSymbol symbol, List<Reaction> reactions) {
        if (!isChangedByReactions(symbol)) {
            return ExpressionText.ZERO;
        }
        ExpressionText sum = ExpressionText.ZERO;
        for (Reaction reaction : reactions) {
            for (SpeciesReference reference : reaction.getListOfReactants()) {
                sum = reference.getSpecies().equals(symbol.id())
                        ? sum.minus(stoichiometry(reference, reaction).times(flux(reaction)))
                        : sum;
            }
            for (SpeciesReference reference : reaction.getListOfProducts()) {
                sum = reference.getSpecies().equals(symbol.id())
                        ? sum.plus(stoichiometry(reference, reaction).times(flux(reaction)))
                        : sum;
            }
        }
        return sum.equals(ExpressionText.ZERO)
                ? sum
                : conversionFactor(symbol)
                        .map(id -> value(id, symbol.span()))
                        .orElse(ExpressionText.ONE)
                        .times(sum);
    }

    static boolean isChangedByReactions(SbmlSymbol symbol) {
        return symbol.assignmentRule().isEmpty()
                && symbol.rateRule().isEmpty()
                && symbol.species()
                        .filter(s -> !s.getBoundaryCondition() && !s.getConstant())
                        .isPresent();
    }

    /** Returns the id of the conversion factor, which scales the changes that reactions make to a species. */
    final Optional<String> conversionFactor(SbmlSymbol symbol) {
        return symbol.species()
                .filter(Species::isSetConversionFactor)
                .map(Species::getConversionFactor)
                .or(() -> Optional.of(translation.document.model().getConversionFactor())
                        .filter(id -> !id.isEmpty()));
    }

    @SuppressWarnings("deprecation") // Level 3 dropped stoichiometryMath, but level 2 has it.
    static Optional<ASTNode> stoichiometryMath(SpeciesReference reference) {
        return reference.isSetStoichiometryMath()
                ? Optional.ofNullable(reference.getStoichiometryMath().getMath())
                : Optional.empty();
    }

    private ExpressionText stoichiometry(SpeciesReference reference, Reaction reaction) {
        Span where = translation.document.spanOf(reaction.getId());
        return stoichiometryMath(reference)
                .map(math -> translate(math, where))
                .orElseGet(() -> reference.isSetId()
                        ? value(reference.getId(), where)
                        : ExpressionText.of(SymbolTable.stoichiometry(reference)));
    }

    static InvalidInputException missingValue(String id, Span where) {
        return new InvalidInputException(
                ErrorCode.SBML,
                where,
                "'" + id + "' has no value",
                "give it one in the SBML file, or an initial assignment");
    }
}
