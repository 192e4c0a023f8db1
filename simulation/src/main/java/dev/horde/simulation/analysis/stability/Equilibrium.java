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
 * @param family the dimension of the family of equilibria that it belongs to; 0 if it is isolated
 * @param pinned whether it is isolated among the equilibria on its face, which are those with the same
 *     compartments empty
 */
record Equilibrium(RealVector state, List<Complex> eigenvalues, int family, boolean pinned, Verdict verdict) {
    /** A real part below this, relative to the norm of the Jacobian, counts as 0. */
    private static final double ZERO = 1e-9;

    /** The relative size of the perturbation that tests whether nearby states are equilibria too. */
    private static final double PUSH = 1e-3;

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

    static Equilibrium at(RealVector state, VectorField dynamics) {
        RealMatrix jacobian = dynamics.at(state).jacobian();
        double norm = jacobian.getFrobeniusNorm();
        if (!Double.isFinite(norm) || dynamics.moving.isEmpty()) {
            boolean pinned = true;
            return new Equilibrium(
                    state, List.of(), 0, pinned, dynamics.moving.isEmpty() ? Verdict.NEUTRAL : Verdict.UNDECIDED);
        }
        RealMatrix matrix = LinearAlgebra.within(jacobian, dynamics.moving);
        RealMatrix back = LinearAlgebra.ofRows(dynamics.moving).transpose();
        List<RealVector> flat =
                LinearAlgebra.split(LinearAlgebra.rows(matrix), matrix.getRowDimension(), 1e-12 * norm)
                        .kernel()
                        .stream()
                        .map(back::operate)
                        .toList();
        List<RealVector> neighbours =
                neighbours(state, flat, PUSH * Math.max(dynamics.scale, state.getNorm()), dynamics);
        // A family among small compartments may be shorter than that perturbation.
        double smallest = DoubleStream.of(state.toArray())
                .map(Math::abs)
                .filter(size -> size > 0)
                .min()
                .orElse(0);
        if (neighbours.stream().noneMatch(other -> occupied(other).equals(occupied(state)))
                && smallest > 0
                && smallest < 10 * PUSH * state.getNorm()) {
            neighbours.addAll(neighbours(state, flat, smallest / 10, dynamics));
        }
        int family = Math.min(
                flat.size(),
                LinearAlgebra.split(
                                neighbours.stream()
                                        .map(other -> other.subtract(state).unitVector())
                                        .toList(),
                                dynamics.size,
                                0.1)
                        .range()
                        .size());
        boolean pinned = neighbours.stream().noneMatch(other -> occupied(other).equals(occupied(state)));
        return spectrum(matrix, norm)
                .map(all -> new Equilibrium(state, all, family, pinned, verdict(all, family)))
                .orElse(new Equilibrium(state, List.of(), family, pinned, Verdict.UNDECIDED));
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
        List<RealVector> rest = LinearAlgebra.split(LinearAlgebra.rows(matrix), matrix.getRowDimension(), 1e-13 * norm)
                .range();
        while (!rest.isEmpty() && rest.size() < matrix.getRowDimension()) {
            matrix = LinearAlgebra.within(matrix, rest);
            rest = LinearAlgebra.split(LinearAlgebra.rows(matrix), rest.size(), 1e-13 * norm)
                    .range();
        }
        List<Complex> zeros = Collections.nCopies(whole.getRowDimension() - rest.size(), Complex.ZERO);
        return (rest.isEmpty() ? Optional.of(List.<Complex>of()) : LinearAlgebra.eigenvalues(matrix))
                .map(others -> Stream.concat(zeros.stream(), others.stream())
                        .map(value ->
                                Math.abs(value.getReal()) <= ZERO * norm ? new Complex(0, value.getImaginary()) : value)
                        .sorted(Comparator.comparingDouble(Complex::getReal)
                                .thenComparingDouble(Complex::getImaginary)
                                .reversed())
                        .toList());
    }

    private static Verdict verdict(List<Complex> eigenvalues, int family) {
        long flat = eigenvalues.stream().filter(value -> value.getReal() == 0).count();
        return eigenvalues.get(0).getReal() > 0
                ? Verdict.UNSTABLE
                : flat == 0 ? Verdict.STABLE : flat <= family ? Verdict.NEUTRAL : Verdict.UNDECIDED;
    }

    /** Searches for nearby equilibria along the null space of the Jacobian. */
    private static List<RealVector> neighbours(
            RealVector state, List<RealVector> flat, double push, VectorField dynamics) {
        NewtonSolver newton = new NewtonSolver(dynamics, dynamics.start);
        RandomStream random = new RandomStream().start(0, 0, RandomStream.purpose("family"));
        BitSet empty = occupied(state);
        empty.flip(0, dynamics.size);
        List<RealVector> neighbours = new ArrayList<>();
        for (int i = 0; i < flat.size() + Math.min(2, flat.size()); i++) {
            RealVector direction = flat.stream()
                    .map(axis -> axis.mapMultiply(random.normal()))
                    .reduce(RealVector::add)
                    .orElseThrow()
                    .unitVector();
            for (int sign : new int[] {-1, 1}) {
                RealVector pushed = state.combine(1, sign * push, direction)
                        .map(value -> dynamics.signed.isEmpty() ? Math.max(0, value) : value);
                for (BitSet held : i == 0 ? List.of(new BitSet(), empty) : List.of(new BitSet())) {
                    newton.solve(pushed, held)
                            .filter(other ->
                                    other.getDistance(state) > push / 100 && other.getDistance(state) < 10 * push)
                            .ifPresent(neighbours::add);
                }
            }
        }
        return neighbours;
    }
}
