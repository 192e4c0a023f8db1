package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.ArrayConstants;
import dev.horde.simulation.expression.CancellationRemoval;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.FunctionLowering;
import dev.horde.simulation.expression.GaussianPulse;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.SumFactorisation;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.InputParameters;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.OutputSpec;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The passes that turn an experiment's model into a {@link LoweredModel}. An instance lowers one model. */
final class ModelLowering {
    /** How an engine represents the population. */
    enum Representation {
        /** Well mixed, with durations turned into chains and delay equations. */
        WELL_MIXED,
        /** Well mixed, for an engine that carries out durations itself. */
        COUNTS,
        DENSITIES,
        INDIVIDUALS;

        boolean isSpatial() {
            return this == DENSITIES || this == INDIVIDUALS;
        }
    }

    private final Representation representation;
    private final double negativeTolerance;
    private final List<LoweredModel.PulseBreakpoints> pulseBreakpoints = new ArrayList<>();
    private final List<Expr> derivativeDiscontinuities = new ArrayList<>();
    private final List<Expr> measures = new ArrayList<>();
    private final List<DelayLowering.Delay> delays = new ArrayList<>();
    private final List<DelayLowering.FixedStay> fixedStays = new ArrayList<>();
    private final Set<Integer> counters = new HashSet<>();

    /**
     * A state that is less than {@code negativeTolerance} below zero counts as 0 under a root or a fractional power.
     */
    ModelLowering(Representation representation, double negativeTolerance) {
        this.representation = representation;
        this.negativeTolerance = negativeTolerance;
    }

    /** The traits are the parameters that differ between individuals, and so are not inlined. */
    LoweredModel lower(Experiment experiment, BitSet traits) {
        if (representation.isSpatial()) {
            experiment.requireRatesFromTotals(traits);
        }
        ExprRewriter inlining = experiment.inlineFixedParameters(traits);
        ExprRewriter folding = ArrayConstants.folding();
        UnaryOperator<Expr> inline =
                experiment.model().keepsArrays() ? expr -> folding.apply(inlining.apply(expr)) : inlining::apply;
        Model inlined = experiment.model().map(inline).with(new InputParameters(experiment.model()).appended());
        OutputSpec outputSpec = experiment.outputSpec().map(inline);

        List<Integer> countedFlows = countedFlows(outputSpec);
        Model counted = withPreciseRates(withCounters(inlined, countedFlows, experiment.model()));
        IntFunction<Expr> counter =
                flow -> counted.state(inlined.compartments().size() + Collections.binarySearch(countedFlows, flow));
        ExprRewriter states = new ExprRewriter(
                node -> node.is(VariableKind.CUMULATIVE) ? counter.apply(node.index()) : clampUnderRoot(node));
        Model model = counted.map(states::apply);
        outputSpec = outputSpec.map(states::apply);
        if (representation == Representation.WELL_MIXED) {
            ErlangChains chains = new ErlangChains(model);
            DelayLowering delayed = chains.isEmpty()
                    ? new DelayLowering(model, outputSpec)
                    : new DelayLowering(chains.model(), outputSpec.map(chains::summed));
            model = delayed.model();
            outputSpec = delayed.outputSpec();
            delays.addAll(delayed.delays());
            fixedStays.addAll(delayed.stays());
        }
        findBreakpoints(model, outputSpec);
        return lowerFunctions(
                model,
                outputSpec,
                lowered -> OutputSampling.of(lowered, experiment.outputSpec().functionals(), counter));
    }

    /** The positions of the flows whose cumulative value or incidence is reported, in ascending order. */
    private static List<Integer> countedFlows(OutputSpec outputSpec) {
        BitSet counted = ExprTraversal.variables(VariableKind.CUMULATIVE, outputSpec.expressions());
        counted.or(ExprTraversal.variables(VariableKind.INCIDENCE, outputSpec.expressions()));
        return counted.stream().boxed().toList();
    }

    private static Stream<Expr> functionalArguments(OutputSpec outputSpec) {
        return outputSpec.functionals().stream().map(OutputSpec.TrajectoryFunctional::argument);
    }

    /** Adds a compartment that counts each of these flows, and drops the flows that never happen. */
    private Model withCounters(Model model, List<Integer> countedFlows, Model declared) {
        List<Model.Compartment> compartments = new ArrayList<>(model.compartments());
        List<Flow> flows = new ArrayList<>(model.flows());
        for (int index : countedFlows) {
            Flow flow = flows.get(index);
            Domain domain = flow.rate().is(0) ? declared.flows().get(index).domain() : flow.domain();
            counters.add(compartments.size());
            flows.set(index, flow.countedIn(compartments.size()));
            compartments.add(new Model.Compartment(
                    flow.family().with("cumulative(" + flow.name() + ")", domain), Expr.ZERO, flow.span()));
        }
        // Among agents, a flow without a rate may still be the outcome of a meeting.
        if (representation != Representation.INDIVIDUALS) {
            flows.removeIf(flow -> flow.rate().is(0));
        }
        return model.with(compartments, flows);
    }

