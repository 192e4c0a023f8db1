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
 * An experiment's model, lowered to the form that engines compile. Fixed parameters are inlined, flows with a zero rate
 * are dropped and pulses are expanded. Each flow whose cumulative value is reported also feeds an extra compartment,
 * placed after the model's own.
 *
 * @param pulseBreakpoints step functions of time that change where a solver needs a breakpoint so as not to miss a
 *     pulse
 * @param derivativeDiscontinuities comparisons that change value where an {@code abs}, {@code min} or {@code max} of
 *     time has a discontinuous derivative
 * @param measures for a spatial engine, the probes and weighted totals that are read from the state; each is an extra
 *     state variable
 */
public record LoweredModel(
        Model model,
        OutputSpec outputSpec,
        List<PulseBreakpoints> pulseBreakpoints,
        List<Expr> derivativeDiscontinuities,
        List<Expr> measures) {
    public record PulseBreakpoints(Expr stepFunction, Expr width) {}

    /**
     * A state that is less than {@code negativeTolerance} below zero counts as 0 under a root or a fractional power.
     */
    public static LoweredModel wellMixed(Experiment experiment, double negativeTolerance) {
        return new ModelLowering(Representation.WELL_MIXED, negativeTolerance).lower(experiment, new BitSet());
    }

    public static LoweredModel asDensities(Experiment experiment, double negativeTolerance) {
        return new ModelLowering(Representation.DENSITIES, negativeTolerance).lower(experiment, new BitSet());
    }

    /** Keeps {@code weighted} in the rates, and does not inline the parameters that differ between individuals. */
    public static LoweredModel asIndividuals(Experiment experiment, BitSet traits) {
        return new ModelLowering(Representation.INDIVIDUALS, 0).lower(experiment, traits);
    }

    /** Returns a rewriter that makes a fraction such as I / N equal to 0 where the population is empty. */
    public static ExprRewriter zeroEmptyFractions() {
        return new ExprRewriter(node -> node.op() == Op.DIV && node.arg(1).uses(VariableKind.STATE)
                ? node.arg(0).select(node, Expr.ZERO)
                : node);
    }

    /**
     * Adds breakpoints within each pulse that is narrower than the fixed step. A step that is short enough is not
     * split, so the method remains the textbook one.
     */
    public void addFixedStepBreakpoints(HoistedConstants constants, double step) {
        pulseBreakpoints.forEach(
                s -> constants.addBreakpoints(s.width.lessThan(Expr.of(step)).select(s.stepFunction, Expr.ZERO)));
    }

    /**
     * Adds breakpoints within every pulse and at every discontinuity of a derivative. This is for an adaptive solver,
     * whose steps may have any length.
     */
    public void addAdaptiveBreakpoints(HoistedConstants constants) {
        pulseBreakpoints.forEach(s -> constants.addBreakpoints(s.stepFunction));
        derivativeDiscontinuities.forEach(constants::addBreakpoints);
    }
}
