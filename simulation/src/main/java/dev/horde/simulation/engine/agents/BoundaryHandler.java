package dev.horde.simulation.engine.agents;

import dev.horde.simulation.model.space.Region;
import dev.horde.simulation.model.space.SpatialDomain;

/** The boundary conditions for agents: what reflecting or periodic walls do to a straight move. */
final class BoundaryHandler {
    /** A move that crosses more walls than this counts as blocked by any barred region. */
    private static final int MAX_PIECES = 1000;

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
    boolean blocksBent(Region region, double x, double y, double east, double north) {
        double across = walls == SpatialDomain.Walls.PERIODIC ? settings.period(width) : width;
        double up = height == 0 ? 1 : walls == SpatialDomain.Walls.PERIODIC ? settings.period(height) : height;
        double from = 0;
        for (int piece = 0; from < 1 && piece < MAX_PIECES; piece++) {
            double to = Math.min(1, Math.min(nextWall(x, east, from, across), nextWall(y, north, from, up)));
            double column = Math.floor((x + east * (from + to) / 2) / across);
            double row = Math.floor((y + north * (from + to) / 2) / up);
            // The seam of a periodic lattice is one unit wide, and is treated as part of the far edge.
            if (region.blocks(
                    Math.min(width, broughtBack(x + east * from, column, across)),
                    Math.min(height, broughtBack(y + north * from, row, up)),
                    Math.min(width, broughtBack(x + east * to, column, across)),
                    Math.min(height, broughtBack(y + north * to, row, up)))) {
                return true;
            }
            from = to;
        }
        return from < 1;
    }

    /** Returns the fraction of a move at which it next crosses a wall. */
    private static double nextWall(double start, double step, double after, double side) {
        double wall = Math.rint((start + step * after) / side);
        double share = (wall * side - start) / step;
        return step == 0 ? 1 : share > after ? share : ((wall + Math.signum(step)) * side - start) / step;
    }

    private double broughtBack(double position, double image, double side) {
        return walls == SpatialDomain.Walls.CLOSED && image % 2 != 0
                ? (image + 1) * side - position
                : position - image * side;
    }

    double inside(double position, double side) {
        if ((position >= 0 && position <= side) || walls == SpatialDomain.Walls.NONE) {
            return position;
        }
        double period = walls == SpatialDomain.Walls.PERIODIC ? settings.period(side) : 2 * side;
        double folded = position - period * Math.floor(position / period);
        return Math.max(
                0, Math.min(side, walls == SpatialDomain.Walls.CLOSED && folded > side ? period - folded : folded));
    }

    /** Returns -1 after an odd number of reflections, and otherwise 1. */
    double turnAtWalls(double position, double side) {
        return walls != SpatialDomain.Walls.CLOSED
                        || (position >= 0 && position <= side)
                        || Math.floor(position / side) % 2 == 0
                ? 1
                : -1;
    }
}
