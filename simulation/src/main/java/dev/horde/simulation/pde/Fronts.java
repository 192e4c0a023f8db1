package dev.horde.simulation.pde;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.algebra.Op;
import dev.horde.simulation.algebra.Rewriter;
import dev.horde.simulation.algebra.Walk;
import dev.horde.simulation.course.Constants;
import dev.horde.simulation.space.Mesh;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Comparisons of time with place, as in {@code t > x / speed}, which turn at another time in each cell. Steps end where they
 * turn at a sample of places, so none passes over the whole front. Step control resolves the cells between.
 */
final class Fronts {
    private static final int MOST_CELLS = 20_000;
    private static final int MOST_PLACES = 400;

    private Fronts() {}

    static void stopAt(List<Expr> rates, PdeSettings settings, Constants constants) {
        for (Expr node : Walk.nodes(rates)) {
            if ((node.op().isComparison() || node.op() == Op.FLOOR)
                    && node.uses(Kind.TIME)
                    && node.uses(Kind.PLACE)
                    && node.usesOnly(Kind.TIME, Kind.PLACE, Kind.PARAMETER)) {
                int[] used = Walk.variables(Kind.PLACE, List.of(node)).stream().toArray();
                List<List<Double>> places = spread(settings.mesh().count(), MOST_CELLS)
                        .mapToObj(cell -> place(used, cell, settings))
                        .distinct()
                        .toList();
                spread(places.size(), MOST_PLACES)
                        .mapToObj(places::get)
                        .map(place -> Rewriter.substituting(
                                Kind.PLACE, i -> Expr.of(place.get(Arrays.binarySearch(used, i)))))
                        .forEach(there -> constants.stopAt(there.apply(node)));
            }
        }
    }

    private static List<Double> place(int[] variables, int cell, PdeSettings settings) {
        Mesh mesh = settings.mesh();
        return IntStream.of(variables)
                .mapToObj(i -> settings.space().place(i, mesh.x(cell % mesh.columns()), mesh.y(cell / mesh.columns())))
                .toList();
    }

    /** Positions from the first to the last. */
    private static IntStream spread(int count, int most) {
        return count <= most
                ? IntStream.range(0, count)
                : IntStream.range(0, most).map(i -> (int) (i * (count - 1L) / (most - 1)));
    }
}
