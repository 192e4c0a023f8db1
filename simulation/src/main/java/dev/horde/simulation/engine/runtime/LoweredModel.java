package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.GaussianPulse;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.NamedExpr;
import dev.horde.simulation.model.OutputSpec;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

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
        return of(experiment, slack, false, false, new BitSet());
    }

    public static LoweredModel asDensities(Experiment experiment, double slack) {
        return of(experiment, slack, true, false, new BitSet());
    }

    /** Leaves {@code weighted} in the rates, and the parameters that differ from one individual to the next. */
    public static LoweredModel asIndividuals(Experiment experiment, BitSet traits) {
        return of(experiment, 0, true, true, traits);
    }

    private static LoweredModel of(
            Experiment experiment, double slack, boolean spatial, boolean individuals, BitSet traits) {
        if (spatial) {
            experiment.requireRatesFromTotals(traits);
        }
        ExprRewriter inlining = experiment.inlineFixedParameters(traits);
        Model inlined = experiment.model().map(inlining::apply);
        OutputSpec wanted = experiment.outputSpec().map(inlining::apply);
        List<Expr> tracked = wanted.functionals().stream()
                .map(OutputSpec.TrajectoryFunctional::argument)
                .toList();
        List<Integer> counted = ExprTraversal.variables(
                        VariableKind.CUMULATIVE,
                        Stream.concat(wanted.outputs().stream().map(NamedExpr::expr), tracked.stream())
                                .toList())
                .stream()
                .boxed()
                .toList();
        // Among agents, a flow without a rate may still be the outcome of a meeting.
        Model counting = counting(inlined, counted, individuals);
        ExprRewriter plain = new ExprRewriter(node -> node.is(VariableKind.CUMULATIVE)
                ? Expr.variable(
                        VariableKind.STATE,
                        inlined.compartments().size() + Collections.binarySearch(counted, node.index()))
                : plain(node, slack, spatial));
        List<Expr> watched = Stream.of(
                        counting.flows().stream().map(Flow::rate),
                        counting.equations().stream().map(Model.Equation::rate),
                        counting.events().stream().map(Event::condition),
                        tracked.stream())
                .flatMap(Function.identity())
                .toList();
        List<PulseBreakpoints> pulseBreakpoints = new ArrayList<>();
        List<Expr> kinks = new ArrayList<>();
        for (Expr node : ExprTraversal.nodes(watched)) {
            if (node.op() == Op.PULSE) {
                pulseBreakpoints.add(new PulseBreakpoints(GaussianPulse.breakpoints(node), node.arg(2)));
            } else if (List.of(Op.ABS, Op.MIN, Op.MAX).contains(node.op())
                    && node.uses(VariableKind.TIME)
                    && node.usesOnly(VariableKind.TIME, VariableKind.PARAMETER)) {
                kinks.add(plain.apply(node.arg(0).below(node.op() == Op.ABS ? Expr.ZERO : node.arg(1))));
            }
        }
        ExprRewriter even = new ExprRewriter(node -> node.op() == Op.PROBE
                ? node.arg(0)
                : node.op() == Op.WEIGHTED ? node.arg(0).times(node.arg(1)) : node);
        List<Expr> measures = new ArrayList<>();
        ExprRewriter whole = !spatial
                ? even
                : new ExprRewriter(node -> {
                    if (node.op() != Op.PROBE && node.op() != Op.WEIGHTED) {
                        return node;
                    }
                    measures.add(node);
                    return Expr.variable(
                            VariableKind.STATE, counting.compartments().size() + measures.size() - 1);
                });
        Model written = counting.map(plain::apply);
        ExprRewriter quick = new ExprRewriter(node -> node.op() == Op.POW && !node.usesOnly(VariableKind.PARAMETER)
                ? Expr.apply(Op.QUICK_POW, node.arg(0), node.arg(1))
                : node);
        Model reduced =
                written.map(even::apply, rate -> quick.apply(individuals ? rate : even.apply(rate)), whole::apply);
        return new LoweredModel(reduced, wanted.map(plain::apply).map(whole::apply), pulseBreakpoints, kinks, measures);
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

    private static Model counting(Model model, List<Integer> counted, boolean keepIdle) {
        List<Model.Compartment> compartments = new ArrayList<>(model.compartments());
        List<Flow> flows = new ArrayList<>(model.flows());
        for (int index : counted) {
            Flow flow = flows.get(index);
            Map<Integer, Double> gives = new TreeMap<>(flow.gives());
            gives.put(compartments.size(), 1.0);
            flows.set(index, new Flow(flow.name(), flow.takes(), gives, flow.rate(), flow.span()));
            compartments.add(new Model.Compartment("cumulative(" + flow.name() + ")", Expr.ZERO, flow.span()));
        }
        flows.removeIf(flow -> !keepIdle && flow.rate().is(0));
        return new Model(compartments, model.parameters(), List.of(), flows, model.equations(), model.events());
    }

    private static Expr plain(Expr node, double slack, boolean spatial) {
        if (node.op() == Op.PULSE) {
            return GaussianPulse.expand(node);
        }
        boolean root = node.op() == Op.SQRT
                || (node.op() == Op.POW && !node.arg(1).is(Math.rint(node.arg(1).value())));
        if (!root || slack == 0 || !node.arg(0).uses(VariableKind.STATE)) {
            return node;
        }
        Expr base = node.arg(0);
        // A density's stages within a step of the pde may dip further.
        Expr near = spatial && base.is(VariableKind.STATE)
                ? Expr.ONE
                : Expr.of(-slack).below(base);
        Expr lifted = base.below(Expr.ZERO).and(near).choose(Expr.ZERO, base);
        return node.op() == Op.SQRT ? Expr.apply(Op.SQRT, lifted) : Expr.apply(Op.POW, lifted, node.arg(1));
    }
}
