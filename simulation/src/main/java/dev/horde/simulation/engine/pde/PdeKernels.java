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
import dev.horde.simulation.engine.trough.RegrowingGroup;
import dev.horde.simulation.engine.trough.RegrowthAnalysis;
import dev.horde.simulation.engine.trough.TroughScaling;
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
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The compiled kernels of the {@code pde} engine for one experiment, shared by all threads. Each kernel computes the
 * reaction terms and the diffusion stencil in a single pass.
 */
final class PdeKernels {
    // The indices of the kernels' array arguments. Index 0 holds the coefficient fields.
    /** The field at which the derivative is evaluated. Its ghost cells must be filled. */
    static final int FROM = 1;

    static final int INTO = 2;
    /** The field at the start of a step. The next array argument holds its derivative. */
    static final int START = 3;

    static final int START_DERIVATIVE = 4;
    /** Scratch space for one plane. */
    static final int SCRATCH = 5;

    static final int ARRAY_ARGUMENT_COUNT = 6;

    private static final double NEGATIVE_TOLERANCE = 1e-6;

    final PdeSettings settings;
    final StateLayout stateLayout;
    final GridLayout gridLayout;
    final UniformBindings uniforms;
    final CoefficientFields coefficientFields;
    final int compartments;
    final List<DiffusionStencil> stencils = new ArrayList<>();
    /** The planes whose ghost cells are read. */
    final int[] diffusedPlanes;
    /** The planes in the coefficient fields that hold each compartment's initial profile and each measure's weight. */
    final Map<Integer, Integer> profilePlanes = new TreeMap<>();

    final Map<Expr, Integer> weightPlanes = new HashMap<>();
    /** Uniforms for the step size, the four coefficients of an RKC stage, and each compartment's absolute tolerance. */
    final Expr step;

    final List<Expr> stageCoefficients;
    final List<Expr> absoluteTolerances;

    /** The compartments whose derivative contains a root of the compartment itself, as in {@code -sqrt(A)}. */
    final BitSet compartmentsUnderRoots;

    final Kernel euler;
    /** INTO = START + a (FROM - START) + b (INTO - START) + c derivative(FROM) + d START_DERIVATIVE. */
    final Kernel stage;
    /** INTO = derivative(FROM), and SCRATCH = the squared error of the step from START to FROM. */
    final Kernel derivative;
    /** SCRATCH = minus a bound on the spectral radius of the Jacobian at FROM, by Gershgorin's circle theorem. */
    final Kernel spectralRadiusBound;
    /**
     * SCRATCH = minus the same bound, but with only the diagonal of the reactions' Jacobian. Respecting this bound is a
     * necessary condition for a stable Euler step.
     */
    final Kernel diagonalBound;
    /** One kernel for each event, which updates FROM in place. */
    final List<Kernel> events;

    final TroughKernels troughs;
    final Kernel fillCoefficients;
    final StepInterpolant lastStep;
    final @Nullable EventDetector eventDetector;
    /** Adds the last step, up to the member's current time, to the integrals. */
    final Kernel integrate;

    final boolean needsEveryStep;
    final DriverKernels driverKernels;

