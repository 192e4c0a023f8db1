package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.ParameterList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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
    private final ParameterList parameters;
    private final boolean keepsArrays;
    private final int modelParameters;
    /** The register of each parameter in use. A family that is kept as an array has one, at its first index. */
    private final Map<Integer, Expr> registers = new TreeMap<>();
    /** Each derived value in terms of time and the model's own names. */
    private final List<Expr> definitions = new ArrayList<>();

    private final List<TimeDiscontinuity> discontinuities = new ArrayList<>();
    private final Map<Expr, Expr> derived = new HashMap<>();
    private final ExprRewriter sharing = ExprRewriter.mergingEqualNodes();
    private final ExprRewriter expanding =
            new ExprRewriter(node -> node.is(VariableKind.PARAMETER) ? definition(node) : node);
    private final ExprRewriter freezing = new ExprRewriter(this::freeze);
    private final ExprRewriter hoisting = new ExprRewriter(this::hoistArguments);

    HoistedConstants(RegisterLayout layout, Model model) {
        this.layout = layout;
        parameters = model.parameters();
        keepsArrays = model.keepsArrays();
        modelParameters = parameters.size();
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
        if (parameter >= modelParameters) {
            return registers.computeIfAbsent(
                    parameter,
                    p -> layout.register(definitions.get(p - modelParameters).domain()));
        }
        int first = keepsArrays ? parameters.firstOfFamily(parameter) : parameter;
        Expr family = registers.computeIfAbsent(
                first,
                p -> layout.register(
                        Domain.flat(keepsArrays ? parameters.family(p).size() : 1)));
        return family.domain().isScalar()
                ? family
                : Expr.variable(VariableKind.REGISTER, family.index() + parameter - first);
    }

    /** Returns the register of a variable that is a parameter, or an array of them. */
    public Expr register(Expr variable) {
        Expr register = register(variable.index());
        return register.domain().equals(variable.domain()) ? register : register.over(variable.domain());
    }

    List<TimeDiscontinuity> discontinuities() {
        return discontinuities;
    }

    /** Returns a parameter's definition in terms of time and the model's own names. */
    Expr definition(Expr parameter) {
        return parameter.index() < modelParameters ? parameter : definitions.get(parameter.index() - modelParameters);
    }

    Stream<Expr> derivedParameters() {
        return IntStream.range(0, definitions.size()).mapToObj(this::derivedParameter);
    }

    private Expr derivedParameter(int index) {
        return Expr.variable(
                VariableKind.PARAMETER,
                modelParameters + index,
                definitions.get(index).domain());
    }

    /** Returns the model parameters that at least one kernel reads. */
    int[] parametersInUse() {
        return registers.entrySet().stream()
                .filter(entry -> entry.getKey() < modelParameters)
                .flatMapToInt(entry -> IntStream.range(
                        entry.getKey(),
                        entry.getKey() + entry.getValue().domain().length()))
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
                : node.withArgs(node.args().stream().map(this::hoist).toArray(Expr[]::new));
    }

    private Expr hoist(Expr node) {
        return node.op().arity() > 0
                        && node.usesOnly(VariableKind.PARAMETER)
                        && !node.usesNoVariables()
                        && node.domain().size() <= Limits.ARRAY_ELEMENTS
                ? derive(node)
                : node;
    }

    private Expr derive(Expr node) {
        return derived.computeIfAbsent(node, n -> {
            definitions.add(expanding.apply(n));
            return derivedParameter(definitions.size() - 1);
        });
    }
}
