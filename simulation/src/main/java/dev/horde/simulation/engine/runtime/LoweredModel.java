package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.engine.runtime.ModelLowering.Representation;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.OutputSpec;
import java.util.BitSet;
import java.util.List;

/**
 * An experiment's model in the form that engines compile. Fixed parameters are written in, idle flows dropped and pulses
 * written out. Each flow that is counted gives into one more compartment, after the model's own.
 *
 * @param pulseBreakpoints steps in time at which a solver must stop, lest it miss a pulse
 * @param kinks comparisons that turn where an {@code abs}, {@code min} or {@code max} of time does
 * @param measures for an engine in space, the probes and weighted totals that are read out; each is one more state
 */
public record LoweredModel(
        Model model,
        OutputSpec outputSpec,
        List<PulseBreakpoints> pulseBreakpoints,
        List<Expr> kinks,
        List<Expr> measures) {
    public record PulseBreakpoints(Expr steps, Expr width) {}

    /** A state less than {@code slack} below zero counts as 0 under a root or a fractional power. */
    public static LoweredModel wellMixed(Experiment experiment, double slack) {
        return new ModelLowering(Representation.WELL_MIXED, slack).lower(experiment, new BitSet());
    }

    public static LoweredModel asDensities(Experiment experiment, double slack) {
        return new ModelLowering(Representation.DENSITIES, slack).lower(experiment, new BitSet());
    }

    /** Leaves {@code weighted} in the rates, and the parameters that differ from one individual to the next. */
    public static LoweredModel asIndividuals(Experiment experiment, BitSet traits) {
        return new ModelLowering(Representation.INDIVIDUALS, 0).lower(experiment, traits);
    }

    /** Makes a share such as I / N 0 where nobody is. */
    public static ExprRewriter emptyShares() {
        return new ExprRewriter(node -> node.op() == Op.DIV && node.arg(1).uses(VariableKind.STATE)
                ? node.arg(0).choose(node, Expr.ZERO)
                : node);
    }

    /** Makes members stop in each pulse that is narrower than a step. A step that is short enough is left as the textbook has it. */
    public void stopInPulses(HoistedConstants constants, double step) {
        pulseBreakpoints.forEach(
                s -> constants.stopAt(s.width.below(Expr.of(step)).choose(s.steps, Expr.ZERO)));
    }

    /** The same for a solver that picks its own steps, and so may take any. */
    public void stopInPulsesAndKinks(HoistedConstants constants) {
        pulseBreakpoints.forEach(s -> constants.stopAt(s.steps));
        kinks.forEach(constants::stopAt);
    }
}
