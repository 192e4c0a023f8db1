package dev.horde.simulation.engine.trough;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Which parts of a model's rates vanish when compartments are empty, judged by their form. {@code I / N} and
 * {@code 1 - exp(-I)} can vanish, and {@code 1 - I / K} cannot. So can {@code I + imports}, unless the imports are a
 * number that is not tiny.
 */
final class VanishingRates {
    private static final double MAX_NEGLIGIBLE_IMPORT = 1e-3;

    private final Set<Expr> vanishing = new HashSet<>();
    private final Map<Expr, BitSet> compartmentsByFactor = new HashMap<>();

    VanishingRates(List<Expr> rates) {
        for (Expr node : ExprTraversal.nodes(rates)) {
            if (node.uses(VariableKind.STATE) && judge(node)) {
                vanishing.add(node);
            }
        }
    }

    private boolean judge(Expr node) {
        return switch (node.op()) {
            case VARIABLE, LOG, LOG10 -> true;
            case MUL, MIN -> node.args().stream().anyMatch(this::canVanish);
            case ADD, MAX -> node.args().stream().allMatch(this::isNegligible);
            case SUB ->
                (node.args().stream().allMatch(this::isNegligible)
                                && node.arg(0).uses(VariableKind.STATE))
                        || isOneMinusPower(node);
            case IF -> !inputs(node).isEmpty() && inputs(node).stream().allMatch(this::canVanish);
            case EXP, COS, COSH, FLOOR -> false;
            default -> node.op().type() == Op.Type.REAL && canVanish(node.arg(0));
        };
    }

    private boolean isNegligible(Expr summand) {
        return summand.uses(VariableKind.STATE)
                ? canVanish(summand)
                : !summand.isConstant() || Math.abs(summand.value()) < MAX_NEGLIGIBLE_IMPORT;
    }

    /** A chance of infection, such as {@code 1 - exp(-I)} or {@code 1 - (1 - p)^I}. */
    private static boolean isOneMinusPower(Expr difference) {
        return difference.args().stream().anyMatch(arg -> arg.is(1))
                && difference.args().stream()
                        .anyMatch(arg -> ExprTraversal.factors(arg).stream()
                                .allMatch(factor ->
                                        List.of(Op.EXP, Op.POW, Op.QUICK_POW).contains(factor.op())));
    }

    boolean canVanish(Expr node) {
        return vanishing.contains(node);
    }

    /** Whether a node vanishes as soon as one of its inputs does. Any other needs all of them to. */
    static boolean isProduct(Expr node) {
        return node.op() == Op.MUL || node.op() == Op.MIN;
    }

    /** The arguments that decide whether a node vanishes. Conditions and denominators do not. */
    List<Expr> inputs(Expr node) {
        List<Expr> args = switch (node.op()) {
            case IF -> node.args().subList(1, 3);
            case DIV -> List.of(node.arg(0));
            default -> node.op().type() == Op.Type.BOOLEAN ? List.of() : node.args();
        };
        return args.stream()
                .filter(arg -> (isProduct(node) && canVanish(node)) ? canVanish(arg) : arg.uses(VariableKind.STATE))
                .toList();
    }

    /** The compartments that decide whether these expressions vanish. */
    BitSet compartments(List<Expr> roots) {
        BitSet found = new BitSet();
        // Many rates share a factor that is a long sum, so it is searched only once.
        roots.stream()
                .flatMap(root -> ExprTraversal.factors(root).stream())
                .filter(factor -> factor.op() != Op.NEG && canVanish(factor))
                .forEach(factor -> found.or(compartmentsByFactor.computeIfAbsent(factor, this::search)));
        return found;
    }

    private BitSet search(Expr factor) {
        BitSet found = new BitSet();
        Set<Expr> visited = new HashSet<>();
        for (Deque<Expr> pending = new ArrayDeque<>(List.of(factor)); !pending.isEmpty(); ) {
            Expr node = pending.pop();
            if (node.is(VariableKind.STATE)) {
                found.set(node.index());
            } else if (visited.add(node)) {
                pending.addAll(inputs(node));
            }
        }
        return found;
    }
}
