package dev.horde.simulation.engine.trough;

import dev.horde.simulation.engine.runtime.LoweredModel;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.OutputSpec;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Finds the compartments for which a {@link TroughScaling} would change a result, because their value shows in a rate, an
 * event or a metric however small it is.
 */
final class UnscalableCompartments {
    /** A smaller constant can be told from a group that has been scaled. */
    private static final double MIN_THRESHOLD = 1e-20;

    private final LoweredModel lowered;
    private final Model model;
    private final List<BitSet> sets;
    private final BitSet candidates = new BitSet();
    private final ExprRewriter asCompartments;
    private final ExprRewriter emptying;

    private UnscalableCompartments(LoweredModel lowered, List<BitSet> sets) {
        this.lowered = lowered;
        this.sets = sets;
        model = lowered.model();
        sets.forEach(candidates::or);
        // A probe or a weighted total is a state of its own, which stands for its compartment here.
        int compartments = model.compartments().size();
        asCompartments = new ExprRewriter(node -> node.is(VariableKind.STATE) && node.index() >= compartments
                ? lowered.measures().get(node.index() - compartments).arg(0)
                : node);
        emptying = RegrowthAnalysis.emptying(candidates);
    }

    static BitSet of(LoweredModel lowered, List<BitSet> sets) {
        UnscalableCompartments search = new UnscalableCompartments(lowered, sets);
        BitSet found = search.variables(search.magnified().filter(search::vanishes));
        lowered.model().assignments().map(search::copiedBy).forEach(found::or);
        return found;
    }

    /**
     * Returns what stands under a logarithm or a root, in a denominator, in a comparison with something that may be tiny,
     * or in a peak that follows its minimum.
     */
    private Stream<Expr> magnified() {
        OutputSpec spec = lowered.outputSpec();
        List<Expr> peaks = spec.argumentsOf(OutputSpec.Type.PEAK, OutputSpec.Type.PEAK_TIME);
        List<Expr> roots = Stream.of(
                        model.derivatives().stream(),
                        peaks.stream(),
                        spec.argumentsOf(OutputSpec.Type.INTEGRAL, OutputSpec.Type.FIRST_TIME).stream(),
                        model.events().stream().map(Event::condition),
                        model.assignments().map(Event.Assignment::value))
                .flatMap(Function.identity())
                .toList();
        return Stream.concat(
                ExprTraversal.nodes(roots).stream().flatMap(this::magnifiedArguments),
                ExprTraversal.nodes(peaks).stream()
                        .filter(UnscalableCompartments::negates)
                        .flatMap(node -> node.args().stream()));
    }

    private Stream<Expr> magnifiedArguments(Expr node) {
        if (node.op().isComparison()) {
            boolean seesScale = mayBeTiny(node.arg(0), node.arg(1)) && mayBeTiny(node.arg(1), node.arg(0));
            return seesScale ? node.args().stream() : Stream.empty();
        }
        return switch (node.op()) {
            case LOG, LOG10, SQRT -> Stream.of(node.arg(0));
            case POW, QUICK_POW ->
                node.arg(1).isConstant() && node.arg(1).value() >= 1 ? Stream.empty() : Stream.of(node.arg(0));
            case DIV -> Stream.of(node.arg(1));
            default -> Stream.empty();
        };
    }

    /** Zero counts only beside a difference, since scaling does not change the sign of anything else. */
    private boolean mayBeTiny(Expr side, Expr other) {
        if (side.is(0)) {
            return ExprTraversal.nodes(List.of(other)).stream().anyMatch(UnscalableCompartments::negates);
        }
        return side.isConstant() ? isTiny(side) : !side.uses(VariableKind.STATE) || vanishes(side);
    }

    /** Returns the compartments of an assignment that copies a group's value to a parameter or to another group. */
    private BitSet copiedBy(Event.Assignment assignment) {
        BitSet involved = variables(Stream.of(assignment.target(), assignment.value()));
        boolean copies = !assignment.target().is(VariableKind.STATE)
                || (candidates.get(assignment.target().index())
                        && sets.stream().filter(involved::intersects).count() > 1);
        return copies ? involved : new BitSet();
    }

    private BitSet variables(Stream<Expr> expressions) {
        return ExprTraversal.variables(
                VariableKind.STATE, expressions.map(asCompartments::apply).toList());
    }

    private boolean vanishes(Expr node) {
        return node.uses(VariableKind.STATE) && isTiny(emptying.apply(asCompartments.apply(node)));
    }

    private static boolean isTiny(Expr node) {
        return node.isConstant() && Math.abs(node.value()) < MIN_THRESHOLD;
    }

    private static boolean negates(Expr node) {
        return node.op() == Op.NEG
                || node.op() == Op.SUB
                || node.args().stream().anyMatch(arg -> arg.isConstant() && arg.value() < 0);
    }
}
