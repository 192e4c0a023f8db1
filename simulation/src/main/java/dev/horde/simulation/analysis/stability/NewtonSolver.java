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
    private static final double BALANCE = 1e-11;

    private final VectorField dynamics;
    private final RealVector reference;

    NewtonSolver(VectorField dynamics, RealVector reference) {
        this.dynamics = dynamics;
        this.reference = reference;
    }

    /**
     * Iterates from a state to an equilibrium. Steps use the pseudo-inverse, so in a family of equilibria the nearest
     * one is found.
     */
    Optional<RealVector> solve(RealVector from, BitSet held) {
        int[] free = IntStream.range(0, dynamics.size).filter(i -> !held.get(i)).toArray();
        RealVector state = from.copy();
        held.stream().forEach(i -> state.setEntry(i, 0));
        for (int step = 0; step < MAX_STEPS && state.getLInfNorm() < 1e30 * dynamics.scale; step++) {
            RealVector snapped = state.map(value -> Math.abs(value) < 1e-9 * dynamics.scale ? 0 : value);
            JacobianEvaluator.At at = dynamics.at(state);
            if (!snapped.equals(state) && rests(snapped, dynamics.at(snapped))) {
                return Optional.of(snapped);
            }
            if (rests(state, at)) {
                return Optional.of(state);
            }
            Optional<RealVector> change = free.length == 0 ? Optional.empty() : change(state, at, free);
            if (change.isEmpty()) {
                break;
            }
            for (int i = 0; i < free.length; i++) {
                state.setEntry(
                        free[i],
                        moved(free[i], state.getEntry(free[i]), change.get().getEntry(i)));
            }
        }
        return Optional.empty();
    }

    /** Returns the Newton step, or empty if the Jacobian is not finite or no step reduces the residual. */
    private Optional<RealVector> change(RealVector state, JacobianEvaluator.At at, int[] free) {
        List<RealVector> rows = Stream.concat(LinearAlgebra.rows(at.jacobian()).stream(), dynamics.conserved.stream())
                .toList();
        RealMatrix matrix = new Array2DRowRealMatrix(rows.size(), free.length);
        RealVector wanted = new ArrayRealVector(rows.size());
        for (int i = 0; i < rows.size(); i++) {
            RealVector row = new ArrayRealVector(
                    IntStream.of(free).mapToDouble(rows.get(i)::getEntry).toArray(), false);
            double norm = i < dynamics.size ? row.getNorm() : 1;
            if (norm != 0) {
                matrix.setRowVector(i, row.mapDivide(norm));
                wanted.setEntry(
                        i,
                        i < dynamics.size
                                ? -at.values().getEntry(i) / norm
                                : rows.get(i).dotProduct(reference.subtract(state)));
            }
        }
        if (!Double.isFinite(matrix.getFrobeniusNorm() + wanted.getNorm())) {
            return Optional.empty();
        }
        return Optional.of(new SingularValueDecomposition(matrix).getSolver().solve(wanted))
                .filter(change -> change.getNorm() > 1e-6 * wanted.getNorm());
    }

    /**
     * Pseudo-transient continuation: follows the equations with ever longer implicit steps, and finishes with Newton's
     * method.
     */
    Optional<RealVector> settle(RealVector from, BitSet held) {
        RealVector state = from.copy();
        JacobianEvaluator.At at = dynamics.at(state);
        double first = 0.1 / Math.max(1e-30, at.jacobian().getNorm());
        double length = first;
        for (int step = 0; step < MAX_TIME_STEPS && length < 1e9 * first && Double.isFinite(length); step++) {
            DecompositionSolver solver = new LUDecomposition(MatrixUtils.createRealIdentityMatrix(dynamics.size)
                            .subtract(at.jacobian().scalarMultiply(length)))
                    .getSolver();
            RealVector change = solver.isNonSingular()
                    ? solver.solve(at.values().mapMultiply(length))
                    : state.map(unused -> Double.NaN);
            if (change.ebeDivide(state.map(value -> Math.abs(value) + 1e-6 * dynamics.scale))
                            .map(share -> Math.abs(share) < 0.5 ? 0 : 1)
                            .getL1Norm()
                    > 0) {
                length /= 3;
                continue;
            }
            IntStream.range(0, dynamics.size)
                    .filter(i -> !held.get(i))
                    .forEach(i -> state.setEntry(i, moved(i, state.getEntry(i), change.getEntry(i))));
            at = dynamics.at(state);
            length *= 1.5;
        }
        return solve(state, held);
    }

    private double moved(int compartment, double value, double change) {
        return dynamics.signed.get(compartment) ? value + change : Math.max(value + change, value / 100);
    }

    private boolean rests(RealVector state, JacobianEvaluator.At at) {
        for (int i = 0; i < dynamics.size; i++) {
            double terms = 0;
            for (int j = 0; j < dynamics.size; j++) {
                terms += state.getEntry(j) == 0 ? 0 : Math.abs(at.jacobian().getEntry(i, j) * state.getEntry(j));
            }
            if (!(Math.abs(at.values().getEntry(i)) <= BALANCE * terms) || Double.isInfinite(terms)) {
                return false;
            }
        }
        return dynamics.conserved.stream()
                .allMatch(total -> Math.abs(total.dotProduct(state.subtract(reference))) <= BALANCE * dynamics.scale);
    }
}
