package dev.horde.simulation.analysis.stability;

import dev.horde.simulation.random.RandomStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/**
 * A multi-start search for equilibria. It also searches faces of the state space, on which some compartments are held
 * at 0: every face if there are few compartments, and otherwise a sample.
 */
final class EquilibriumFinder {
    private static final int MAX_SIZE_FOR_ALL_FACES = 6;
    private static final int MAX_STARTS = 200;
    private static final int MIN_STARTS = 12;

    /** The largest number of points at which a family is sampled on one face. */
    private static final int MAX_FAMILY_SAMPLES = 8;

    private record Kind(BitSet occupied, Equilibrium.Verdict verdict) {}

    private EquilibriumFinder() {}

    /** Returns the equilibria found. A family is represented by one point for each verdict and each face. */
    static List<Equilibrium> find(VectorField field, BitSet infected) {
        int size = field.size;
        NewtonSolver newton = new NewtonSolver(field, field.start);
        RandomStream random = new RandomStream().start(0, 0, RandomStream.purpose("equilibria"));
        List<RealVector> found = new ArrayList<>();
        newton.solvePseudoTransient(field.start, new BitSet()).ifPresent(found::add);
        newton.solve(field.start, infected).ifPresent(found::add);
        int starts = (int) Math.max(MIN_STARTS, Math.min(MAX_STARTS, 2e6 / size / size / size));
        for (int attempt = 0; attempt < 2 * starts; attempt++) {
            BitSet held = new BitSet();
            if (attempt % 3 != 0) {
                int face = attempt - attempt / 3;
                double heldFraction = random.uniform();
                IntStream.range(0, size)
                        .filter(i -> size <= MAX_SIZE_FOR_ALL_FACES
                                ? (face >> i & 1) == 1
                                : face <= size ? i != face - 1 : random.uniform() < heldFraction)
                        .forEach(held::set);
            }
            double logSd = attempt % 2 == 0 ? 0.5 : 4;
            boolean near = attempt < starts;
            double scale = near ? field.scale : otherScale(field, found, random);
            RealVector from = field.start.map(unused -> scale
                    / size
                    * StrictMath.exp(logSd * random.normal())
                    * (field.mayBeNegative.isEmpty() || random.uniform() < 0.5 ? 1 : -1));
            newton.solve(from, held)
                    .filter(state -> near
                            || (found.stream().noneMatch(other -> same(other, state, field.scale))
                                    && isRegular(state, field)))
                    .ifPresent(found::add);
        }
        return distinct(found, field);
    }

    /**
     * Returns a random scale for a start, because a population may begin far from the size that it can reach. If a much
     * larger equilibrium is known, half of the scales are based on its size.
     */
    private static double otherScale(VectorField field, List<RealVector> found, RandomStream random) {
        double largest = found.stream().mapToDouble(RealVector::getL1Norm).max().orElse(0);
        return largest > 10 * field.scale && random.uniform() < 0.5
                ? largest * StrictMath.pow(0.01, random.uniform())
                : field.scale * StrictMath.pow(10, 16 * random.uniform() - 4);
    }

    /**
     * Whether the reduced Jacobian is non-singular. Far from the start, a rate that merely tends to 0 would otherwise
     * be mistaken for an equilibrium.
     */
    private static boolean isRegular(RealVector state, VectorField field) {
        RealMatrix jacobian = field.at(state).jacobian();
        return Double.isFinite(jacobian.getFrobeniusNorm())
                && !field.freeDirections.isEmpty()
                && LinearAlgebra.subspaces(
                                LinearAlgebra.rows(LinearAlgebra.restrict(jacobian, field.freeDirections)),
                                field.freeDirections.size(),
                                1e-10 * jacobian.getFrobeniusNorm() + Double.MIN_NORMAL)
                        .nullSpace()
                        .isEmpty();
    }

    private static List<Equilibrium> distinct(List<RealVector> found, VectorField field) {
        List<Equilibrium> all = new ArrayList<>();
        for (RealVector state : found) {
            List<Equilibrium> alike = all.stream()
                    .filter(other -> Equilibrium.occupied(other.state()).equals(Equilibrium.occupied(state)))
                    .toList();
            if (alike.stream().filter(other -> !other.isolatedOnFace()).count() < MAX_FAMILY_SAMPLES
                    && all.stream().noneMatch(other -> same(other.state(), state, field.scale))) {
                all.add(Equilibrium.at(state, field));
            }
        }
        Set<Kind> shown = new HashSet<>();
        return all.stream()
                .filter(e -> e.isolatedOnFace() || shown.add(new Kind(Equilibrium.occupied(e.state()), e.verdict())))
                .sorted(Comparator.comparing((Equilibrium e) -> !e.isolatedOnFace())
                        .thenComparing(e -> e.state().mapMultiply(-1).toArray(), Arrays::compare))
                .toList();
    }

    private static boolean same(RealVector a, RealVector b, double scale) {
        return IntStream.range(0, a.getDimension())
                .allMatch(
                        i -> Math.abs(a.getEntry(i) - b.getEntry(i)) <= 1e-4 * Math.abs(a.getEntry(i)) + 1e-9 * scale);
    }
}
