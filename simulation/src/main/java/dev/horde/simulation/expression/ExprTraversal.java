package dev.horde.simulation.expression;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Post-order traversal of expression graphs, without recursion. */
public final class ExprTraversal {
    private ExprTraversal() {}

    /** Returns every node once, each after its arguments. */
    public static List<Expr> nodes(List<Expr> roots) {
        Set<Expr> seen = new LinkedHashSet<>();
        for (Expr root : roots) {
            postOrder(root, seen::contains, seen::add);
        }
        return List.copyOf(seen);
    }

    /** Returns the indices of the variables of one kind that the expressions use. An array of parameters has one for each element. */
    public static BitSet variables(VariableKind kind, List<Expr> roots) {
        BitSet used = new BitSet();
        nodes(roots).stream()
                .filter(node -> node.is(kind))
                .forEach(node -> used.set(
                        node.index(),
                        node.index()
                                + (kind == VariableKind.PARAMETER
                                        ? node.domain().length()
                                        : 1)));
        return used;
    }

    /**
     * Returns the distinct factors of a product. A quotient contributes the factors of its numerator. A negation is
     * listed itself, and so are the factors under it.
     */
    public static Set<Expr> factors(Expr product) {
        Set<Expr> seen = new LinkedHashSet<>();
        Deque<Expr> pending = new ArrayDeque<>(List.of(product));
        while (!pending.isEmpty()) {
            Expr node = pending.pop();
            if (seen.add(node) && (node.op() == Op.MUL || node.op() == Op.DIV || node.op() == Op.NEG)) {
                pending.addAll(node.op() == Op.MUL ? node.args() : List.of(node.arg(0)));
            }
        }
        seen.removeIf(node -> node.op() == Op.MUL || node.op() == Op.DIV);
        return seen;
    }

    /**
     * Visits the nodes that are not done yet, arguments first. After a visit, {@code done} must be true for its node.
     */
    public static void postOrder(Expr root, Predicate<Expr> done, Consumer<Expr> visit) {
        Deque<Expr> stack = new ArrayDeque<>();
        stack.push(root);
        while (!stack.isEmpty()) {
            Expr node = stack.peek();
            if (done.test(node)) {
                stack.pop();
                continue;
            }
            int sizeBefore = stack.size();
            for (int i = node.op().arity() - 1; i >= 0; i--) {
                if (!done.test(node.arg(i))) {
                    stack.push(node.arg(i));
                }
            }
            if (stack.size() == sizeBefore) {
                visit.accept(stack.pop());
            }
        }
    }
}
