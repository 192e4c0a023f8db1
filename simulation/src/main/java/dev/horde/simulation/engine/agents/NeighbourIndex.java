package dev.horde.simulation.engine.agents;

import dev.horde.simulation.model.space.SpatialDomain;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A spatial index for fixed-radius neighbour queries. Cell lists and counts are cached until {@link #invalidate}
 * reports that an agent has moved or changed.
 */
final class NeighbourIndex {
    /** The number of steps between reorderings of a large group by cell. That order keeps its searches in the cache. */
    private static final int REORDER_INTERVAL = 12;

    private static final int MIN_SIZE_TO_REORDER = 8192;

    private static final class Counts {
        double[] values = {};
        long epoch = -1;
    }

    /** The indices that the last call of {@link #findWithinRadius} found. */
    int[] found = new int[16];

    private final AgentArrays[] groups;
    private final SpatialDomain space;
    private final boolean periodic;
    private final double periodX;
    private final double periodY;
    private final CellList[] lists;
    private final long[] sortedAt;
    private final Map<Integer, Counts> counts = new HashMap<>();
    private int[] scratch = {};

    private long epoch;
    private double radius;

    NeighbourIndex(AgentArrays[] groups, AgentSettings settings) {
        this.groups = groups;
        space = settings.space();
        periodic = space.walls() == SpatialDomain.Walls.PERIODIC;
        periodX = settings.period(space.width());
        periodY = space.dimensions() == 1 ? 0 : settings.period(space.height());
        lists = Stream.generate(CellList::new).limit(groups.length).toArray(CellList[]::new);
        sortedAt = new long[groups.length];
        invalidate();
    }

    void setRadius(double value) {
        radius = value;
        invalidate();
    }

    void invalidate() {
        epoch++;
    }

    CellList cellList(int group) {
        if (sortedAt[group] != epoch) {
            lists[group].rebuild(groups[group], space, radius);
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

    /**
     * Returns, for each agent of the group {@code around}, how many other agents of the group {@code counted} are
     * within the radius.
     */
    double[] countNeighbours(int around, int counted) {
        Counts wanted = counts(around, counted);
        if (wanted.epoch != epoch) {
            // One search from the smaller group yields the counts in both directions.
            int smaller = groups[around].size <= groups[counted].size ? around : counted;
            int larger = around + counted - smaller;
            countPairs(smaller, larger, counts(smaller, larger), counts(larger, smaller));
        }
        return wanted.values;
    }

    private Counts counts(int around, int counted) {
        Counts cached = counts.computeIfAbsent(around * groups.length + counted, key -> new Counts());
        if (cached.values.length < groups[around].capacity()) {
            cached.values = new double[groups[around].capacity()];
        }
        return cached;
    }

    private void countPairs(int smaller, int larger, Counts ofSmaller, Counts ofLarger) {
        AgentArrays seekers = groups[smaller];
        ofSmaller.epoch = epoch;
        ofLarger.epoch = epoch;
        if (seekers.size == 0) {
            Arrays.fill(ofLarger.values, 0, groups[larger].size, 0);
            return;
        }
        CellList list = cellList(larger);
        int[] contactCounts = scratch(groups[larger]);
        Arrays.fill(contactCounts, 0, list.size, 0);
        double[] x = seekers.x();
        double[] y = seekers.y();
        int self = smaller == larger ? 1 : 0;
        for (int i = 0; i < seekers.size; i++) {
            int near = countAround(list, x[i], y[i], contactCounts);
            for (int image = periodic ? imageCount() - 1 : 0; image > 0; image--) {
                double imageX = x[i] + shiftX(image);
                double imageY = y[i] + shiftY(image);
                near += list.distanceTo(imageX, imageY) <= radius
                        ? countAround(list, imageX, imageY, contactCounts)
                        : 0;
            }
            ofSmaller.values[i] = near - self;
        }
        for (int at = 0; at < list.size; at++) {
            ofLarger.values[list.order[at]] = contactCounts[at] - self;
        }
    }

    private int countAround(CellList list, double x, double y, int[] contactCounts) {
        double[] xs = list.xs;
        double[] ys = list.ys;
        double squaredRadius = radius * radius;
        int first = list.column(x - radius);
        int after = list.column(x + radius) + 1;
        int count = 0;
        for (int row = list.row(y - radius), end = list.row(y + radius) + 1; row != end; row++) {
            for (int at = list.start(row, first), stop = list.start(row, after); at != stop; at++) {
                double dx = xs[at] - x;
                double dy = ys[at] - y;
                // This uses the sign bit because a branch here would often be mispredicted.
                int near = (int) (~Double.doubleToRawLongBits(squaredRadius - (dx * dx + dy * dy)) >>> 63);
                count += near;
                contactCounts[at] += near;
            }
        }
        return count;
    }

    /**
     * Puts the indices of a group's agents within the radius of a point into {@link #found}, and returns their number.
     */
    int findWithinRadius(int group, double pointX, double pointY) {
        CellList list = cellList(group);
        int count = 0;
        for (int image = 0; image < imageCount(); image++) {
            double x = pointX + shiftX(image);
            double y = pointY + shiftY(image);
            int first = list.column(x - radius);
            int after = list.column(x + radius) + 1;
            for (int row = list.row(y - radius), end = list.row(y + radius) + 1; row != end; row++) {
                for (int at = list.start(row, first), stop = list.start(row, after); at != stop; at++) {
                    if ((list.xs[at] - x) * (list.xs[at] - x) + (list.ys[at] - y) * (list.ys[at] - y)
                            <= radius * radius) {
                        found = count < found.length ? found : Arrays.copyOf(found, 2 * count);
                        found[count++] = list.order[at];
                    }
                }
            }
        }
        return count;
    }

    private int[] scratch(AgentArrays agents) {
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

    double shiftX(int image) {
        return image == 0 ? 0 : ((image + 1) % 3 - 1) * periodX;
    }

    double shiftY(int image) {
        return image == 0 ? 0 : ((image / 3 + 1) % 3 - 1) * periodY;
    }
}
