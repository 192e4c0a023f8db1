package dev.horde.simulation.analysis.stability;

import dev.horde.simulation.random.RandomStream;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/**
 * An equilibrium of the differential equations, with its linear stability.
 *
 * @param eigenvalues the eigenvalues of the Jacobian with the conserved totals held fixed, by decreasing
 *     real part; empty if they cannot be computed
 * @param familyDimension the dimension of the family of equilibria that it belongs to; 0 if it is isolated
 * @param isolatedOnFace whether it is isolated among the equilibria on its face, which are those with the same
 *     compartments empty
 */
record Equilibrium(
        RealVector state, List<Complex> eigenvalues, int familyDimension, boolean isolatedOnFace, Verdict verdict) {
    /** A real part below this, relative to the norm of the Jacobian, counts as 0. */
    private static final double ZERO_TOLERANCE = 1e-9;

    /** The relative size of the perturbation that tests whether nearby states are equilibria too. */
    private static final double RELATIVE_PERTURBATION = 1e-3;

    enum Verdict {
        STABLE,
        /** Perturbations decay, except for a shift along the family. */
        NEUTRAL,
        UNSTABLE,
        /** An eigenvalue is on the imaginary axis, or the equations are not differentiable here. */
        UNDECIDED;

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    static Equilibrium at(RealVector state, VectorField field) {
        RealMatrix jacobian = field.at(state).jacobian();
        double norm = jacobian.getFrobeniusNorm();
        if (!Double.isFinite(norm) || field.freeDirections.isEmpty()) {
            boolean isolatedOnFace = true;
            return new Equilibrium(
                    state,
                    List.of(),
                    0,
                    isolatedOnFace,
                    field.freeDirections.isEmpty() ? Verdict.NEUTRAL : Verdict.UNDECIDED);
        }
        RealMatrix matrix = LinearAlgebra.restrict(jacobian, field.freeDirections);
        RealMatrix toFullSpace = LinearAlgebra.ofRows(field.freeDirections).transpose();
        List<RealVector> zeroModes =
                LinearAlgebra.subspaces(LinearAlgebra.rows(matrix), matrix.getRowDimension(), 1e-12 * norm)
                        .nullSpace()
                        .stream()
                        .map(toFullSpace::operate)
                        .toList();
        List<RealVector> neighbours =
                neighbours(state, zeroModes, RELATIVE_PERTURBATION * Math.max(field.scale, state.getNorm()), field);
        // A family among small compartments may be shorter than that perturbation.
        double smallest = DoubleStream.of(state.toArray())
                .map(Math::abs)
                .filter(size -> size > 0)
                .min()
                .orElse(0);
        if (neighbours.stream().noneMatch(other -> occupied(other).equals(occupied(state)))
                && smallest > 0
                && smallest < 10 * RELATIVE_PERTURBATION * state.getNorm()) {
            neighbours.addAll(neighbours(state, zeroModes, smallest / 10, field));
        }
        int familyDimension = Math.min(
                zeroModes.size(),
                LinearAlgebra.subspaces(
                                neighbours.stream()
                                        .map(other -> other.subtract(state).unitVector())
                                        .toList(),
                                field.size,
                                0.1)
                        .rowSpace()
                        .size());
        boolean isolatedOnFace =
                neighbours.stream().noneMatch(other -> occupied(other).equals(occupied(state)));
        return spectrum(matrix, norm)
                .map(all -> new Equilibrium(state, all, familyDimension, isolatedOnFace, verdict(all, familyDimension)))
                .orElse(new Equilibrium(state, List.of(), familyDimension, isolatedOnFace, Verdict.UNDECIDED));
    }

    static BitSet occupied(RealVector state) {
        BitSet occupied = new BitSet();
        IntStream.range(0, state.getDimension())
                .filter(i -> state.getEntry(i) != 0)
                .forEach(occupied::set);
        return occupied;
    }

    /**
     * Computes the eigenvalues. Zero eigenvalues are deflated first, because round-off splits a repeated zero into a
     * pair that looks unstable.
     */
    private static Optional<List<Complex>> spectrum(RealMatrix whole, double norm) {
        RealMatrix matrix = whole;
        List<RealVector> rowSpace = LinearAlgebra.subspaces(
                        LinearAlgebra.rows(matrix), matrix.getRowDimension(), 1e-13 * norm)
                .rowSpace();
        while (!rowSpace.isEmpty() && rowSpace.size() < matrix.getRowDimension()) {
            matrix = LinearAlgebra.restrict(matrix, rowSpace);
            rowSpace = LinearAlgebra.subspaces(LinearAlgebra.rows(matrix), rowSpace.size(), 1e-13 * norm)
                    .rowSpace();
        }
        List<Complex> zeros = Collections.nCopies(whole.getRowDimension() - rowSpace.size(), Complex.ZERO);
        return (rowSpace.isEmpty() ? Optional.of(List.<Complex>of()) : LinearAlgebra.eigenvalues(matrix))
                .map(others -> Stream.concat(zeros.stream(), others.stream())
                        .map(value -> Math.abs(value.getReal()) <= ZERO_TOLERANCE * norm
                                ? new Complex(0, value.getImaginary())
                                : value)
                        .sorted(Comparator.comparingDouble(Complex::getReal)
                                .thenComparingDouble(Complex::getImaginary)
                                .reversed())
                        .toList());
    }

    private static Verdict verdict(List<Complex> eigenvalues, int familyDimension) {
        long zeroModes =
                eigenvalues.stream().filter(value -> value.getReal() == 0).count();
        return eigenvalues.get(0).getReal() > 0
                ? Verdict.UNSTABLE
                : zeroModes == 0 ? Verdict.STABLE : zeroModes <= familyDimension ? Verdict.NEUTRAL : Verdict.UNDECIDED;
    }

    /** Searches for nearby equilibria along the null space of the Jacobian. */
    private static List<RealVector> neighbours(
            RealVector state, List<RealVector> zeroModes, double perturbation, VectorField field) {
        NewtonSolver newton = new NewtonSolver(field, field.start);
        RandomStream random = new RandomStream().start(0, 0, RandomStream.purpose("family"));
        BitSet empty = occupied(state);
        empty.flip(0, field.size);
        List<RealVector> neighbours = new ArrayList<>();
        for (int i = 0; i < zeroModes.size() + Math.min(2, zeroModes.size()); i++) {
            RealVector direction = zeroModes.stream()
                    .map(axis -> axis.mapMultiply(random.normal()))
                    .reduce(RealVector::add)
                    .orElseThrow()
                    .unitVector();
            for (int sign : new int[] {-1, 1}) {
                RealVector perturbed = state.combine(1, sign * perturbation, direction)
                        .map(value -> field.mayBeNegative.isEmpty() ? Math.max(0, value) : value);
                for (BitSet held : i == 0 ? List.of(new BitSet(), empty) : List.of(new BitSet())) {
                    newton.solve(perturbed, held)
                            .filter(other -> other.getDistance(state) > perturbation / 100
                                    && other.getDistance(state) < 10 * perturbation)
                            .ifPresent(neighbours::add);
                }
            }
        }
        return neighbours;
    }
}
