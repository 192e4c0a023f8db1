package dev.horde.simulation.model;

import dev.horde.simulation.expression.ArrayEvaluator;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A value that depends on a few of a member's parameters. It is computed again only when one of those has changed, so
 * members that share them share the work. It is for use on one thread.
 */
public final class ParameterFunction<T> {
    private final int[] used;
    private final double[] lastValues;
    private final Function<double[], T> function;
    private @Nullable T last;

    /** The function may read only the parameters that the expressions use. */
    public ParameterFunction(List<Expr> expressions, Function<double[], T> function) {
        used = ExprTraversal.variables(VariableKind.PARAMETER, expressions).stream()
                .toArray();
        lastValues = new double[used.length];
        this.function = function;
    }

    /** Evaluates expressions of parameters, each on its domain. */
    public static List<double[]> evaluate(List<Expr> roots, List<Domain> domains, double[] parameters) {
        return ArrayEvaluator.evaluate(
                roots,
                domains,
                variable -> Arrays.copyOfRange(
                        parameters,
                        variable.index(),
                        variable.index() + variable.domain().length()));
    }

    public T at(double[] parameters) {
        T known = last;
        for (int i = 0; i < used.length; i++) {
            known = parameters[used[i]] == lastValues[i] ? known : null;
            lastValues[i] = parameters[used[i]];
        }
        if (known == null) {
            // If the function throws, nothing may remain from other parameters.
            last = null;
            known = function.apply(parameters);
            last = known;
        }
        return known;
    }
}
