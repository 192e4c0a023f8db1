package dev.horde.simulation.engine;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.algebra.Rewriter;
import dev.horde.simulation.input.Mapping;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.Readout;
import dev.horde.simulation.model.Times;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * All that the scenarios of a sweep have in common.
 *
 * @param varied the positions of the parameters that differ between scenarios
 * @param settings the sweep file's top level, where each engine finds its own key
 */
public record Experiment(
        Model model,
        Readout readout,
        Times times,
        List<Uncertain> uncertain,
        List<Double> quantiles,
        long seed,
        Optional<Precision> precision,
        Set<Integer> varied,
        Mapping settings) {

    public int seriesCells() {
        return readout.outputs().size() * times.outputs().size();
    }

    public int cells() {
        return seriesCells() + readout.metrics().size();
    }

    /** The parameters that may differ between the members of a scenario, or change during a run. */
    public BitSet unsteadyParameters() {
        BitSet unsteady = model.parametersSetByEvents();
        uncertain.forEach(u -> unsteady.set(u.parameter()));
        return unsteady;
    }

    /** Writes in the parameters that never differ, so that constants fold and flows of rate 0 vanish. */
    public Rewriter inlining() {
        BitSet unsteady = unsteadyParameters();
        return Rewriter.substituting(
                Kind.PARAMETER,
                i -> unsteady.get(i) || varied.contains(i)
                        ? Expr.variable(Kind.PARAMETER, i)
                        : Expr.of(model.parameters().get(i).value()));
    }
}
