package dev.horde.simulation.course;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.algebra.Op;
import dev.horde.simulation.algebra.Pulse;
import dev.horde.simulation.algebra.Rewriter;
import dev.horde.simulation.algebra.Walk;
import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.Named;
import dev.horde.simulation.model.Readout;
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
 * @param stairs steps in time at which a solver must stop, lest it miss a pulse
 * @param kinks comparisons that turn where an {@code abs}, {@code min} or {@code max} of time does
 * @param measures for an engine in space, the probes and weighted totals that are read out; each is one more state
 */
public record Reduced(Model model, Readout readout, List<Stairs> stairs, List<Expr> kinks, List<Expr> measures) {
    public record Stairs(Expr steps, Expr width) {}

    /** A state less than {@code slack} below zero counts as 0 under a root or a fractional power. */
    public static Reduced wellMixed(Experiment experiment, double slack) {
        return of(experiment, slack, false, false, new BitSet());
    }

    public static Reduced asDensities(Experiment experiment, double slack) {
        return of(experiment, slack, true, false, new BitSet());
    }

    /** Leaves {@code weighted} in the rates, and the parameters that differ from one individual to the next. */
    public static Reduced asIndividuals(Experiment experiment, BitSet traits) {
        return of(experiment, 0, true, true, traits);
    }

    private static Reduced of(
            Experiment experiment, double slack, boolean spatial, boolean individuals, BitSet traits) {
        if (spatial) {
            experiment.requireRatesFromTotals(traits);
        }
        Rewriter inlining = experiment.inlining(traits);
        Model inlined = experiment.model().map(inlining::apply);
        Readout wanted = experiment.readout().map(inlining::apply);
        List<Expr> tracked = wanted.tracks().stream().map(Readout.Track::of).toList();
        List<Integer> counted = Walk.variables(
                        Kind.CUMULATIVE,
                        Stream.concat(wanted.outputs().stream().map(Named::expr), tracked.stream())
                                .toList())
                .stream()
                .boxed()
                .toList();
        // Among agents, a flow without a rate may still be the outcome of a meeting.
        Model counting = counting(inlined, counted, individuals);
        Rewriter plain = new Rewriter(node -> node.is(Kind.CUMULATIVE)
                ? Expr.variable(
                        Kind.STATE, inlined.compartments().size() + Collections.binarySearch(counted, node.index()))
                : plain(node, slack, spatial));
        List<Expr> watched = Stream.of(
                        counting.flows().stream().map(Flow::rate),
                        counting.equations().stream().map(Model.Equation::rate),
                        counting.events().stream().map(Event::condition),
                        tracked.stream())
                .flatMap(Function.identity())
                .toList();
        List<Stairs> stairs = new ArrayList<>();
        List<Expr> kinks = new ArrayList<>();
        for (Expr node : Walk.nodes(watched)) {
            if (node.op() == Op.PULSE) {
                stairs.add(new Stairs(Pulse.stairs(node), node.arg(2)));
            } else if (List.of(Op.ABS, Op.MIN, Op.MAX).contains(node.op())
                    && node.uses(Kind.TIME)
                    && node.usesOnly(Kind.TIME, Kind.PARAMETER)) {
                kinks.add(plain.apply(node.arg(0).below(node.op() == Op.ABS ? Expr.ZERO : node.arg(1))));
            }
        }
        Rewriter even = new Rewriter(node -> node.op() == Op.PROBE
                ? node.arg(0)
                : node.op() == Op.WEIGHTED ? node.arg(0).times(node.arg(1)) : node);
        List<Expr> measures = new ArrayList<>();
        Rewriter whole = !spatial
                ? even
                : new Rewriter(node -> {
                    if (node.op() != Op.PROBE && node.op() != Op.WEIGHTED) {
                        return node;
                    }
                    measures.add(node);
                    return Expr.variable(Kind.STATE, counting.compartments().size() + measures.size() - 1);
                });
        Model written = counting.map(plain::apply);
        Rewriter quick = new Rewriter(node -> node.op() == Op.POW && !node.usesOnly(Kind.PARAMETER)
                ? Expr.apply(Op.QUICK_POW, node.arg(0), node.arg(1))
                : node);
        Model reduced =
                written.map(even::apply, rate -> quick.apply(individuals ? rate : even.apply(rate)), whole::apply);
        return new Reduced(reduced, wanted.map(plain::apply).map(whole::apply), stairs, kinks, measures);
    }

    /** Makes a share such as I / N 0 where nobody is. */
    public static Rewriter emptyShares() {
        return new Rewriter(node -> node.op() == Op.DIV && node.arg(1).uses(Kind.STATE)
                ? node.arg(0).choose(node, Expr.ZERO)
                : node);
    }

    /** Makes members stop in each pulse that is narrower than a step. A step that is short enough is left as the textbook has it. */
    public void stopInPulses(Constants constants, double step) {
        stairs.forEach(s -> constants.stopAt(s.width.below(Expr.of(step)).choose(s.steps, Expr.ZERO)));
    }

    /** The same for a solver that picks its own steps, and so may take any. */
    public void stopInPulsesAndKinks(Constants constants) {
        stairs.forEach(s -> constants.stopAt(s.steps));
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
            return Pulse.writtenOut(node);
        }
        boolean root = node.op() == Op.SQRT
                || (node.op() == Op.POW && !node.arg(1).is(Math.rint(node.arg(1).value())));
        if (!root || slack == 0 || !node.arg(0).uses(Kind.STATE)) {
            return node;
        }
        Expr base = node.arg(0);
        // A density's stages within a step of the pde may dip further.
        Expr near = spatial && base.is(Kind.STATE) ? Expr.ONE : Expr.of(-slack).below(base);
        Expr lifted = base.below(Expr.ZERO).and(near).choose(Expr.ZERO, base);
        return node.op() == Op.SQRT ? Expr.apply(Op.SQRT, lifted) : Expr.apply(Op.POW, lifted, node.arg(1));
    }
}