    PdeKernels(Experiment experiment, PdeSettings settings) {
        this.settings = settings;
        TroughScaling scaling = scaling(experiment, settings);
        LoweredModel lowered = scaling.lowered();
        List<Expr> integrands = lowered.outputSpec().argumentsOf(OutputSpec.Type.INTEGRAL);
        compartments = lowered.model().compartments().size();
        stateLayout = new StateLayout(experiment, lowered, 1, lowered.measures().size() + integrands.size());
        HoistedConstants constants = stateLayout.constants();
        scaling.allocate(constants);
        gridLayout = new GridLayout(settings.mesh());
        uniforms = new UniformBindings(stateLayout);
        coefficientFields = new CoefficientFields(gridLayout, uniforms);
        step = uniforms.newUniform();
        stageCoefficients = Stream.generate(uniforms::newUniform).limit(4).toList();
        absoluteTolerances =
                Stream.generate(uniforms::newUniform).limit(compartments).toList();
        if (settings.euler()) {
            lowered.addFixedStepBreakpoints(constants, settings.step());
        } else {
            lowered.addAdaptiveBreakpoints(constants);
            MovingDiscontinuities.addBreakpoints(lowered.model().derivatives(), settings, constants);
        }
        compartmentsUnderRoots = compartmentsUnderRoots(lowered.model().derivatives());
        ExprRewriter inlining = experiment.inlineFixedParameters(new BitSet());
        settings.diffusion().forEach((compartment, diffusion) -> {
            Expr coefficient = inlining.apply(diffusion.coefficient());
            if (!coefficient.is(0)) {
                stencils.add(
                        DiffusionStencil.of(compartment, coefficient, diffusion.span(), coefficientFields, uniforms));
            }
        });
        settings.space()
                .placements()
                .forEach((compartment, placement) -> placement
                        .profile()
                        .ifPresent(profile ->
                                profilePlanes.put(compartment, coefficientFields.plane(inlining.apply(profile)))));
        lowered.measures().stream()
                .filter(measure -> measure.op() == Op.WEIGHTED)
                .forEach(measure -> weightPlanes.put(measure, coefficientFields.plane(measure.arg(1))));

        ExprRewriter emptyFractions = LoweredModel.zeroEmptyFractions();
        UnaryOperator<Expr> prepare =
                rate -> coefficientFields.withPlaneReads(constants.frozen(emptyFractions.apply(rate)));
        List<Expr> reactions = scaling.derivatives(
                lowered.model().derivatives().stream().map(prepare).toList());
        ExprRewriter local = new ExprRewriter(node -> node.is(VariableKind.TIME)
                ? uniforms.time()
                : node.is(VariableKind.STATE)
                        ? gridLayout.at(FROM, node.index())
                        : node.is(VariableKind.PARAMETER) ? uniforms.parameter(node.index()) : node);
        List<Expr> rightHandSides = new ArrayList<>(local.apply(reactions));
        BitSet read = DensityUsage.readByCell(experiment, lowered);
        // The adaptive method measures its error in every cell, and diffusion smooths that error.
        List<DiffusionStencil> needed = stencils.stream()
                .filter(s -> !settings.euler() || read.get(s.compartment()))
                .toList();
        needed.forEach(s -> rightHandSides.set(
                s.compartment(), s.addTo(rightHandSides.get(s.compartment()), gridLayout, settings.mesh(), FROM)));
        diffusedPlanes = needed.stream().mapToInt(DiffusionStencil::compartment).toArray();
        troughs = new TroughKernels(
                scaling,
                gridLayout,
                uniforms,
                rate -> local.apply(prepare.apply(rate)),
                local.apply(reactions),
                rightHandSides);
        euler = setEachCompartment(i -> rightHandSides.get(i).multiplyAdd(step, gridLayout.at(FROM, i)))
                .compile();
        stage = setEachCompartment(i -> stage(i, rightHandSides.get(i))).compile();
        derivative = setEachCompartment(rightHandSides::get)
                .set(gridLayout.at(SCRATCH, 0), squaredError(rightHandSides))
                .compile();
        List<SymbolicJacobian.Entry> jacobian = SymbolicJacobian.of(reactions, VariableKind.STATE);
        // The derivative of a root grows without bound towards 0, but the method need not be stable below the absolute
        // tolerance.
        ExprRewriter clampToTolerance = ExprRewriter.substituting(VariableKind.STATE, i -> {
            Expr density = Expr.variable(VariableKind.STATE, i);
            return density.and(density.abs().lessThan(absoluteTolerances.get(i)))
                    .select(absoluteTolerances.get(i), density);
        });
        spectralRadiusBound = compileEigenvalueBound(
                jacobian.stream()
                        .map(e -> new SymbolicJacobian.Entry(
                                e.row(),
                                e.column(),
                                clampToTolerance.apply(e.value().abs())))
                        .toList(),
                local);
        diagonalBound = compileEigenvalueBound(
                jacobian.stream()
                        .filter(e -> e.row() == e.column())
                        .map(e -> new SymbolicJacobian.Entry(
                                e.row(), e.row(), e.value().negated().max(Expr.ZERO)))
                        .toList(),
                local);
        events = lowered.model().events().stream()
                .map(event -> {
                    KernelBuilder builder = new KernelBuilder(RegisterLayout.forArrays());
                    event.assignments().stream()
                            .filter(a -> a.target().is(VariableKind.STATE))
                            .forEach(a -> builder.set(
                                    local.apply(a.target()), local.apply(coefficientFields.withPlaneReads(a.value()))));
                    return builder.compile();
                })
                .toList();
        fillCoefficients = coefficientFields.compileFillKernel();

        lastStep = StepInterpolant.allocate(stateLayout.layout(), stateLayout.state());
        eventDetector = EventDetector.ifNeeded(stateLayout, lastStep, List.of());
        List<Expr> integrals = stateLayout
                .state()
                .subList(
                        compartments + lowered.measures().size(),
                        stateLayout.state().size());
        integrate = compileIntegrals(integrands.stream().map(constants::frozen).toList(), integrals);
        needsEveryStep = eventDetector != null || !integrands.isEmpty();
        driverKernels = new DriverKernels(stateLayout, integrals, compartment -> false);
    }

