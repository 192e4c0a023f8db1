package dev.horde.simulation.analysis.stability;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.analysis.Figure;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.linear.RealVector;

/** The figures of a stability analysis: eigenvalues, R0 curves and bifurcation diagrams. */
final class StabilityFigures {
    private static final int MAX_LINES = 8;
    private static final int MAX_DIAGRAMS = 12;

    /** The key of a branch. Equilibria of neighbouring scenarios are joined by a line if they have the same key. */
    private record Branch(BitSet occupied, Equilibrium.Verdict verdict, int rank) {}

    private StabilityFigures() {}

    static Figure spectrum(List<Equilibrium> equilibria) {
        return new Figure(
                "Eigenvalues in scenario 0",
                "An equilibrium is stable if all of its eigenvalues lie to the left of 0. "
                        + "Those of conserved totals are left out.",
                "real part",
                "imaginary part",
                IntStream.range(0, Math.min(MAX_LINES, equilibria.size()))
                        .mapToObj(i -> {
                            Equilibrium e = equilibria.get(i);
                            return new Figure.Trace(
                                    i + ": " + e.verdict().label(),
                                    e.verdict() == Equilibrium.Verdict.UNSTABLE
                                            ? Figure.Style.RINGS
                                            : Figure.Style.POINTS,
                                    i,
                                    e.eigenvalues().stream()
                                            .mapToDouble(Complex::getReal)
                                            .toArray(),
                                    e.eigenvalues().stream()
                                            .mapToDouble(Complex::getImaginary)
                                            .toArray());
                        })
                        .toList());
    }

    static Figure reproductionNumber(
            Sweep sweep, BifurcationSlices slices, IntToDoubleFunction number, double[] crossings) {
        List<Figure.Trace> traces = new ArrayList<>();
        slices.scenarios().entrySet().stream()
                .limit(MAX_LINES)
                .forEach(slice -> traces.add(new Figure.Trace(
                        slice.getKey().isEmpty() ? "R0" : slice.getKey(),
                        Figure.Style.LINE,
                        traces.size(),
                        slices.positions(sweep, slice.getValue()),
                        slice.getValue().stream()
                                .mapToDouble(number::applyAsDouble)
                                .toArray())));
        double[] along = traces.get(0).x();
        traces.add(new Figure.Trace(
                "R0 = 1", Figure.Style.DASHED, -1, new double[] {along[0], along[along.length - 1]}, new double[] {1, 1
                }));
        if (crossings.length > 0) {
            traces.add(new Figure.Trace(
                    "threshold",
                    Figure.Style.POINTS,
                    -1,
                    crossings,
                    DoubleStream.of(crossings).map(unused -> 1).toArray()));
        }
        return new Figure(
                "R0 against " + slices.axis(),
                slices.scenarios().size() > MAX_LINES ? "The first " + MAX_LINES + " lines; r0.csv has all." : "",
                slices.axis(),
                "R0",
                traces);
    }

    /** Returns a bifurcation diagram for each slice and compartment, with the infected compartments first. */
    static List<Figure> bifurcations(
            Sweep sweep, BifurcationSlices slices, List<List<Equilibrium>> equilibria, BitSet infected) {
        List<Model.Compartment> compartments = sweep.experiment().model().compartments();
        return IntStream.concat(infected.stream(), IntStream.range(0, compartments.size()))
                .distinct()
                .boxed()
                .filter(compartment -> equilibria.stream()
                        .flatMap(List::stream)
                        .anyMatch(e -> e.isolatedOnFace() && e.state().getEntry(compartment) != 0))
                .flatMap(compartment -> slices.scenarios().entrySet().stream()
                        .map(slice -> new Figure(
                                "Equilibria of " + compartments.get(compartment).name()
                                        + (slice.getKey().isEmpty() ? "" : " (" + slice.getKey() + ")"),
                                equilibria.stream().flatMap(List::stream).anyMatch(e -> e.familyDimension() > 0)
                                        ? "Only the ends of a family of equilibria are drawn."
                                        : "",
                                slices.axis(),
                                compartments.get(compartment).name(),
                                branches(
                                        slices.positions(sweep, slice.getValue()),
                                        slice.getValue().stream()
                                                .map(equilibria::get)
                                                .toList(),
                                        compartment))))
                .limit(MAX_DIAGRAMS)
                .toList();
    }

    private static List<Figure.Trace> branches(
            double[] positions, List<List<Equilibrium>> equilibria, int compartment) {
        Map<Branch, NavigableMap<Integer, RealVector>> branches = new LinkedHashMap<>();
        for (int at = 0; at < positions.length; at++) {
            Map<Branch, Integer> seen = new HashMap<>();
            for (Equilibrium e : equilibria.get(at).stream()
                    .filter(Equilibrium::isolatedOnFace)
                    .toList()) {
                BitSet occupied = Equilibrium.occupied(e.state());
                Branch branch = new Branch(
                        occupied, e.verdict(), seen.merge(new Branch(occupied, e.verdict(), 0), 1, Integer::sum));
                branches.computeIfAbsent(branch, key -> new TreeMap<>()).put(at, e.state());
            }
        }
        return branches.entrySet().stream()
                .map(branch -> {
                    Equilibrium.Verdict verdict = branch.getKey().verdict;
                    NavigableMap<Integer, RealVector> states = branch.getValue();
                    extend(states, states.lastKey(), 1, equilibria);
                    extend(states, states.firstKey(), -1, equilibria);
                    double[] values = IntStream.range(0, positions.length)
                            .mapToDouble(at -> Optional.ofNullable(states.get(at))
                                    .map(state -> state.getEntry(compartment))
                                    .orElse(Double.NaN))
                            .toArray();
                    return new Figure.Trace(
                            verdict.label(),
                            verdict == Equilibrium.Verdict.STABLE || verdict == Equilibrium.Verdict.NEUTRAL
                                    ? Figure.Style.LINE
                                    : Figure.Style.DASHED,
                            switch (verdict) {
                                case STABLE -> 0;
                                case UNSTABLE -> 1;
                                case NEUTRAL -> 2;
                                case UNDECIDED -> 3;
                            },
                            positions,
                            values);
                })
                .toList();
    }

    /**
     * Extends a branch to an equilibrium of the next scenario, if one lies close to the branch's linear extrapolation.
     */
    private static void extend(
            Map<Integer, RealVector> states, int end, int direction, List<List<Equilibrium>> equilibria) {
        RealVector last = requireNonNull(states.get(end));
        RealVector before = states.get(end - direction);
        if (before == null || end + direction < 0 || end + direction >= equilibria.size()) {
            return;
        }
        RealVector extrapolated = last.combine(2, -1, before);
        equilibria.get(end + direction).stream()
                .map(Equilibrium::state)
                .filter(state -> state.getDistance(extrapolated) < 0.5 * last.getDistance(before))
                .min(Comparator.comparingDouble(extrapolated::getDistance))
                .ifPresent(state -> states.put(end + direction, state));
    }
}
