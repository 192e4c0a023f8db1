package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import java.util.LinkedHashMap;
import java.util.Map;

/** Carries time and the constants of a one-lane {@link StateLayout} to kernels that work along banks. */
public final class UniformBindings {
    private final StateLayout stateLayout;
    private final Map<Integer, Expr> parameters = new LinkedHashMap<>();
    private int count = 1;

    public UniformBindings(StateLayout stateLayout) {
        this.stateLayout = stateLayout;
    }

    /** Time is the first. */
    public Expr time() {
        return Expr.variable(VariableKind.UNIFORM, 0);
    }

    public Expr parameter(int index) {
        stateLayout.constants().row(index);
        return parameters.computeIfAbsent(index, i -> another());
    }

    /** One for the engine's own use. */
    public Expr another() {
        return Expr.variable(VariableKind.UNIFORM, count++);
    }

    public double[] newValues() {
        return new double[count];
    }

    /** Copies the constants from a course's frame. Gives whether any has changed. */
    public boolean load(RegisterFile registers, double[] values) {
        boolean changed = false;
        for (Map.Entry<Integer, Expr> entry : parameters.entrySet()) {
            double value = registers
                    .reals[stateLayout.layout().at(stateLayout.constants().row(entry.getKey()))];
            changed |= value != values[entry.getValue().index()];
            values[entry.getValue().index()] = value;
        }
        return changed;
    }
}
