package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.codegen.VectorSupport;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.NamedExpr;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * The registers that every engine has, and the methods that rewrite model expressions in terms of them. An engine adds
 * its own registers, and then creates the {@link DriverKernels}.
 */
public final class StateLayout {
    private final Experiment experiment;
    private final LoweredModel lowered;
    private final RegisterLayout layout;
    private final HoistedConstants constants;
    private final Expr time;
    private final Expr breakpoint;
    private final Expr nextOutput;
    private final Expr laneBit;
    private final List<Expr> state;
    private final List<Expr> outputs;
    private final MetricTrackers trackers;
    private final EventTriggers triggers;

    /** {@code extraStates} is the number of the engine's own states. They follow the compartments and start at 0. */
    public StateLayout(Experiment experiment, LoweredModel lowered, int lanes, int extraStates) {
        this(experiment, lowered, lanes, Collections.nCopies(extraStates, Domain.SCALAR));
    }

    /** A model that keeps its families as arrays has one lane, and its extra states may be arrays too. */
    public StateLayout(Experiment experiment, LoweredModel lowered, int lanes, List<Domain> extraStates) {
        this.experiment = experiment;
        this.lowered = lowered;
        layout = lowered.model().keepsArrays() ? RegisterLayout.forFamilies() : new RegisterLayout(lanes);
        constants = new HoistedConstants(layout, lowered.model());
        time = layout.register();
        breakpoint = layout.register();
        nextOutput = layout.register();
        laneBit = layout.register();
        state = layout.registers(Stream.concat(
                        lowered.model().compartments().stream().map(Model.Compartment::domain), extraStates.stream())
                .toList());
        outputs = layout.registers(
                lowered.outputSpec().outputs().stream().map(NamedExpr::domain).toList());
        trackers = new MetricTrackers(lowered.outputSpec(), layout, constants::frozen);
        triggers = new EventTriggers(lowered.model().events(), layout, constants);
    }

    /** Returns the number of lanes at which a model with this many states still fits in the processor's cache. */
    public static int lanesFor(int states) {
        return states <= 6 ? 64 : states <= 100 ? 32 : states <= 400 ? 16 : VectorSupport.MAX_WIDTH;
    }

    public Experiment experiment() {
        return experiment;
    }

    public LoweredModel lowered() {
        return lowered;
    }

    public Model model() {
        return lowered.model();
    }

    public RegisterLayout layout() {
        return layout;
    }

    public HoistedConstants constants() {
        return constants;
    }

    public MetricTrackers trackers() {
        return trackers;
    }

    public EventTriggers triggers() {
        return triggers;
    }

    public Expr time() {
        return time;
    }

    /** The next breakpoint, which a member must not step past: its next event, time discontinuity or the end time. */
    public Expr breakpoint() {
        return breakpoint;
    }

    /** The first output time that is not recorded yet; infinite after the last. */
    public Expr nextOutput() {
        return nextOutput;
    }

    public List<Expr> state() {
        return state;
    }

    /** The name of an element of the state, which are counted through all its registers. */
    public String nameOfElement(int element) {
        int position = element;
        for (Model.Compartment compartment : model().compartments()) {
            if (position < compartment.domain().length()) {
                return compartment.family().storedName(position);
            }
            position -= compartment.domain().length();
        }
        return "an integral";
    }

    /** The offset of the register of a variable, which is a register itself or belongs to the model. */
    public int offsetOfVariable(Expr variable) {
        return layout.offsetOf(now().apply(variable));
    }

    List<Expr> outputRegisters() {
        return outputs;
    }

    Expr laneBit() {
        return laneBit;
    }

    /**
     * Returns the value to pass to {@link KernelBuilder#setFlags} so that {@link MemberDriver#takeFlagged} finds the
     * lanes where the condition is true.
     */
    public Expr flag(Expr condition) {
        return Expr.apply(Op.TO_BITS, condition.anywhere().select(laneBit, Expr.ZERO));
    }

    public KernelBuilder kernelBuilder() {
        return new KernelBuilder(layout);
    }

    /** Returns a rewriter that evaluates model expressions at a time and a state, both given in terms of registers. */
    public ExprRewriter at(Expr atTime, List<Expr> atState) {
        return new ExprRewriter(node -> node.is(VariableKind.TIME)
                ? atTime
                : node.is(VariableKind.STATE)
                        ? atState.get(node.index())
                        : node.is(VariableKind.PARAMETER) ? constants.register(node) : node);
    }

    public ExprRewriter now() {
        return at(time, state);
    }

    /** Adds to the kernel the computation of the outputs at the next output time, from the given state. */
    public KernelBuilder computeOutputs(KernelBuilder builder, List<Expr> atState) {
        ExprRewriter atOutput = at(nextOutput, atState);
        return builder.set(
                outputs,
                lowered.outputSpec().outputs().stream()
                        .map(output -> atOutput.apply(constants.hoisted(output.expr())))
                        .toList());
    }

    /** Returns the comparisons within these expressions that depend on the state. */
    public static List<Expr> comparisons(List<Expr> roots) {
        return ExprTraversal.nodes(roots).stream()
                .filter(node -> node.op().isComparison() && node.uses(VariableKind.STATE))
                .toList();
    }
}