    private Model withPreciseRates(Model model) {
        return representation == Representation.INDIVIDUALS
                ? model
                : model.map(UnaryOperator.identity(), CancellationRemoval.rewriter()::apply, UnaryOperator.identity());
    }

    /** Finds the pulses, and the discontinuities of derivatives in time, that a solver must not step over. */
    private void findBreakpoints(Model model, OutputSpec outputSpec) {
        List<Expr> roots = Stream.of(
                        model.flows().stream().map(Flow::rate),
                        model.equations().stream().map(Model.Equation::rate),
                        model.events().stream().map(Event::condition),
                        functionalArguments(outputSpec))
                .flatMap(Function.identity())
                .toList();
        ExprRewriter lowering = FunctionLowering.keepingSpatial();
        for (Expr node : ExprTraversal.nodes(roots)) {
            if (node.op() == Op.PULSE) {
                pulseBreakpoints.add(new LoweredModel.PulseBreakpoints(GaussianPulse.breakpoints(node), node.arg(2)));
            } else if (List.of(Op.ABS, Op.MIN, Op.MAX).contains(node.op())
                    && node.uses(VariableKind.TIME)
                    && node.usesOnly(VariableKind.TIME, VariableKind.PARAMETER)) {
                derivativeDiscontinuities.add(
                        lowering.apply(node.arg(0).lessThan(node.op() == Op.ABS ? Expr.ZERO : node.arg(1))));
            }
        }
    }

    /** Keeps a root or a fractional power defined when round-off takes a state just below zero. */
    private Expr clampUnderRoot(Expr node) {
        boolean root = node.op() == Op.SQRT
                || (node.op() == Op.POW && !node.arg(1).is(Math.rint(node.arg(1).value())));
        if (!root || negativeTolerance == 0 || !node.arg(0).uses(VariableKind.STATE)) {
            return node;
        }
        Expr base = node.arg(0);
        // Within one step of the pde engine, a density may fall further below zero than the tolerance.
        Expr near = representation.isSpatial() && base.is(VariableKind.STATE)
                ? Expr.ONE
                : Expr.of(-negativeTolerance).lessThan(base);
        Expr clamped = base.lessThan(Expr.ZERO).and(near).select(Expr.ZERO, base);
        return node.op() == Op.SQRT ? Expr.apply(Op.SQRT, clamped) : Expr.apply(Op.POW, clamped, node.arg(1));
    }

    /** Rates see the local population. Outputs and the conditions of events see the whole area. */
    private LoweredModel lowerFunctions(
            Model model, OutputSpec outputSpec, Function<OutputSpec, OutputSampling> split) {
        ExprRewriter wellMixed = FunctionLowering.wellMixed();
        ExprRewriter local =
                representation == Representation.INDIVIDUALS ? FunctionLowering.keepingSpatial() : wellMixed;
        ExprRewriter wholeArea = !representation.isSpatial()
                ? wellMixed
                : FunctionLowering.replacingSpatial(call -> {
                    measures.add(call);
                    return Expr.variable(
                            VariableKind.STATE, model.compartments().size() + measures.size() - 1);
                });
        ExprRewriter fastPowers = new ExprRewriter(node -> node.op() == Op.POW && !node.usesOnly(VariableKind.PARAMETER)
                ? Expr.apply(Op.QUICK_POW, node.arg(0), node.arg(1))
                : node);
        Model lowered = model.map(wellMixed::apply, rate -> fastPowers.apply(local.apply(rate)), wholeArea::apply);
        OutputSpec outputs = outputSpec.map(wholeArea::apply);
        if (model.keepsArrays()) {
            ExprRewriter factorising = SumFactorisation.rewriter();
            lowered = lowered.map(factorising::apply);
            ExprRewriter reciprocals = ArrayConstants.usingReciprocals(Stream.concat(
                            lowered.flows().stream().map(Flow::rate),
                            lowered.equations().stream().map(Model.Equation::rate))
                    .toList());
            lowered = lowered.map(UnaryOperator.identity(), reciprocals::apply, UnaryOperator.identity());
            outputs = outputs.map(factorising::apply);
        }
        OutputSampling sampling = split.apply(outputs);
        return new LoweredModel(
                lowered,
                sampling.engineSpec(),
                sampling,
                counters,
                delays,
                fixedStays,
                pulseBreakpoints,
                derivativeDiscontinuities,
                measures);
    }
}
