package dev.horde.simulation.engine.agents;

import dev.horde.simulation.model.space.SpatialDomain;
import java.util.stream.Stream;

/**
 * The cell lists of all groups, and the periodic images in which to search them. The lists are cached until {@link
 * #invalidate} reports that an agent has moved or changed.
 */
final class SpatialIndex {
    /** The number of steps between reorderings of a large group by cell. That order keeps its searches in the cache. */
    private static final int REORDER_INTERVAL = 12;

    private static final int MIN_SIZE_TO_REORDER = 8192;

    private static final double ROUND_OFF = 1e-12;

    private final AgentArrays[] groups;
    private final SpatialDomain space;
    private final boolean periodic;
    private final double periodX;
    private final double periodY;
    private final CellList[] lists;
    private final long[] sortedAt;
    private int[] scratch = {};

    private long epoch;
    private double minCellSize;

    SpatialIndex(AgentArrays[] groups, AgentSettings settings) {
        this.groups = groups;
        space = settings.space();
        periodic = space.walls() == SpatialDomain.Walls.PERIODIC;
        periodX = settings.period(space.width());
        periodY = space.dimensions() == 1 ? 0 : settings.period(space.height());
        lists = Stream.generate(CellList::new).limit(groups.length).toArray(CellList[]::new);
        sortedAt = new long[groups.length];
        invalidate();
    }

    void setMinCellSize(double value) {
        minCellSize = value;
        invalidate();
    }

    void invalidate() {
        epoch++;
    }

    /** Returns a number that changes whenever what was computed from the agents' positions is out of date. */
    long epoch() {
        return epoch;
    }

    CellList cellList(int group) {
        if (sortedAt[group] != epoch) {
            lists[group].rebuild(groups[group], space, minCellSize);
            sortedAt[group] = epoch;
        }
        return lists[group];
    }

    void reorderIfDue(long step) {
        for (int group = 0; step % REORDER_INTERVAL == 0 && group < groups.length; group++) {
            if (groups[group].size >= MIN_SIZE_TO_REORDER) {
                CellList list = cellList(group);
                groups[group].reorder(list.order, list.xs, scratch(groups[group]));
                invalidate();
            }
        }
    }

    /** Returns a shared array with room for a number for each agent. */
    int[] scratch(AgentArrays agents) {
        scratch = scratch.length < agents.capacity() ? new int[agents.capacity()] : scratch;
        return scratch;
    }

    /**
     * Returns the number of periodic images of a point. With periodic walls, a point also has an image one period away
     * in each direction. Image 0 is the point itself.
     */
    int imageCount() {
        return !periodic ? 1 : periodY == 0 ? 3 : 9;
    }

    /**
     * Returns a bit for each image of a point that may be within a distance of the area. Most points are far from the
     * walls, and have only image 0.
     */
    int imagesWithin(double x, double y, double distance) {
        if (!periodic) {
            return 1;
        }
        double reach = distance + ROUND_OFF * (periodX + periodY);
        int row = 1 | (x <= reach ? 2 : 0) | (x >= periodX - reach ? 4 : 0);
        return periodY == 0 ? row : row | (y <= reach ? row << 3 : 0) | (y >= periodY - reach ? row << 6 : 0);
    }

    /** Returns the squared distance between two points with these gaps, by the shortest way. */
    double squaredDistance(double gapX, double gapY) {
        double dx = periodic ? Math.min(Math.abs(gapX), periodX - Math.abs(gapX)) : gapX;
        double dy = periodic ? Math.min(Math.abs(gapY), periodY - Math.abs(gapY)) : gapY;
        return dx * dx + dy * dy;
    }

    /** Returns the greatest gap along x between a point and the nearest image of another. */
    double halfPeriodX() {
        return periodic ? periodX / 2 : Double.POSITIVE_INFINITY;
    }

    double halfPeriodY() {
        return periodic && periodY > 0 ? periodY / 2 : Double.POSITIVE_INFINITY;
    }

    double shiftX(int image) {
        return image == 0 ? 0 : ((image + 1) % 3 - 1) * periodX;
    }

    double shiftY(int image) {
        return image == 0 ? 0 : ((image / 3 + 1) % 3 - 1) * periodY;
    }
}
