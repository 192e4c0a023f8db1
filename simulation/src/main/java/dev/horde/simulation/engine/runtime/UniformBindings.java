package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Binds time and the constants of a one-lane {@link StateLayout} to uniforms (values that are the same in all lanes),
 * for kernels that loop over array arguments.
 */
public final class UniformBindings {
    private final StateLayout stateLayout;
    private final Map<Integer, Expr> parameters = new LinkedHashMap<>();
    private int count = 1;

    public UniformBindings(StateLayout stateLayout) {
        this.stateLayout = stateLayout;
    }

    /** Time is the first uniform. */
    public Expr time() {
        return Expr.variable(VariableKind.UNIFORM, 0);
    }

    public Expr parameter(int index) {
        stateLayout.constants().register(index);
        return parameters.computeIfAbsent(index, i -> newUniform());
    }

    /** Allocates a uniform for the engine's own use. */
    public Expr newUniform() {
        return Expr.variable(VariableKind.UNIFORM, count++);
    }

    public double[] newValues() {
        return new double[count];
    }

    /** Copies the constants from a {@link MemberDriver}'s registers. Returns whether any of them has changed. */
    public boolean load(RegisterFile registers, double[] values) {
        boolean changed = false;
        for (Map.Entry<Integer, Expr> entry : parameters.entrySet()) {
            double value = registers
                    .reals[stateLayout.layout().offsetOf(stateLayout.constants().register(entry.getKey()))];
            changed |= value != values[entry.getValue().index()];
            values[entry.getValue().index()] = value;
        }
        return changed;
    }
}
