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
    private final SymbolTable quantities;
    private final DiagnosticCollector diagnostics;
    private final ModelBuilder draft = new ModelBuilder();
    private final InitialContext start;
    private final RuntimeContext running;
    private final List<Node> outputs = new ArrayList<>();

    ModelTranslator(SbmlDocumentReader document, SymbolTable quantities, DiagnosticCollector diagnostics) {
        this.document = document;
        this.quantities = quantities;
        this.diagnostics = diagnostics;
        EvaluationContext.Context context =
                new EvaluationContext.Context(document, quantities, new MathMlTranslator(document), draft);
        start = new InitialContext(context);
        running = new RuntimeContext(context);
    }

    ModelImporter.Imported finish() {
        Model model = document.model();
        Span whole = document.place(model.getId());
        List<Reaction> irregular = new ArrayList<>();
        for (Reaction reaction : model.getListOfReactions()) {
            diagnostics.attempt(() -> {
                if (!flow(reaction)) {
                    running.flux(reaction);
                    irregular.add(reaction);
                }
            });
        }
        quantities.all().forEach(quantity -> diagnostics.attempt(() -> declare(quantity, irregular)));
        List<Node> events = diagnostics.attempt(() -> new EventTranslator(running).all(), List.of());
        diagnostics.throwIfAny();
        if (draft.isEmpty("compartments")) {
            // A solver needs at least one state variable.
            ExpressionText idle =
                    draft.put("compartments", quantities.name("no", "species"), ExpressionText.ZERO, whole);
            outputs.add(new ScalarNode(idle.text(), whole));
        }
        if (model.getListOfConstraints().stream().anyMatch(constraint -> constraint.isSetMath())) {
            diagnostics.note(
                    "the SBML model's constraints are not checked; a metric with first_time(...) can watch one");
        }
        MappingNode written = draft.toModel(whole);
        return new ModelImporter.Imported(
                events.isEmpty() ? written : written.with("events", new SequenceNode(events, whole)),
                new SequenceNode(List.copyOf(outputs), whole));
    }

    private void declare(SbmlSymbol quantity, List<Reaction> irregular) {
        String name = quantity.name();
        Span span = quantity.span();
        String store = running.store(quantity);
        if (quantity.rule().isPresent()) {
            draft.put("define", name, running.write(quantity.rule().orElseThrow(), span), span);
        } else if (quantity.rate().isPresent()) {
            draft.put("compartments", name, start.of(quantity).term(), span);
            draft.put("equations", name, running.write(quantity.rate().orElseThrow(), span), span);
        } else if (quantity.species().isPresent()) {
            ExpressionText amount = draft.put("compartments", store, start.amount(quantity), span);
            if (!store.equals(name)) {
                draft.put("define", name, amount.over(running.volume(quantity)), span);
            }
            ExpressionText gain = running.gain(quantity, irregular);
            if (!gain.equals(ExpressionText.ZERO)) {
                draft.put("equations", store, gain, span);
            }
        } else if (quantity.start().isPresent()) {
            InitialContext.Value value = start.of(quantity);
            draft.put(value.steady() && !quantity.setByEvent() ? "define" : "compartments", name, value.term(), span);
        } else if (quantity.isPlain() && document.model().findNamedSBase(quantity.id()) instanceof SpeciesReference) {
            // A flow contains this stoichiometry as a literal, so a sweep could not vary it.
            draft.put("define", name, ExpressionText.of(quantity.given().orElseThrow()), span);
        } else {
            quantity.given().ifPresent(value -> draft.parameter(name, value, span));
        }
        if (quantity.species().isPresent() || quantity.rate().isPresent()) {
            outputs.add(new ScalarNode(name, span));
        }
        quantity.species().ifPresent(species -> {
            ExpressionText amount = RuntimeContext.isAmount(quantity)
                    ? ExpressionText.name(store)
                    : ExpressionText.name(name).times(running.volume(quantity));
            ExpressionText concentration = running.vessel(quantity).isPresent()
                    ? running.value(quantity)
                    : amount.over(running.value(species.getCompartment(), span));
            draft.put(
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
    private boolean flow(Reaction reaction) {
        Span span = document.place(reaction.getId());
        if (!reaction.isSetKineticLaw() || !reaction.getKineticLaw().isSetMath()) {
            diagnostics.note("the reaction '" + reaction.getId() + "' has no kinetic law, so it never happens");
        }
        List<SpeciesReference> moved = SymbolTable.references(reaction)
                .filter(r -> EvaluationContext.reacts(quantities.require(r.getSpecies(), span)))
                .toList();
        if (moved.isEmpty() || !moved.stream().allMatch(r -> isFixed(r, span))) {
            return false;
        }
        String takes = side(reaction.getListOfReactants(), span);
        String gives = side(reaction.getListOfProducts(), span);
        draft.put(
                "flows",
                quantities.name(reaction.getId()),
                new ScalarNode(
                        (takes + " -> " + gives + " @ " + running.law(reaction).text()).strip(), span));
        return true;
    }

    private boolean isFixed(SpeciesReference reference, Span span) {
        double count = SymbolTable.stoichiometry(reference);
        return count > 0
                && Double.isFinite(count)
                && EvaluationContext.formula(reference).isEmpty()
                && (!reference.isSetId()
                        || quantities.require(reference.getId(), span).isPlain())
                && running.conversion(quantities.require(reference.getSpecies(), span))
                        .isEmpty();
    }

    private String side(List<SpeciesReference> references, Span span) {
        StringJoiner side = new StringJoiner(" + ");
        for (SpeciesReference reference : references) {
            SbmlSymbol species = quantities.require(reference.getSpecies(), span);
            double count = SymbolTable.stoichiometry(reference);
            if (EvaluationContext.reacts(species)) {
                side.add((count == 1 ? "" : NumberText.exact(count) + " ") + running.store(species));
            }
        }
        return side.toString();
    }
}