    private static TroughScaling scaling(Experiment experiment, PdeSettings settings) {
        LoweredModel model = LoweredModel.asDensities(experiment, NEGATIVE_TOLERANCE);
        BitSet diffusing = new BitSet();
        settings.diffusion().keySet().forEach(diffusing::set);
        List<RegrowingGroup> groups = RegrowthAnalysis.groups(model, diffusing);
        return settings.euler()
                ? TroughScaling.forFixedSteps(model, groups)
                : TroughScaling.forAdaptiveSteps(model, groups);
    }

    private static BitSet compartmentsUnderRoots(List<Expr> derivatives) {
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

    private KernelBuilder setEachCompartment(IntFunction<Expr> value) {
        KernelBuilder builder = new KernelBuilder(RegisterLayout.forArrays());
        IntStream.range(0, compartments).forEach(i -> builder.set(gridLayout.at(INTO, i), value.apply(i)));
        return builder;
    }

    /**
     * Returns an RKC stage in terms of differences from the start of the step, so that a field in a steady state stays
     * exactly unchanged.
     */
    private Expr stage(int i, Expr derivative) {
        Expr start = gridLayout.at(START, i);
        Expr change = gridLayout.at(START_DERIVATIVE, i).times(stageCoefficients.get(3));
        change = gridLayout.at(INTO, i).minus(start).multiplyAdd(stageCoefficients.get(1), change);
        change = gridLayout.at(FROM, i).minus(start).multiplyAdd(stageCoefficients.get(0), change);
        return start.plus(derivative.multiplyAdd(stageCoefficients.get(2), change));
    }

    private Expr squaredError(List<Expr> rightHandSides) {
        Expr sum = Expr.ZERO;
        for (int i = 0; i < compartments; i++) {
            Expr end = gridLayout.at(FROM, i);
            Expr error = gridLayout
                    .at(START_DERIVATIVE, i)
                    .plus(rightHandSides.get(i))
                    .multiplyAdd(
                            step.times(0.4), gridLayout.at(START, i).minus(end).times(0.8));
            Expr scaledError =
                    error.dividedBy(end.abs().multiplyAdd(Expr.of(settings.rtol()), absoluteTolerances.get(i)));
            sum = scaledError.multiplyAdd(scaledError, sum);
        }
        return sum;
    }

    private Kernel compileEigenvalueBound(List<SymbolicJacobian.Entry> magnitudes, ExprRewriter local) {
        List<Expr> sums = new ArrayList<>(Collections.nCopies(compartments, Expr.ZERO));
        // An infinite derivative, such as that of a root at 0, counts as 0.
        magnitudes.forEach(e -> sums.set(
                e.row(), sums.get(e.row()).plus(local.apply(e.value().isFinite().select(e.value(), Expr.ZERO)))));
        stencils.forEach(s -> sums.set(
                s.compartment(),
                sums.get(s.compartment()).plus(s.outflowRate(gridLayout).times(2))));
        return new KernelBuilder(RegisterLayout.forArrays())
                .set(
                        gridLayout.at(SCRATCH, 0),
                        sums.stream().reduce(Expr.ZERO, Expr::max).negated())
                .compile();
    }

    /** Compiles the kernel that updates the integrals, by Simpson's rule on the interpolant of the totals. */
    private Kernel compileIntegrals(List<Expr> integrands, List<Expr> integrals) {
        Expr middle = lastStep.from().plus(stateLayout.time()).times(0.5);
        ExprRewriter start = stateLayout.at(lastStep.from(), lastStep.y0());
        ExprRewriter halfway = stateLayout.at(middle, lastStep.at(middle));
        ExprRewriter now = stateLayout.now();
        KernelBuilder builder = stateLayout.kernelBuilder();
        for (int i = 0; i < integrands.size(); i++) {
            Expr f = integrands.get(i);
            Expr mean = start.apply(f)
                    .plus(halfway.apply(f).times(4))
                    .plus(now.apply(f))
                    .dividedBy(Expr.of(6));
            builder.set(
                    integrals.get(i),
                    integrals.get(i).plus(mean.times(stateLayout.time().minus(lastStep.from()))));
        }
        return builder.compile();
    }
}
