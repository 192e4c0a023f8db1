package dev.horde.simulation.expression;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * Symbolic differentiation, which computes directional derivatives. Step functions, such as comparisons and floor, have
 * the derivative 0.
 */
public final class Differentiator {
    private final UnaryOperator<Expr> direction;
    private final Map<Expr, Expr> done = new HashMap<>();

    /** The direction returns the derivative of each variable. */
    public Differentiator(UnaryOperator<Expr> direction) {
        this.direction = direction;
    }

    public static Differentiator withRespectTo(VariableKind kind, int index) {
        return new Differentiator(variable -> variable.is(kind) && variable.index() == index ? Expr.ONE : Expr.ZERO);
    }

    public Expr of(Expr root) {
        ExprTraversal.postOrder(root, done::containsKey, node -> done.put(node, differentiate(node)));
        return requireNonNull(done.get(root));
    }

    private Expr differentiate(Expr node) {
        if (node.op().arity() == 0) {
            return node.op() == Op.VARIABLE ? direction.apply(node) : Expr.ZERO;
        }
        List<Expr> derivatives =
                node.args().stream().map(arg -> requireNonNull(done.get(arg))).toList();
        return derivatives.stream().allMatch(derivative -> derivative.is(0)) ? Expr.ZERO : chainRule(node, derivatives);
    }

    /** Applies the chain rule, which computes a node's derivative from the derivatives of its arguments. */
    static Expr chainRule(Expr node, List<Expr> derivatives) {
        if (node.op().type() == Op.Type.BOOLEAN) {
            return Expr.ZERO;
        }
        Expr a = node.arg(0);
        Expr da = derivatives.get(0);
        Expr b = node.arg(derivatives.size() - 1);
        Expr db = derivatives.get(derivatives.size() - 1);
        return switch (node.op()) {
            case ADD -> da.plus(db);
            case SUB -> da.minus(db);
            case MUL -> da.times(b).plus(a.times(db));
            case DIV -> da.minus(node.times(db)).dividedBy(b);
            case NEG -> da.negated();
            case ABS -> a.lessThan(Expr.ZERO).select(da.negated(), da);
            case SQRT -> da.dividedBy(node.times(2));
            case MIN -> b.lessThan(a).select(db, da);
            case MAX -> a.lessThan(b).select(db, da);
            case IF -> a.select(derivatives.get(1), db);
            case FMA -> da.multiplyAdd(node.arg(1), a.multiplyAdd(derivatives.get(1), db));
            case POW, QUICK_POW ->
                b.times(Expr.apply(node.op(), a, b.minus(1)))
                        .times(da)
                        .plus(node.times(Expr.apply(Op.LOG, a)).times(db));
            case INDEX, SUM, GATHER -> node.withArgs(da);
            case FLOOR -> Expr.ZERO;
            case EXP -> node.times(da);
            case EXPM1 -> node.plus(1).times(da);
            case LOG -> da.dividedBy(a);
            case LOG10 -> da.dividedBy(a.times(StrictMath.log(10)));
            case LOG1P -> da.dividedBy(a.plus(1));
            case SIN -> Expr.apply(Op.COS, a).times(da);
            case COS -> Expr.apply(Op.SIN, a).times(da).negated();
            case TAN -> node.squared().plus(1).times(da);
            case ASIN -> da.dividedBy(Expr.apply(Op.SQRT, Expr.ONE.minus(a.squared())));
            case ACOS ->
                da.dividedBy(Expr.apply(Op.SQRT, Expr.ONE.minus(a.squared()))).negated();
            case ATAN -> da.dividedBy(a.squared().plus(1));
            case SINH -> Expr.apply(Op.COSH, a).times(da);
            case COSH -> Expr.apply(Op.SINH, a).times(da);
            case TANH -> Expr.ONE.minus(node.squared()).times(da);
            default -> throw new IllegalArgumentException(node.op() + " has no derivative");
        };
    }
}
