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
 * Breakpoints for discontinuities that move through space, such as {@code t > x / speed}, which switches at a different
 * time in each cell. Steps end at the switching times of a sample of positions, so no step skips the whole front. Step
 * size control resolves the cells in between.
 */
final class MovingDiscontinuities {
    private static final int MAX_CELLS = 20_000;
    private static final int MAX_POSITIONS = 400;

    private MovingDiscontinuities() {}

    static void addBreakpoints(List<Expr> rates, PdeSettings settings, HoistedConstants constants) {
        for (Expr node : ExprTraversal.nodes(rates)) {
            if ((node.op().isComparison() || node.op() == Op.FLOOR)
                    && node.uses(VariableKind.TIME)
                    && node.uses(VariableKind.SPATIAL)
                    && node.usesOnly(VariableKind.TIME, VariableKind.SPATIAL, VariableKind.PARAMETER)) {
                int[] used = ExprTraversal.variables(VariableKind.SPATIAL, List.of(node)).stream()
                        .toArray();
                List<List<Double>> positions = evenlySpacedIndices(
                                settings.mesh().count(), MAX_CELLS)
                        .mapToObj(cell -> positionValues(used, cell, settings))
                        .distinct()
                        .toList();
                evenlySpacedIndices(positions.size(), MAX_POSITIONS)
                        .mapToObj(positions::get)
                        .map(position -> ExprRewriter.substituting(
                                VariableKind.SPATIAL, i -> Expr.of(position.get(Arrays.binarySearch(used, i)))))
                        .forEach(atPosition -> constants.addBreakpoints(atPosition.apply(node)));
            }
        }
    }

    private static List<Double> positionValues(int[] variables, int cell, PdeSettings settings) {
        Mesh mesh = settings.mesh();
        return IntStream.of(variables)
                .mapToObj(i -> settings.space()
                        .positionVariable(i, mesh.x(cell % mesh.columns()), mesh.y(cell / mesh.columns())))
                .toList();
    }

    /** Returns at most {@code maxCount} evenly spaced indices, from 0 to {@code count - 1}. */
    private static IntStream evenlySpacedIndices(int count, int maxCount) {
        return count <= maxCount
                ? IntStream.range(0, count)
                : IntStream.range(0, maxCount).map(i -> (int) (i * (count - 1L) / (maxCount - 1)));
    }
}
