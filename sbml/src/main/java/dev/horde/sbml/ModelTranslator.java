package dev.horde.sbml;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.sweep.ModelImporter;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.sbml.jsbml.Model;
import org.sbml.jsbml.Reaction;
import org.sbml.jsbml.SpeciesReference;

/** Translates an SBML model into a Horde model. */
final class ModelTranslator {
    private final SbmlDocumentReader document;
    private final SymbolTable symbols;
    private final DiagnosticCollector diagnostics;
    private final ModelBuilder builder = new ModelBuilder();
    private final InitialContext initial;
    private final RuntimeContext runtime;
    private final List<Node> outputs = new ArrayList<>();

    ModelTranslator(SbmlDocumentReader document, SymbolTable symbols, DiagnosticCollector diagnostics) {
        this.document = document;
        this.symbols = symbols;
        this.diagnostics = diagnostics;
        EvaluationContext.Translation translation =
                new EvaluationContext.Translation(document, symbols, new MathMlTranslator(document), builder);
        initial = new InitialContext(translation);
        runtime = new RuntimeContext(translation);
    }

    ModelImporter.Imported translate() {
        Model model = document.model();
        Span modelSpan = document.spanOf(model.getId());
        List<Reaction> nonFlowReactions = new ArrayList<>();
        for (Reaction reaction : model.getListOfReactions()) {
            diagnostics.attempt(() -> {
                if (!addAsFlow(reaction)) {
                    runtime.flux(reaction);
                    nonFlowReactions.add(reaction);
                }
            });
        }
        symbols.all().forEach(symbol -> diagnostics.attempt(() -> declare(symbol, nonFlowReactions)));
        List<Node> events = diagnostics.attempt(() -> new EventTranslator(runtime).translateAll(), List.of());
        diagnostics.throwIfAny();
        if (builder.isEmpty("compartments")) {
            // A solver needs at least one state variable.
            ExpressionText placeholder =
                    builder.put("compartments", symbols.name("no", "species"), ExpressionText.ZERO, modelSpan);
            outputs.add(new ScalarNode(placeholder.text(), modelSpan));
        }
        if (model.getConstraintCount() > 0) {
            diagnostics.note(
                    "the SBML model's constraints are not checked; a metric with first_time(...) can detect a violation");
        }
        MappingNode translated = builder.toModel(modelSpan);
        return new ModelImporter.Imported(
                events.isEmpty() ? translated : translated.with("events", new SequenceNode(events, modelSpan)),
                new SequenceNode(List.copyOf(outputs), modelSpan));
    }

    private void declare(SbmlSymbol symbol, List<Reaction> nonFlowReactions) {
        String name = symbol.name();
        Span span = symbol.span();
        String stateName = runtime.stateName(symbol);
        if (symbol.assignmentRule().isPresent()) {
            builder.put(
                    "define", name, runtime.translate(symbol.assignmentRule().orElseThrow(), span), span);
        } else if (symbol.rateRule().isPresent()) {
            builder.put("compartments", name, initial.of(symbol).expression(), span);
            builder.put("equations", name, runtime.translate(symbol.rateRule().orElseThrow(), span), span);
        } else if (symbol.species().isPresent()) {
            ExpressionText amount = builder.put("compartments", stateName, initial.amount(symbol), span);
            if (!stateName.equals(name)) {
                builder.put("define", name, amount.dividedBy(runtime.volume(symbol)), span);
            }
            ExpressionText netProductionRate = runtime.netProductionRate(symbol, nonFlowReactions);
            if (!netProductionRate.equals(ExpressionText.ZERO)) {
                builder.put("equations", stateName, netProductionRate, span);
            }
        } else if (symbol.initialAssignment().isPresent()) {
            InitialContext.Value value = initial.of(symbol);
            builder.put(
                    value.constant() && !symbol.setByEvent() ? "define" : "compartments",
                    name,
                    value.expression(),
                    span);
        } else if (symbol.isPlain() && document.model().findNamedSBase(symbol.id()) instanceof SpeciesReference) {
            // A flow contains this stoichiometry as a literal, so a sweep could not vary it.
            builder.put("define", name, ExpressionText.of(symbol.declaredValue().orElseThrow()), span);
        } else {
            symbol.declaredValue().ifPresent(value -> builder.parameter(name, value, span));
        }
        if (symbol.species().isPresent() || symbol.rateRule().isPresent()) {
            outputs.add(new ScalarNode(name, span));
        }
        symbol.species().ifPresent(species -> {
            ExpressionText amount = RuntimeContext.isAmount(symbol)
                    ? ExpressionText.name(stateName)
                    : ExpressionText.name(name).times(runtime.volume(symbol));
            ExpressionText concentration =
                    runtime.concentrationCompartment(symbol).isPresent()
                            ? runtime.value(symbol)
                            : amount.dividedBy(runtime.value(species.getCompartment(), span));
            builder.put(
                    "species",
                    name,
                    new MappingNode(List.of(), span)
                            .with("amount", amount.text())
                            .with("concentration", concentration.text()));
        });
    }

    /**
     * Adds a reaction as a flow if its stoichiometry is constant, and returns whether it did. Any other reaction
     * becomes terms in equations, which the stochastic engines reject.
     */
    private boolean addAsFlow(Reaction reaction) {
        Span span = document.spanOf(reaction.getId());
        if (!reaction.isSetKineticLaw() || !reaction.getKineticLaw().isSetMath()) {
            diagnostics.note("the reaction '" + reaction.getId() + "' has no kinetic law, so it never happens");
        }
        List<SpeciesReference> moved = SymbolTable.references(reaction)
                .filter(r -> EvaluationContext.isChangedByReactions(symbols.require(r.getSpecies(), span)))
                .toList();
        if (moved.isEmpty() || !moved.stream().allMatch(r -> hasConstantStoichiometry(r, span))) {
            return false;
        }
        String reactants = side(reaction.getListOfReactants(), span);
        String products = side(reaction.getListOfProducts(), span);
        builder.put(
                "flows",
                symbols.name(reaction.getId()),
                new ScalarNode(
                        (reactants + " -> " + products + " @ "
                                        + runtime.kineticLaw(reaction).text())
                                .strip(),
                        span));
        return true;
    }

    private boolean hasConstantStoichiometry(SpeciesReference reference, Span span) {
        double count = SymbolTable.stoichiometry(reference);
        return count > 0
                && Double.isFinite(count)
                && EvaluationContext.stoichiometryMath(reference).isEmpty()
                && (!reference.isSetId()
                        || symbols.require(reference.getId(), span).isPlain())
                && runtime.conversionFactor(symbols.require(reference.getSpecies(), span))
                        .isEmpty();
    }

    private String side(List<SpeciesReference> references, Span span) {
        StringJoiner side = new StringJoiner(" + ");
        for (SpeciesReference reference : references) {
            SbmlSymbol species = symbols.require(reference.getSpecies(), span);
            double count = SymbolTable.stoichiometry(reference);
            if (EvaluationContext.isChangedByReactions(species)) {
                side.add((count == 1 ? "" : NumberText.exact(count) + " ") + runtime.stateName(species));
            }
        }
        return side.toString();
    }
}
