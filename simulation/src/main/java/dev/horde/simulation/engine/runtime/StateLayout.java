package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.codegen.VectorSupport;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Model;
import java.util.List;

/** The rows that every engine has, and the means to write model expressions over them. An engine adds its own, then makes a {@link DriverKernels}. */
public final class StateLayout {
    private final Experiment experiment;
    private final LoweredModel lowered;
    private final RegisterLayout layout;
    private final HoistedConstants constants;
    private final Expr time;
    private final Expr stop;
    private final Expr nextOutput;
    private final Expr laneBit;
    private final List<Expr> state;
    private final List<Expr> outputs;
    private final MetricTrackers trackers;
    private final EventTriggers triggers;

    /** {@code extraStates} are the engine's own, after the compartments; they start at 0. */
    public StateLayout(Experiment experiment, LoweredModel lowered, int lanes, int extraStates) {
        this.experiment = experiment;
        this.lowered = lowered;
        layout = new RegisterLayout(lanes);
        constants = new HoistedConstants(layout, lowered.model().parameters().size());
        time = layout.row();
        stop = layout.row();
        nextOutput = layout.row();
        laneBit = layout.row();
        state = layout.rows(lowered.model().compartments().size() + extraStates);
        outputs = layout.rows(lowered.outputSpec().outputs().size());
        trackers = new MetricTrackers(lowered.outputSpec(), layout, constants);
        triggers = new EventTriggers(lowered.model().events(), layout, constants);
    }

    /** As many lanes as keep a model of this many states in the processor's cache. */
    public static int lanesFor(int states) {
        return states <= 6 ? 64 : states <= 100 ? 32 : states <= 400 ? 16 : VectorSupport.WIDEST;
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

    /** The time that a member must not step past: its next event, switch or the end. */
    public Expr stop() {
        return stop;
    }

    /** The first output time that is not recorded yet; infinite after the last. */
    public Expr nextOutput() {
        return nextOutput;
    }

    public List<Expr> state() {
        return state;
    }

    List<Expr> outputRows() {
        return outputs;
    }

    Expr laneBit() {
        return laneBit;
    }

    /** What to {@link KernelBuilder#raise} so that {@link MemberDriver#flagged} finds the lanes where the condition holds. */
    public Expr flag(Expr condition) {
        return Expr.apply(Op.TO_BITS, condition.choose(laneBit, Expr.ZERO));
    }

    public KernelBuilder kernelBuilder() {
        return new KernelBuilder(layout);
    }

    /** Writes model expressions at some time and state, both given over rows. */
    public ExprRewriter at(Expr when, List<Expr> where) {
        return new ExprRewriter(node -> node.is(VariableKind.TIME)
                ? when
                : node.is(VariableKind.STATE)
                        ? where.get(node.index())
                        : node.is(VariableKind.PARAMETER) ? constants.row(node.index()) : node);
    }

    public ExprRewriter now() {
        return at(time, state);
    }

    /** Makes a program work out the outputs at the next output time, where the state is as given. */
    public KernelBuilder observe(KernelBuilder builder, List<Expr> where) {
        ExprRewriter there = at(nextOutput, where);
        return builder.set(
                outputs,
                lowered.outputSpec().outputs().stream()
                        .map(output -> there.apply(constants.hoisted(output.expr())))
                        .toList());
    }

    /** The comparisons in some expressions that depend on the state. */
    public static List<Expr> comparisons(List<Expr> roots) {
        return ExprTraversal.nodes(roots).stream()
                .filter(node -> node.op().isComparison() && node.uses(VariableKind.STATE))
                .toList();
    }
}
