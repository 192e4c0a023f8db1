package dev.horde.simulation.engine.pde;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.denseoutput.EventDetector;
import dev.horde.simulation.engine.denseoutput.StepInterpolant;
import dev.horde.simulation.engine.runtime.DriverKernels;
import dev.horde.simulation.engine.runtime.HoistedConstants;
import dev.horde.simulation.engine.runtime.LoweredModel;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.engine.runtime.UniformBindings;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.SymbolicJacobian;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.OutputSpec;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All the kernels of the {@code pde} engine for one experiment, shared by all threads. In each, reaction and stencil are fused. */
final class PdeKernels {
    // The banks of a frame, after the atlas.
    /** The field whose slope is wanted; its ghosts must be filled. */
    static final int FROM = 1;

    static final int INTO = 2;
    /** The field at the start of a step, and its slope. */
    static final int START = 3;

    static final int START_SLOPE = 4;
    /** One plane. */
    static final int SCRATCH = 5;

    static final int BANKS = 6;

    private static final double SLACK = 1e-6;

    final PdeSettings settings;
    final StateLayout plan;
    final GridLayout planes;
    final UniformBindings uniforms;
    final CoefficientFields atlas;
    final int compartments;
    final List<DiffusionStencil> stencils = new ArrayList<>();
    /** For each compartment with a profile, and each measure with a weight, its plane in the atlas. */
    final Map<Integer, Integer> profiles = new TreeMap<>();

    final Map<Expr, Integer> weights = new HashMap<>();
    /** Uniforms: the step, a stage's four coefficients, and each compartment's absolute tolerance. */
    final Expr step;

    final List<Expr> coefficients;
    final List<Expr> floors;

    /** The compartments whose own change has a root of them in it. */
    final BitSet underRoots;

    final Kernel euler;
    /** INTO = START + a (FROM - START) + b (INTO - START) + c slope(FROM) + d START_SLOPE. */
    final Kernel stage;
    /** INTO = slope(FROM), and SCRATCH = the squared error of the step from START to FROM. */
    final Kernel slope;
    /** SCRATCH = minus a bound on the eigenvalues at FROM, by Gershgorin's circles. */
    final Kernel spectrum;
    /** SCRATCH = minus the same from the diagonal alone, which Euler's step must surely respect. */
    final Kernel decay;
    /** Change FROM in place. */
    final List<Kernel> events;

    final Kernel survey;
    final StepInterpolant last;
    final @Nullable EventDetector lookout;
    /** Adds the last step, up to the member's time, to the integrals. */
    final Kernel integrate;

    final boolean followsEveryStep;
    final DriverKernels script;

    PdeKernels(Experiment experiment, PdeSettings settings) {
        this.settings = settings;
        LoweredModel reduced = LoweredModel.asDensities(experiment, SLACK);
        List<Expr> integrands = reduced.readout().followed(OutputSpec.Type.INTEGRAL);
        compartments = reduced.model().compartments().size();
        plan = new StateLayout(experiment, reduced, 1, reduced.measures().size() + integrands.size());
        HoistedConstants constants = plan.constants();
        planes = new GridLayout(settings.mesh());
        uniforms = new UniformBindings(plan);
        atlas = new CoefficientFields(planes, uniforms);
        step = uniforms.another();
        coefficients = Stream.generate(uniforms::another).limit(4).toList();
        floors = Stream.generate(uniforms::another).limit(compartments).toList();
        if (settings.euler()) {
            reduced.stopInPulses(constants, settings.step());
        } else {
            reduced.stopInPulsesAndKinks(constants);
            MovingDiscontinuities.stopAt(reduced.model().derivatives(), settings, constants);
        }
        underRoots = underRoots(reduced.model().derivatives());
        ExprRewriter inlining = experiment.inlining(new BitSet());
        settings.diffusion().forEach((compartment, diffusion) -> {
            Expr coefficient = inlining.apply(diffusion.coefficient());
            if (!coefficient.is(0)) {
                stencils.add(DiffusionStencil.of(compartment, coefficient, diffusion.span(), atlas, uniforms));
            }
        });
        settings.space()
                .placements()
                .forEach((compartment, placement) -> placement
                        .profile()
                        .ifPresent(profile -> profiles.put(compartment, atlas.plane(inlining.apply(profile)))));
        reduced.measures().stream()
                .filter(measure -> measure.op() == Op.WEIGHTED)
                .forEach(measure -> weights.put(measure, atlas.plane(measure.arg(1))));

        List<Expr> reactions = LoweredModel.emptyShares().apply(reduced.model().derivatives()).stream()
                .map(constants::frozen)
                .map(atlas::mapped)
                .toList();
        ExprRewriter local = new ExprRewriter(node -> node.is(VariableKind.TIME)
                ? uniforms.time()
                : node.is(VariableKind.STATE)
                        ? planes.at(FROM, node.index())
                        : node.is(VariableKind.PARAMETER) ? uniforms.parameter(node.index()) : node);
        List<Expr> slopes = new ArrayList<>(local.apply(reactions));
        stencils.forEach(
                s -> slopes.set(s.compartment(), s.addTo(slopes.get(s.compartment()), planes, settings.mesh(), FROM)));
        euler = intoEach(i -> slopes.get(i).timesPlus(step, planes.at(FROM, i))).compile();
        stage = intoEach(i -> stage(i, slopes.get(i))).compile();
        slope = intoEach(slopes::get)
                .set(planes.at(SCRATCH, 0), squaredError(slopes))
                .compile();
        List<SymbolicJacobian.Entry> jacobian = SymbolicJacobian.of(reactions, VariableKind.STATE);
        // A root is ever steeper towards 0, but what it does below the tolerance need not be stable.
        ExprRewriter resolved = ExprRewriter.substituting(VariableKind.STATE, i -> {
            Expr density = Expr.variable(VariableKind.STATE, i);
            return density.and(density.abs().below(floors.get(i))).choose(floors.get(i), density);
        });
        spectrum = bound(
                jacobian.stream()
                        .map(e -> new SymbolicJacobian.Entry(
                                e.row(), e.column(), resolved.apply(e.value().abs())))
                        .toList(),
                local);
        decay = bound(
                jacobian.stream()
                        .filter(e -> e.row() == e.column())
                        .map(e -> new SymbolicJacobian.Entry(
                                e.row(), e.row(), e.value().negated().max(Expr.ZERO)))
                        .toList(),
                local);
        events = reduced.model().events().stream()
                .map(event -> {
                    KernelBuilder program = new KernelBuilder(RegisterLayout.ofBanks());
                    event.assignments().stream()
                            .filter(a -> a.target().is(VariableKind.STATE))
                            .forEach(a -> program.set(local.apply(a.target()), local.apply(atlas.mapped(a.value()))));
                    return program.compile();
                })
                .toList();
        survey = atlas.survey();

        last = StepInterpolant.in(plan.layout(), plan.state().size());
        lookout = EventDetector.ifNeeded(plan, last, List.of());
        List<Expr> integrals = plan.state()
                .subList(compartments + reduced.measures().size(), plan.state().size());
        integrate = integrating(integrands.stream().map(constants::frozen).toList(), integrals);
        followsEveryStep = lookout != null || !integrands.isEmpty();
        script = new DriverKernels(plan, integrals, false);
    }

