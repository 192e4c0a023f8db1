package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The values that are constant between two breakpoints, hoisted out of the expressions that use them. They are the
 * parameters, the subexpressions that depend only on parameters, and the time discontinuities.
 *
 * <p>A time discontinuity is a comparison or a floor that depends on time. Its value is held constant, and a member has
 * a breakpoint wherever that value changes, so rates are smooth between breakpoints. Each derived value becomes an
 * extra parameter, numbered after the model's own.
 */
public final class HoistedConstants {
    /** A step function of time, and the parameter that holds its value. Nested step functions are held too. */
    record TimeDiscontinuity(Expr stepFunction, Expr held) {}

    private final RegisterLayout layout;
    private final int modelParameters;
    private final Map<Integer, Expr> registers = new TreeMap<>();
    /** Each derived value in terms of time and the model's own names. */
    private final List<Expr> definitions = new ArrayList<>();

    private final List<TimeDiscontinuity> discontinuities = new ArrayList<>();
    private final Map<Expr, Expr> derived = new HashMap<>();
    private final ExprRewriter sharing = ExprRewriter.mergingEqualNodes();
    private final ExprRewriter expanding = ExprRewriter.substituting(VariableKind.PARAMETER, this::definition);
    private final ExprRewriter freezing = new ExprRewriter(this::freeze);
    private final ExprRewriter hoisting = new ExprRewriter(this::hoistArguments);

    HoistedConstants(RegisterLayout layout, int modelParameters) {
        this.layout = layout;
        this.modelParameters = modelParameters;
    }

    /**
     * Returns the frozen form of an expression, which is valid between two breakpoints: its time discontinuities are
     * replaced by their held values, and its constant subexpressions are hoisted.
     */
    public Expr frozen(Expr expr) {
        return hoisted(freezing.apply(sharing.apply(expr)));
    }

    /** Returns the expression with its constant subexpressions hoisted. The result is valid at any time. */
    public Expr hoisted(Expr expr) {
        return hoist(hoisting.apply(expr));
    }

    /** Adds a breakpoint wherever this step function changes. Any state in it is treated as constant. */
    public void addBreakpoints(Expr stepFunction) {
        Expr frozen = freezing.apply(sharing.apply(stepFunction));
        if (frozen.uses(VariableKind.TIME)) {
            hold(frozen);
        }
    }

    public Expr register(int parameter) {
        return registers.computeIfAbsent(parameter, p -> layout.register());
    }

    List<TimeDiscontinuity> discontinuities() {
        return discontinuities;
    }

    /** Returns a parameter's definition in terms of time and the model's own names. */
    Expr definition(int parameter) {
        return parameter < modelParameters
                ? Expr.variable(VariableKind.PARAMETER, parameter)
                : definitions.get(parameter - modelParameters);
    }

    IntStream derivedParameters() {
        return IntStream.range(modelParameters, modelParameters + definitions.size());
    }

    /** Returns the model parameters that at least one kernel reads. */
    int[] parametersInUse() {
        return registers.keySet().stream()
                .mapToInt(Integer::intValue)
                .filter(p -> p < modelParameters)
                .toArray();
    }

    private Expr freeze(Expr node) {
        boolean isStepFunction = node.op().isComparison() || node.op() == Op.FLOOR;
        return isStepFunction
                        && node.uses(VariableKind.TIME)
                        && node.usesOnly(VariableKind.TIME, VariableKind.PARAMETER)
                ? hold(node)
                : node;
    }

    private Expr hold(Expr stepFunction) {
        Expr held = derive(stepFunction);
        discontinuities.add(new TimeDiscontinuity(stepFunction, held));
        return held;
    }

    private Expr hoistArguments(Expr node) {
        return node.op().arity() == 0 || node.usesOnly(VariableKind.PARAMETER)
                ? node
                : Expr.apply(node.op(), node.args().stream().map(this::hoist).toArray(Expr[]::new));
    }

    private Expr hoist(Expr node) {
        return node.op().arity() > 0 && node.usesOnly(VariableKind.PARAMETER) ? derive(node) : node;
    }

    private Expr derive(Expr node) {
        return derived.computeIfAbsent(node, n -> {
            definitions.add(expanding.apply(n));
            return Expr.variable(VariableKind.PARAMETER, modelParameters + definitions.size() - 1);
        });
    }
}
