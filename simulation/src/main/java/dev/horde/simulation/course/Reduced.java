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
 */
public record Reduced(Model model, Readout readout, List<Stairs> stairs, List<Expr> kinks) {
    public record Stairs(Expr steps, Expr width) {}

    /** A state less than {@code slack} below zero counts as 0 under a root or a fractional power. */
    public static Reduced of(Experiment experiment, double slack) {
        Rewriter inlining = experiment.inlining();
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
        Model counting = counting(inlined, counted);
        Rewriter plain = new Rewriter(node -> node.is(Kind.CUMULATIVE)
                ? Expr.variable(
                        Kind.STATE, inlined.compartments().size() + Collections.binarySearch(counted, node.index()))
                : plain(node, slack));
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
        return new Reduced(counting.map(plain::apply), wanted.map(plain::apply), stairs, kinks);
    }

    private static Model counting(Model model, List<Integer> counted) {
        List<Model.Compartment> compartments = new ArrayList<>(model.compartments());
        List<Flow> flows = new ArrayList<>(model.flows());
        for (int index : counted) {
            Flow flow = flows.get(index);
            Map<Integer, Double> gives = new TreeMap<>(flow.gives());
            gives.put(compartments.size(), 1.0);
            flows.set(index, new Flow(flow.name(), flow.takes(), gives, flow.rate(), flow.span()));
            compartments.add(new Model.Compartment("cumulative(" + flow.name() + ")", Expr.ZERO, flow.span()));
        }
        flows.removeIf(flow -> flow.rate().is(0));
        return new Model(compartments, model.parameters(), List.of(), flows, model.equations(), model.events());
    }

    private static Expr plain(Expr node, double slack) {
        if (node.op() == Op.PULSE) {
            return Pulse.writtenOut(node);
        }
        boolean root = node.op() == Op.SQRT
                || (node.op() == Op.POW && !node.arg(1).is(Math.rint(node.arg(1).value())));
        if (!root || slack == 0 || !node.arg(0).uses(Kind.STATE)) {
            return node;
        }
        Expr base = node.arg(0);
        Expr lifted = base.below(Expr.ZERO).and(Expr.of(-slack).below(base)).choose(Expr.ZERO, base);
        return node.op() == Op.SQRT ? Expr.apply(Op.SQRT, lifted) : Expr.apply(Op.POW, lifted, node.arg(1));
    }
}
