package dev.horde.simulation.expression;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * Rewrites expression graphs from the leaves up, and applies a rule once to each distinct node. Equal nodes are merged
 * into one object (common subexpression elimination).
 */
public final class ExprRewriter {
    private final Predicate<Expr> selects;
    private final UnaryOperator<Expr> rule;
    private final Map<Expr, Expr> done = new HashMap<>();
    private final Map<Expr.StructuralKey, Expr> byStructure = new HashMap<>();

    /** The rule receives a node whose arguments are already rewritten. Its result is not rewritten again. */
    public ExprRewriter(UnaryOperator<Expr> rule) {
        this(node -> true, rule);
    }

    private ExprRewriter(Predicate<Expr> selects, UnaryOperator<Expr> rule) {
        this.selects = selects;
        this.rule = rule;
    }

    /** Returns a rewriter whose rule applies only to the nodes that pass a test before their arguments are rewritten. */
    static ExprRewriter only(Predicate<Expr> selects, UnaryOperator<Expr> rule) {
        return new ExprRewriter(selects, rule);
    }

    /** Returns a rewriter that only merges equal nodes. */
    public static ExprRewriter mergingEqualNodes() {
        return new ExprRewriter(UnaryOperator.identity());
    }

    /** Returns a rewriter that replaces the variables of one kind. */
    public static ExprRewriter substituting(VariableKind kind, IntFunction<Expr> value) {
        return new ExprRewriter(node -> node.is(kind) ? value.apply(node.index()) : node);
    }

    public Expr apply(Expr root) {
        ExprTraversal.postOrder(root, done::containsKey, node -> done.put(node, rewrite(node)));
        return requireNonNull(done.get(root));
    }

    public List<Expr> apply(List<Expr> roots) {
        return roots.stream().map(this::apply).toList();
    }

    private Expr rewrite(Expr node) {
        Expr[] args = new Expr[node.op().arity()];
        boolean changed = false;
        for (int i = 0; i < args.length; i++) {
            args[i] = requireNonNull(done.get(node.arg(i)));
            changed |= args[i] != node.arg(i);
        }
        Expr rebuilt = changed ? node.withArgs(args) : node;
        // Constant folding may return an argument, or a variable inside one. The rule was already applied to those.
        if (Arrays.asList(args).contains(rebuilt) || (changed && rebuilt.op() == Op.VARIABLE) || !selects.test(node)) {
            return rebuilt;
        }
        Expr result = byStructure.get(rebuilt.structuralKey());
        if (result == null) {
            result = rule.apply(rebuilt);
            byStructure.put(rebuilt.structuralKey(), result);
        }
        return result;
    }
}
