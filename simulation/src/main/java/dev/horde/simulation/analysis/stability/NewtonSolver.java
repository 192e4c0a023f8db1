package dev.horde.simulation.analysis.stability;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;

/**
 * Newton's method for finding an equilibrium. Some compartments may be held at 0, and the conserved totals keep the
 * values that they have in a reference state.
 */
final class NewtonSolver {
    private static final int MAX_STEPS = 80;
    private static final int MAX_TIME_STEPS = 600;

    /** A derivative counts as 0 if it is this small relative to the terms that cancel in it. */
    private static final double RESIDUAL_TOLERANCE = 1e-11;

    private final VectorField field;
    private final RealVector reference;

    NewtonSolver(VectorField field, RealVector reference) {
        this.field = field;
        this.reference = reference;
    }

    /**
     * Iterates from a state to an equilibrium. Steps use the pseudo-inverse, so in a family of equilibria the nearest
     * one is found.
     */
    Optional<RealVector> solve(RealVector from, BitSet held) {
        int[] free = IntStream.range(0, field.size).filter(i -> !held.get(i)).toArray();
        RealVector state = from.copy();
        held.stream().forEach(i -> state.setEntry(i, 0));
        for (int step = 0; step < MAX_STEPS && state.getLInfNorm() < 1e30 * field.scale; step++) {
            RealVector snapped = state.map(value -> Math.abs(value) < 1e-9 * field.scale ? 0 : value);
            JacobianEvaluator.Evaluation evaluation = field.at(state);
            if (!snapped.equals(state) && isEquilibrium(snapped, field.at(snapped))) {
                return Optional.of(snapped);
            }
            if (isEquilibrium(state, evaluation)) {
                return Optional.of(state);
            }
            Optional<RealVector> change = free.length == 0 ? Optional.empty() : newtonStep(state, evaluation, free);
            if (change.isEmpty()) {
                break;
            }
            for (int i = 0; i < free.length; i++) {
                state.setEntry(
                        free[i],
                        applyStep(free[i], state.getEntry(free[i]), change.get().getEntry(i)));
            }
        }
        return Optional.empty();
    }

    /** Returns the Newton step, or empty if the Jacobian is not finite or no step reduces the residual. */
    private Optional<RealVector> newtonStep(RealVector state, JacobianEvaluator.Evaluation evaluation, int[] free) {
        List<RealVector> rows = Stream.concat(
                        LinearAlgebra.rows(evaluation.jacobian()).stream(), field.conserved.stream())
                .toList();
        RealMatrix matrix = new Array2DRowRealMatrix(rows.size(), free.length);
        RealVector rightHandSide = new ArrayRealVector(rows.size());
        for (int i = 0; i < rows.size(); i++) {
            RealVector row = new ArrayRealVector(
                    IntStream.of(free).mapToDouble(rows.get(i)::getEntry).toArray(), false);
            double norm = i < field.size ? row.getNorm() : 1;
            if (norm != 0) {
                matrix.setRowVector(i, row.mapDivide(norm));
                rightHandSide.setEntry(
                        i,
                        i < field.size
                                ? -evaluation.values().getEntry(i) / norm
                                : rows.get(i).dotProduct(reference.subtract(state)));
            }
        }
        if (!Double.isFinite(matrix.getFrobeniusNorm() + rightHandSide.getNorm())) {
            return Optional.empty();
        }
        return Optional.of(new SingularValueDecomposition(matrix).getSolver().solve(rightHandSide))
                .filter(change -> change.getNorm() > 1e-6 * rightHandSide.getNorm());
    }

    /**
     * Pseudo-transient continuation: follows the equations with ever longer implicit steps, and finishes with Newton's
     * method.
     */
    Optional<RealVector> solvePseudoTransient(RealVector from, BitSet held) {
        RealVector state = from.copy();
        JacobianEvaluator.Evaluation evaluation = field.at(state);
        double firstTimeStep = 0.1 / Math.max(1e-30, evaluation.jacobian().getNorm());
        double timeStep = firstTimeStep;
        for (int step = 0;
                step < MAX_TIME_STEPS && timeStep < 1e9 * firstTimeStep && Double.isFinite(timeStep);
                step++) {
            DecompositionSolver solver = new LUDecomposition(MatrixUtils.createRealIdentityMatrix(field.size)
                            .subtract(evaluation.jacobian().scalarMultiply(timeStep)))
                    .getSolver();
            RealVector change = solver.isNonSingular()
                    ? solver.solve(evaluation.values().mapMultiply(timeStep))
                    : state.map(unused -> Double.NaN);
            if (change.ebeDivide(state.map(value -> Math.abs(value) + 1e-6 * field.scale))
                            .map(relativeChange -> Math.abs(relativeChange) < 0.5 ? 0 : 1)
                            .getL1Norm()
                    > 0) {
                timeStep /= 3;
                continue;
            }
            IntStream.range(0, field.size)
                    .filter(i -> !held.get(i))
                    .forEach(i -> state.setEntry(i, applyStep(i, state.getEntry(i), change.getEntry(i))));
            evaluation = field.at(state);
            timeStep *= 1.5;
        }
        return solve(state, held);
    }

    private double applyStep(int compartment, double value, double change) {
        return field.mayBeNegative.get(compartment) ? value + change : Math.max(value + change, value / 100);
    }

    private boolean isEquilibrium(RealVector state, JacobianEvaluator.Evaluation evaluation) {
        for (int i = 0; i < field.size; i++) {
            double terms = 0;
            for (int j = 0; j < field.size; j++) {
                terms += state.getEntry(j) == 0
                        ? 0
                        : Math.abs(evaluation.jacobian().getEntry(i, j) * state.getEntry(j));
            }
            if (!(Math.abs(evaluation.values().getEntry(i)) <= RESIDUAL_TOLERANCE * terms)
                    || Double.isInfinite(terms)) {
                return false;
            }
        }
        return field.conserved.stream()
                .allMatch(total ->
                        Math.abs(total.dotProduct(state.subtract(reference))) <= RESIDUAL_TOLERANCE * field.scale);
    }
}