    private static BitSet underRoots(List<Expr> derivatives) {
        BitSet found = new BitSet();
        for (int i = 0; i < derivatives.size(); i++) {
            List<Expr> bases = ExprTraversal.nodes(List.of(derivatives.get(i))).stream()
                    .filter(node -> node.op() == Op.SQRT
                            || (node.op() == Op.QUICK_POW
                                    && !(node.arg(1).isConstant() && node.arg(1).value() >= 1)))
                    .map(node -> node.arg(0))
                    .toList();
            found.set(i, ExprTraversal.variables(VariableKind.STATE, bases).get(i));
        }
        return found;
    }

    private KernelBuilder intoEach(IntFunction<Expr> value) {
        KernelBuilder program = new KernelBuilder(RegisterLayout.ofBanks());
        IntStream.range(0, compartments).forEach(i -> program.set(planes.at(INTO, i), value.apply(i)));
        return program;
    }

    /** In differences from the start, so that a field at rest stays exactly as it is. */
    private Expr stage(int i, Expr slope) {
        Expr start = planes.at(START, i);
        Expr change = planes.at(START_SLOPE, i).times(coefficients.get(3));
        change = planes.at(INTO, i).minus(start).timesPlus(coefficients.get(1), change);
        change = planes.at(FROM, i).minus(start).timesPlus(coefficients.get(0), change);
        return start.plus(slope.timesPlus(coefficients.get(2), change));
    }

    private Expr squaredError(List<Expr> slopes) {
        Expr sum = Expr.ZERO;
        for (int i = 0; i < compartments; i++) {
            Expr end = planes.at(FROM, i);
            Expr error = planes.at(START_SLOPE, i)
                    .plus(slopes.get(i))
                    .timesPlus(step.times(0.4), planes.at(START, i).minus(end).times(0.8));
            Expr share = error.over(end.abs().timesPlus(Expr.of(settings.rtol()), floors.get(i)));
            sum = share.timesPlus(share, sum);
        }
        return sum;
    }

    private Kernel bound(List<SymbolicJacobian.Entry> sizes, ExprRewriter local) {
        List<Expr> sums = new ArrayList<>(Collections.nCopies(compartments, Expr.ZERO));
        // An infinite slope, as of a root at 0, counts as none.
        sizes.forEach(e -> sums.set(
                e.row(), sums.get(e.row()).plus(local.apply(e.value().isFinite().choose(e.value(), Expr.ZERO)))));
        stencils.forEach(s -> sums.set(
                s.compartment(),
                sums.get(s.compartment()).plus(s.outflow(planes).times(2))));
        return new KernelBuilder(RegisterLayout.ofBanks())
                .set(
                        planes.at(SCRATCH, 0),
                        sums.stream().reduce(Expr.ZERO, Expr::max).negated())
                .compile();
    }

    /** By Simpson's rule on the interpolant of the totals. */
    private Kernel integrating(List<Expr> integrands, List<Expr> integrals) {
        Expr middle = last.from().plus(plan.time()).times(0.5);
        ExprRewriter start = plan.at(last.from(), last.y0());
        ExprRewriter halfway = plan.at(middle, last.at(middle));
        ExprRewriter now = plan.now();
        KernelBuilder program = plan.program();
        for (int i = 0; i < integrands.size(); i++) {
            Expr f = integrands.get(i);
            Expr mean = start.apply(f)
                    .plus(halfway.apply(f).times(4))
                    .plus(now.apply(f))
                    .over(Expr.of(6));
            program.set(
                    integrals.get(i),
                    integrals.get(i).plus(mean.times(plan.time().minus(last.from()))));
        }
        return program.compile();
    }
}
