package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.expression.ArrayEvaluator;
import dev.horde.simulation.expression.Evaluator;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.model.Model;
import java.util.Arrays;
import java.util.List;

/** Evaluates a model's initial values without compiling it, for the checks and estimates before a run. */
public final class InitialValues {
    /** Evaluating arrays takes about as long as this many elements do, however small the arrays are. */
    private static final int ARRAY_OVERHEAD = 2000;

    private final Model model;
    private final List<Expr> roots;
    private final Lazy<Evaluator> scalars;

    public InitialValues(Model model) {
        this.model = model;
        roots = model.compartments().stream()
                .map(Model.Compartment::initialValue)
                .toList();
        scalars = new Lazy<>(() -> new Evaluator(roots));
    }

    /** Returns the value of each compartment, or of each element of a family in the order of its storage. */
    public double[] at(double[] parameters) {
        if (!model.keepsArrays()) {
            return scalars.get().evaluate(variable -> parameters[variable.index()]);
        }
        double[] values = new double[model.compartmentCount()];
        int first = 0;
        for (double[] family : ArrayEvaluator.evaluate(
                roots,
                model.compartments().stream().map(Model.Compartment::domain).toList(),
                variable -> Arrays.copyOfRange(
                        parameters,
                        variable.index(),
                        variable.index() + variable.domain().length()))) {
            System.arraycopy(family, 0, values, first, family.length);
            first += family.length;
        }
        return values;
    }

    /** The cost of {@link #at}, relative to that for a small model. */
    public double relativeCost() {
        return model.keepsArrays() ? ARRAY_OVERHEAD + model.compartmentCount() : 1;
    }
}
