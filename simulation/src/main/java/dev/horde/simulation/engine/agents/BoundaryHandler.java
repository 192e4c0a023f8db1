package dev.horde.simulation.engine.agents;

import dev.horde.simulation.model.space.Region;
import dev.horde.simulation.model.space.SpatialDomain;

/** The boundary conditions for agents: what reflecting or periodic walls do to a straight move. */
final class BoundaryHandler {
    /** A move that crosses more walls than this counts as blocked by any barred region. */
    private static final int MAX_SEGMENTS = 1000;

    private final AgentSettings settings;
    private final double width;
    private final double height;
    private final SpatialDomain.Walls walls;

    BoundaryHandler(SpatialDomain space, AgentSettings settings) {
        this.settings = settings;
        width = space.width();
        height = space.height();
        walls = space.walls();
    }

    /**
     * Returns whether a region blocks a path that crosses walls. Beyond the walls, the path continues through reflected
     * or periodic images of the area. Its segment in each image is mapped back into the area and tested.
     */
    boolean blocksAcrossWalls(Region region, double x, double y, double dx, double dy) {
        double periodX = walls == SpatialDomain.Walls.PERIODIC ? settings.period(width) : width;
        double periodY = height == 0 ? 1 : walls == SpatialDomain.Walls.PERIODIC ? settings.period(height) : height;
        double from = 0;
        for (int segment = 0; from < 1 && segment < MAX_SEGMENTS; segment++) {
            double to = Math.min(
                    1, Math.min(nextWallCrossing(x, dx, from, periodX), nextWallCrossing(y, dy, from, periodY)));
            double column = Math.floor((x + dx * (from + to) / 2) / periodX);
            double row = Math.floor((y + dy * (from + to) / 2) / periodY);
            // The seam of a periodic lattice is one unit wide, and is treated as part of the far edge.
            if (region.blocks(
                    Math.min(width, mapFromImage(x + dx * from, column, periodX)),
                    Math.min(height, mapFromImage(y + dy * from, row, periodY)),
                    Math.min(width, mapFromImage(x + dx * to, column, periodX)),
                    Math.min(height, mapFromImage(y + dy * to, row, periodY)))) {
                return true;
            }
            from = to;
        }
        return from < 1;
    }

    /** Returns the fraction of a move at which it next crosses a wall. */
    private static double nextWallCrossing(double start, double step, double after, double side) {
        double wall = Math.rint((start + step * after) / side);
        double fraction = (wall * side - start) / step;
        return step == 0 ? 1 : fraction > after ? fraction : ((wall + Math.signum(step)) * side - start) / step;
    }

    private double mapFromImage(double position, double image, double side) {
        return walls == SpatialDomain.Walls.CLOSED && !isEven(image)
                ? (image + 1) * side - position
                : position - image * side;
    }

    double mapIntoArea(double position, double side) {
        if ((position >= 0 && position <= side) || walls == SpatialDomain.Walls.NONE) {
            return position;
        }
        double period = walls == SpatialDomain.Walls.PERIODIC ? settings.period(side) : 2 * side;
        double folded = position - period * Math.floor(position / period);
        return Math.max(
                0, Math.min(side, walls == SpatialDomain.Walls.CLOSED && folded > side ? period - folded : folded));
    }

    /** Returns -1 after an odd number of reflections, and otherwise 1. */
    double reflectionSign(double position, double side) {
        return walls != SpatialDomain.Walls.CLOSED
                        || (position >= 0 && position <= side)
                        || isEven(Math.floor(position / side))
                ? 1
                : -1;
    }

    /** The remainder operator would be far slower. */
    private static boolean isEven(double whole) {
        return whole == 2 * Math.floor(whole / 2);
    }
}
