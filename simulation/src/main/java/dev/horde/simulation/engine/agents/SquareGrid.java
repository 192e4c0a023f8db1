package dev.horde.simulation.engine.agents;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.model.space.SpatialDomain;

/**
 * The grid of {@code agents.square}. It starts at the origin, and a square includes its lower edges. The far walls cut
 * the last squares short if the side does not divide the area. Without walls, the grid has no end.
 */
final class SquareGrid {
    /** A position within this fraction of a side below an edge counts as on it, so that 0.3 / 0.1 is 3. */
    private static final double TOLERANCE = 1e-9;

    private static final int MAX_SQUARES_ALONG_A_SIDE = 1_000_000;

    private final double side;
    private final double inverseSide;
    private final SpatialDomain.Walls walls;
    private final boolean oneDimensional;
    private final double width;
    private final double height;
    private final int columns;
    private final int rows;

    /** Throws an {@code InvalidInputException} if the side is not valid for these settings. */
    SquareGrid(AgentSettings settings, double side) {
        this.side = side;
        inverseSide = 1 / side;
        walls = settings.space().walls();
        oneDimensional = settings.space().dimensions() == 1;
        width = settings.period(settings.space().width());
        height = oneDimensional ? 0 : settings.period(settings.space().height());
        if (!(side > 0 && Double.isFinite(side))) {
            throw invalidSide(settings, "give a finite length above 0");
        }
        if (settings.lattice() && side != Math.rint(side)) {
            throw invalidSide(settings, "on a lattice, give a whole number of points");
        }
        if (Math.max(width, height) / side > MAX_SQUARES_ALONG_A_SIDE) {
            throw invalidSide(settings, "make it at least a millionth of the area's longer side");
        }
        columns = squaresAlong(width);
        rows = squaresAlong(height);
    }

    private InvalidInputException invalidSide(AgentSettings settings, String hint) {
        return new InvalidInputException(
                ErrorCode.BAD_VALUE,
                settings.neighbourhoodSpan(),
                "the side of a square cannot be " + NumberText.exact(side),
                hint);
    }

    private int squaresAlong(double length) {
        return (int) Math.max(1, Math.ceil(length * inverseSide - TOLERANCE));
    }

    /** Returns the number of squares, or {@code Long.MAX_VALUE} if the grid has no end. */
    long count() {
        return walls == SpatialDomain.Walls.NONE ? Long.MAX_VALUE : (long) columns * rows;
    }

    /** Returns the number of the square that holds a point. Within walls, it is from 0 to below {@link #count}. */
    long squareAt(double x, double y) {
        if (walls == SpatialDomain.Walls.NONE) {
            return ((long) Math.floor(y * inverseSide + TOLERANCE) << Integer.SIZE)
                    + (long) Math.floor(x * inverseSide + TOLERANCE);
        }
        return (long) index(y, rows) * columns + index(x, columns);
    }

    /** A point on a closed far wall is in the last square. On a periodic one it is in the first. */
    private int index(double position, int count) {
        int index = (int) (position * inverseSide + TOLERANCE);
        return index < count ? index : walls == SpatialDomain.Walls.PERIODIC ? 0 : count - 1;
    }

    /** Returns whether no wall cuts a square short. */
    boolean hasOneSize() {
        return walls == SpatialDomain.Walls.NONE
                || (columns * side == width && (oneDimensional || rows * side == height));
    }

    /** Returns the area, the length on a line, or the number of lattice points of the square that holds a point. */
    double sizeAt(double x, double y) {
        return extent(x, columns, width) * (oneDimensional ? 1 : extent(y, rows, height));
    }

    private double extent(double position, int count, double length) {
        return walls == SpatialDomain.Walls.NONE || index(position, count) < count - 1
                ? side
                : length - (count - 1) * side;
    }
}
