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

    public static Differentiator by(VariableKind kind, int index) {
        return new Differentiator(variable -> variable.is(kind) && variable.index() == index ? Expr.ONE : Expr.ZERO);
    }

    public Expr of(Expr root) {
        ExprTraversal.upwards(root, done::containsKey, node -> done.put(node, derive(node)));
        return requireNonNull(done.get(root));
    }

    private Expr derive(Expr node) {
        if (node.op().arity() == 0) {
            return node.op() == Op.VARIABLE ? direction.apply(node) : Expr.ZERO;
        }
        List<Expr> slopes =
                node.args().stream().map(arg -> requireNonNull(done.get(arg))).toList();
        return slopes.stream().allMatch(slope -> slope.is(0)) ? Expr.ZERO : chain(node, slopes);
    }

    /** Applies the chain rule, which computes a node's derivative from the derivatives of its arguments. */
    static Expr chain(Expr node, List<Expr> slopes) {
        if (node.op().type() == Op.Type.TRUTH) {
            return Expr.ZERO;
        }
        Expr a = node.arg(0);
        Expr da = slopes.get(0);
        Expr b = node.arg(slopes.size() - 1);
        Expr db = slopes.get(slopes.size() - 1);
        return switch (node.op()) {
            case ADD -> da.plus(db);
            case SUB -> da.minus(db);
            case MUL -> da.times(b).plus(a.times(db));
            case DIV -> da.minus(node.times(db)).over(b);
            case NEG -> da.negated();
            case ABS -> a.below(Expr.ZERO).choose(da.negated(), da);
            case SQRT -> da.over(node.times(2));
            case MIN -> b.below(a).choose(db, da);
            case MAX -> a.below(b).choose(db, da);
            case IF -> a.choose(slopes.get(1), db);
            case FMA -> da.timesPlus(node.arg(1), a.timesPlus(slopes.get(1), db));
            case POW, QUICK_POW ->
                b.times(Expr.apply(node.op(), a, b.minus(1)))
                        .times(da)
                        .plus(node.times(Expr.apply(Op.LOG, a)).times(db));
            case FLOOR -> Expr.ZERO;
            case EXP -> node.times(da);
            case EXPM1 -> node.plus(1).times(da);
            case LOG -> da.over(a);
            case LOG10 -> da.over(a.times(StrictMath.log(10)));
            case LOG1P -> da.over(a.plus(1));
            case SIN -> Expr.apply(Op.COS, a).times(da);
            case COS -> Expr.apply(Op.SIN, a).times(da).negated();
            case TAN -> node.squared().plus(1).times(da);
            case ASIN -> da.over(Expr.apply(Op.SQRT, Expr.ONE.minus(a.squared())));
            case ACOS ->
                da.over(Expr.apply(Op.SQRT, Expr.ONE.minus(a.squared()))).negated();
            case ATAN -> da.over(a.squared().plus(1));
            case SINH -> Expr.apply(Op.COSH, a).times(da);
            case COSH -> Expr.apply(Op.SINH, a).times(da);
            case TANH -> Expr.ONE.minus(node.squared()).times(da);
            default -> throw new IllegalArgumentException(node.op() + " has no derivative");
        };
    }
}
