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
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * An experiment's model, lowered to the form that engines compile. Fixed parameters are inlined, flows with a zero rate
 * are dropped and pulses are expanded. Each flow whose cumulative value is reported also feeds an extra compartment,
 * placed after the model's own.
 *
 * @param outputSpec what the engine computes, from which {@code sampling} makes what is reported
 * @param counters the compartments that count a flow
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
        OutputSampling sampling,
        Set<Integer> counters,
        List<DelayLowering.Delay> delays,
        List<DelayLowering.FixedStay> fixedStays,
        List<PulseBreakpoints> pulseBreakpoints,
        List<Expr> derivativeDiscontinuities,
        List<Expr> measures) {
    public record PulseBreakpoints(Expr stepFunction, Expr width) {}

    public boolean isCounter(int compartment) {
        return counters.contains(compartment);
    }

    public LoweredModel with(Model otherModel, OutputSpec otherSpec) {
        return new LoweredModel(
                otherModel,
                otherSpec,
                sampling,
                counters,
                delays,
                fixedStays,
                pulseBreakpoints,
                derivativeDiscontinuities,
                measures);
    }

    /**
     * A state that is less than {@code negativeTolerance} below zero counts as 0 under a root or a fractional power.
     */
    public static LoweredModel wellMixed(Experiment experiment, double negativeTolerance) {
        return new ModelLowering(Representation.WELL_MIXED, negativeTolerance).lower(experiment, new BitSet());
    }

    /** Keeps the flows that have a duration as they are. */
    public static LoweredModel asCounts(Experiment experiment) {
        return new ModelLowering(Representation.COUNTS, 0).lower(experiment, new BitSet());
    }

    public static LoweredModel asDensities(Experiment experiment, double negativeTolerance) {
        return new ModelLowering(Representation.DENSITIES, negativeTolerance).lower(experiment, new BitSet());
    }

    /** Keeps {@code weighted} in the rates, and does not inline the parameters that differ between individuals. */
    public static LoweredModel asIndividuals(Experiment experiment, BitSet traits) {
        return new ModelLowering(Representation.INDIVIDUALS, 0).lower(experiment, traits);
    }

    /**
     * Returns a rewriter that makes a fraction equal to 0 where the population is empty, whether it is written as I /
     * N, I * (1 / N) or I * N^-1. The same goes for I * log(I).
     */
    public static ExprRewriter zeroEmptyFractions() {
        Set<Expr> unbounded = new HashSet<>();
        return new ExprRewriter(node -> {
            Expr guarded = node;
            if (node.op() == Op.DIV && node.arg(1).uses(VariableKind.STATE)) {
                guarded = node.arg(0).select(node, Expr.ZERO);
            } else if (node.op() == Op.MUL) {
                for (int i = 0; i < 2; i++) {
                    if (unbounded.contains(node.arg(i)) && node.arg(1 - i).uses(VariableKind.STATE)) {
                        guarded = node.arg(1 - i).select(guarded, Expr.ZERO);
                    }
                }
            }
            if (isUnboundedAtZero(node)
                    || (node.op().type() == Op.Type.REAL && node.args().stream().anyMatch(unbounded::contains))) {
                unbounded.add(guarded);
            }
            return guarded;
        });
    }

    private static boolean isUnboundedAtZero(Expr node) {
        return switch (node.op()) {
            case DIV -> node.arg(1).uses(VariableKind.STATE) && !node.arg(0).uses(VariableKind.STATE);
            case POW, QUICK_POW ->
                node.arg(0).uses(VariableKind.STATE)
                        && !(node.arg(1).isConstant() && node.arg(1).value() > 0);
            case LOG, LOG10 -> node.arg(0).uses(VariableKind.STATE);
            default -> false;
        };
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
