package dev.horde.simulation.analysis.stability;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.expression.Evaluator;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.random.RandomStream;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;

/**
 * The vector field of a model's differential equations at one set of parameter values, with the totals that it
 * conserves.
 */
final class VectorField {
    private static final int SAMPLES = 12;

    final int size;
    final RealVector start;

    /** A typical size of a compartment. */
    final double scale;

    /**
     * Orthonormal bases: first of the directions in which the state can move, and then of the weights of the conserved
     * totals.
     */
    final List<RealVector> freeDirections;

    final List<RealVector> conserved;

    /** The compartments that may be negative. */
    final BitSet mayBeNegative = new BitSet();

    private final JacobianEvaluator derivatives;
    private final double[] parameters;

    VectorField(Model model, JacobianEvaluator derivatives, double[] parameters) {
        this.derivatives = derivatives;
        this.parameters = parameters;
        size = model.compartments().size();
        start = new ArrayRealVector(new Evaluator(model.compartments().stream()
                        .map(Model.Compartment::initialValue)
                        .toList())
                .evaluate(variable -> parameters[variable.index()]));
        scale = start.getL1Norm() > 0 ? start.getL1Norm() : 1;
        RandomStream random = new RandomStream().start(0, 0, RandomStream.purpose("totals"));
        // The directions are sampled numerically, because a total can also be conserved by rates that cancel, such as
        // births at mu N and deaths at mu X.
        List<RealVector> changes = new ArrayList<>();
        for (int sample = 0; sample < SAMPLES; sample++) {
            double minFraction = sample % 2 == 0 ? 0.3 : 1e-4;
            RealVector state = start.map(unused -> scale * StrictMath.pow(minFraction, random.uniform()));
            JacobianEvaluator.Evaluation at = at(state);
            List<RealVector> seen = Stream.concat(
                            Stream.of(at.values().mapDivide(scale)),
                            LinearAlgebra.rows(at.jacobian().transpose()).stream())
                    .filter(change -> Double.isFinite(change.getNorm()) && change.getNorm() > 0)
                    .toList();
            // A vector that is much smaller than the others may be round-off, so it is not scaled up to unit length.
            double floor =
                    1e-4 * seen.stream().mapToDouble(RealVector::getNorm).max().orElse(0);
            seen.forEach(change -> changes.add(change.mapDivide(Math.max(floor, change.getNorm()))));
            for (Model.Equation equation : model.equations()) {
                RealVector edge = state.mapMultiply(sample % 3 == 2 ? 1000 : 1);
                edge.setEntry(equation.compartment(), 0);
                mayBeNegative.set(
                        equation.compartment(),
                        mayBeNegative.get(equation.compartment())
                                || at(edge).values().getEntry(equation.compartment()) < 0);
            }
        }
        if (!mayBeNegative.isEmpty() || start.getMinValue() < 0) {
            mayBeNegative.set(0, size);
        }
        LinearAlgebra.Subspaces subspaces = LinearAlgebra.subspaces(changes, size, 1e-10);
        freeDirections = subspaces.rowSpace();
        // Tiny weights are set to 0. Otherwise a huge compartment outside a total could contribute to it through
        // round-off.
        conserved = subspaces.nullSpace().stream()
                .map(total -> total.map(weight -> Math.abs(weight) < 1e-13 ? 0 : weight))
                .toList();
    }

    JacobianEvaluator.Evaluation at(RealVector state) {
        return derivatives.at(state, parameters);
    }

    /**
     * Returns the conserved totals in reduced row echelon form, so that each has a leading compartment that no other
     * has.
     */
    List<RealVector> totals() {
        List<RealVector> rows = new ArrayList<>(conserved);
        for (int column = 0, done = 0; column < size && done < rows.size(); column++) {
            int at = column;
            int pivot = IntStream.range(done, rows.size())
                    .boxed()
                    .max(Comparator.comparingDouble(
                            row -> Math.abs(rows.get(row).getEntry(at))))
                    .orElseThrow();
            if (Math.abs(rows.get(pivot).getEntry(at)) > 1e-8) {
                RealVector leading = rows.get(pivot).mapDivide(rows.get(pivot).getEntry(at));
                Collections.swap(rows, pivot, done);
                rows.replaceAll(row -> row.combine(1, -row.getEntry(at), leading));
                rows.set(done++, leading);
            }
        }
        return rows.stream()
                .map(row -> row.map(weight -> Math.abs(weight) < 1e-8 ? 0 : NumberText.round(weight, 8)))
                .toList();
    }
}
