package dev.horde.simulation.engine.pde;

import dev.horde.simulation.engine.runtime.LoweredModel;
import dev.horde.simulation.engine.runtime.NegativeCompartmentCheck;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Finds the compartments whose density in a cell is read. Of any other, such as the dead in most models, only the total
 * can reach a result. Diffusion conserves a total, so that of such a compartment need not be computed.
 */
final class DensityUsage {
    private DensityUsage() {}

    /** Returns the compartments that a rate, an event, a measure, a field output or the check of signs reads. */
    static BitSet readByCell(Experiment experiment, LoweredModel lowered) {
        List<Expr> readers = new ArrayList<>(lowered.model().derivatives());
        readers.addAll(lowered.measures());
        lowered.model().events().forEach(event -> event.assignments().forEach(a -> readers.add(a.value())));
        BitSet read = ExprTraversal.variables(VariableKind.STATE, readers);
        experiment.fields().ifPresent(fields -> fields.compartments().forEach(read::set));
        NegativeCompartmentCheck.overdrawable(lowered.model()).forEach(read::set);
        return read;
    }
}
