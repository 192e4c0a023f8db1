package dev.horde.simulation.model.reader;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Selection;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.model.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;

/** Reads a model's {@code noise}, whose entries name flows or compartments. */
final class NoiseReader {
    private final Scope scope;
    private final Scope withFlows;
    private final FlowReader flows;
    private final List<Model.Equation> diffusions = new ArrayList<>();

    NoiseReader(Scope scope, Scope withFlows, FlowReader flows) {
        this.scope = scope;
        this.withFlows = withFlows;
        this.flows = flows;
    }

    /** The noise on compartments. */
    List<Model.Equation> diffusions() {
        return List.copyOf(diffusions);
    }

    void read(MappingNode.Entry entry) {
        ScalarNode key = entry.key();
        String name = IndexedName.nameOf(key);
        Symbol symbol = withFlows.require(name, key.span(), Symbol.Role.COMPARTMENT, Symbol.Role.FLOW);
        OptionalInt firstFlow = flows.firstIndexOf(name);
        if (firstFlow.isEmpty()) {
            diffusions.addAll(AssignmentReader.equations(entry, scope));
        } else if (symbol.role() == Symbol.Role.COMPARTMENT) {
            throw new InvalidInputException(
                    ErrorCode.NAME_CLASH,
                    key.span(),
                    "'" + name + "' is both a flow and a compartment, so it is not clear which has the noise",
                    "rename the flow");
        } else if (scope.keepsArrays()) {
            Selection selection = Selection.of(key, symbol.family());
            flows.addNoise(
                    firstFlow.getAsInt(), selection.mask().select(selection.resolve(entry.value(), scope), Expr.ZERO));
        } else {
            IndexedName.selecting(key, symbol.indexedName().dimensions())
                    .elements(entry.value())
                    .forEach(
                            element -> flows.addNoise(firstFlow.getAsInt() + element.offset(), scope.resolve(element)));
        }
    }
}
