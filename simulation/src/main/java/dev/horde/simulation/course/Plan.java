package dev.horde.simulation.course;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.algebra.Op;
import dev.horde.simulation.algebra.Rewriter;
import dev.horde.simulation.algebra.Walk;
import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.kernel.Layout;
import dev.horde.simulation.kernel.Program;
import dev.horde.simulation.kernel.Vectors;
import dev.horde.simulation.model.Model;
import java.util.List;

/** The rows that every engine has, and the means to write model expressions over them. An engine adds its own, then makes a {@link Script}. */
public final class Plan {
    private final Experiment experiment;
    private final Reduced reduced;
    private final Layout layout;
    private final Constants constants;
    private final Expr time;
    private final Expr stop;
    private final Expr nextOutput;
    private final Expr laneBit;
    private final List<Expr> state;
    private final List<Expr> outputs;
    private final Tracks tracks;
    private final Triggers triggers;

    /** {@code extraStates} are the engine's own, after the compartments; they start at 0. */
    public Plan(Experiment experiment, Reduced reduced, int lanes, int extraStates) {
        this.experiment = experiment;
        this.reduced = reduced;
        layout = new Layout(lanes);
        constants = new Constants(layout, reduced.model().parameters().size());
        time = layout.row();
        stop = layout.row();
        nextOutput = layout.row();
        laneBit = layout.row();
        state = layout.rows(reduced.model().compartments().size() + extraStates);
        outputs = layout.rows(reduced.readout().outputs().size());
        tracks = new Tracks(reduced.readout(), layout, constants);
        triggers = new Triggers(reduced.model().events(), layout, constants);
    }

    /** As many lanes as keep a model of this many states in the processor's cache. */
    public static int lanesFor(int states) {
        return states <= 6 ? 64 : states <= 100 ? 32 : states <= 400 ? 16 : Vectors.WIDEST;
    }

    public Experiment experiment() {
        return experiment;
    }

    public Reduced reduced() {
        return reduced;
    }

    public Model model() {
        return reduced.model();
    }

    public Layout layout() {
        return layout;
    }

    public Constants constants() {
        return constants;
    }

    public Tracks tracks() {
        return tracks;
    }

    public Triggers triggers() {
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

    /** What to {@link Program#raise} so that {@link Course#flagged} finds the lanes where the condition holds. */
    public Expr flag(Expr condition) {
        return Expr.apply(Op.TO_BITS, condition.choose(laneBit, Expr.ZERO));
    }

    public Program program() {
        return new Program(layout);
    }

    /** Writes model expressions at some time and state, both given over rows. */
    public Rewriter at(Expr when, List<Expr> where) {
        return new Rewriter(node -> node.is(Kind.TIME)
                ? when
                : node.is(Kind.STATE)
                        ? where.get(node.index())
                        : node.is(Kind.PARAMETER) ? constants.row(node.index()) : node);
    }

    public Rewriter now() {
        return at(time, state);
    }

    /** Makes a program work out the outputs at the next output time, where the state is as given. */
    public Program observe(Program program, List<Expr> where) {
        Rewriter there = at(nextOutput, where);
        return program.set(
                outputs,
                reduced.readout().outputs().stream()
                        .map(output -> there.apply(constants.hoisted(output.expr())))
                        .toList());
    }

    /** The comparisons in some expressions that depend on the state. */
    public static List<Expr> comparisons(List<Expr> roots) {
        return Walk.nodes(roots).stream()
                .filter(node -> node.op().isComparison() && node.uses(Kind.STATE))
                .toList();
    }
}
