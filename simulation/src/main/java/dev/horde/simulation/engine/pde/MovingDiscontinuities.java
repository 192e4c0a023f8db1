package dev.horde.simulation.engine.pde;

import dev.horde.simulation.engine.runtime.HoistedConstants;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.space.Mesh;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Comparisons of time with place, as in {@code t > x / speed}, which turn at another time in each cell. Steps end where they
 * turn at a sample of places, so none passes over the whole front. Step control resolves the cells between.
 */
final class MovingDiscontinuities {
    private static final int MAX_CELLS = 20_000;
    private static final int MAX_PLACES = 400;

    private MovingDiscontinuities() {}

    static void stopAt(List<Expr> rates, PdeSettings settings, HoistedConstants constants) {
        for (Expr node : ExprTraversal.nodes(rates)) {
            if ((node.op().isComparison() || node.op() == Op.FLOOR)
                    && node.uses(VariableKind.TIME)
                    && node.uses(VariableKind.PLACE)
                    && node.usesOnly(VariableKind.TIME, VariableKind.PLACE, VariableKind.PARAMETER)) {
                int[] used = ExprTraversal.variables(VariableKind.PLACE, List.of(node)).stream()
                        .toArray();
                List<List<Double>> places = spread(settings.mesh().count(), MAX_CELLS)
                        .mapToObj(cell -> place(used, cell, settings))
                        .distinct()
                        .toList();
                spread(places.size(), MAX_PLACES)
                        .mapToObj(places::get)
                        .map(place -> ExprRewriter.substituting(
                                VariableKind.PLACE, i -> Expr.of(place.get(Arrays.binarySearch(used, i)))))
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
