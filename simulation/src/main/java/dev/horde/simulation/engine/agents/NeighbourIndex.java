package dev.horde.simulation.engine.agents;

import dev.horde.simulation.model.space.SpatialDomain;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A spatial index for fixed-radius neighbour queries. Cell lists and counts are cached until {@link #forget} reports
 * that an agent has moved or changed.
 */
final class NeighbourIndex {
    /** The number of steps between reorderings of a large group by cell. That order keeps its searches in the cache. */
    private static final int TIDY_EVERY = 12;

    private static final int LARGE = 8192;

    private static final class Counts {
        double[] values = {};
        long epoch = -1;
    }

    /** The indices that the last call of {@link #within} found. */
    int[] found = new int[16];

    private final AgentArrays[] crowds;
    private final SpatialDomain space;
    private final boolean periodic;
    private final double periodX;
    private final double periodY;
    private final CellList[] lists;
    private final long[] sortedAt;
    private final Map<Integer, Counts> counts = new HashMap<>();
    private int[] tally = {};

    private long epoch;
    private double radius;

    NeighbourIndex(AgentArrays[] crowds, AgentSettings settings) {
        this.crowds = crowds;
        space = settings.space();
        periodic = space.walls() == SpatialDomain.Walls.PERIODIC;
        periodX = settings.period(space.width());
        periodY = space.dimensions() == 1 ? 0 : settings.period(space.height());
        lists = Stream.generate(CellList::new).limit(crowds.length).toArray(CellList[]::new);
        sortedAt = new long[crowds.length];
        forget();
    }

    void setRadius(double value) {
        radius = value;
        forget();
    }

    void forget() {
        epoch++;
    }

    CellList list(int group) {
        if (sortedAt[group] != epoch) {
            lists[group].sort(crowds[group], space, radius);
            sortedAt[group] = epoch;
        }
        return lists[group];
    }

    void tidy(long step) {
        for (int group = 0; step % TIDY_EVERY == 0 && group < crowds.length; group++) {
            if (crowds[group].size >= LARGE) {
                CellList list = list(group);
                crowds[group].reorder(list.order, list.xs, tally(crowds[group]));
                forget();
            }
        }
    }

    /**
     * Returns, for each agent of the group {@code around}, how many other agents of the group {@code counted} are
     * within the radius.
     */
    double[] count(int around, int counted) {
        Counts wanted = counts(around, counted);
        if (wanted.epoch != epoch) {
            // One search from the smaller group yields the counts in both directions.
            int rare = crowds[around].size <= crowds[counted].size ? around : counted;
            int common = around + counted - rare;
            countPairs(rare, common, counts(rare, common), counts(common, rare));
        }
        return wanted.values;
    }

    private Counts counts(int around, int counted) {
        Counts known = counts.computeIfAbsent(around * crowds.length + counted, key -> new Counts());
        if (known.values.length < crowds[around].capacity()) {
            known.values = new double[crowds[around].capacity()];
        }
        return known;
    }

    private void countPairs(int rare, int common, Counts ofRare, Counts ofCommon) {
        AgentArrays seekers = crowds[rare];
        ofRare.epoch = epoch;
        ofCommon.epoch = epoch;
        if (seekers.size == 0) {
            Arrays.fill(ofCommon.values, 0, crowds[common].size, 0);
            return;
        }
        CellList list = list(common);
        int[] met = tally(crowds[common]);
        Arrays.fill(met, 0, list.size, 0);
        double[] x = seekers.x();
        double[] y = seekers.y();
        int self = rare == common ? 1 : 0;
        for (int i = 0; i < seekers.size; i++) {
            int near = countAround(list, x[i], y[i], met);
            for (int image = periodic ? images() - 1 : 0; image > 0; image--) {
                double east = x[i] + shiftX(image);
                double north = y[i] + shiftY(image);
                near += list.distanceTo(east, north) <= radius ? countAround(list, east, north, met) : 0;
            }
            ofRare.values[i] = near - self;
        }
        for (int at = 0; at < list.size; at++) {
            ofCommon.values[list.order[at]] = met[at] - self;
        }
    }

    private int countAround(CellList list, double x, double y, int[] met) {
        double[] xs = list.xs;
        double[] ys = list.ys;
        double square = radius * radius;
        int first = list.column(x - radius);
        int after = list.column(x + radius) + 1;
        int count = 0;
        for (int row = list.row(y - radius), end = list.row(y + radius) + 1; row != end; row++) {
            for (int at = list.start(row, first), stop = list.start(row, after); at != stop; at++) {
                double dx = xs[at] - x;
                double dy = ys[at] - y;
                // This uses the sign bit because a branch here would often be mispredicted.
                int near = (int) (~Double.doubleToRawLongBits(square - (dx * dx + dy * dy)) >>> 63);
                count += near;
                met[at] += near;
            }
        }
        return count;
    }

    /**
     * Puts the indices of a group's agents within the radius of a point into {@link #found}, and returns their number.
     */
    int within(int group, double pointX, double pointY) {
        CellList list = list(group);
        int count = 0;
        for (int image = 0; image < images(); image++) {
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

    private int[] tally(AgentArrays agents) {
        tally = tally.length < agents.capacity() ? new int[agents.capacity()] : tally;
        return tally;
    }

    /**
     * Returns the number of periodic images of a point. With periodic walls, a point also has an image one period away
     * in each direction. Image 0 is the point itself.
     */
    int images() {
        return !periodic ? 1 : periodY == 0 ? 3 : 9;
    }

    double shiftX(int image) {
        return image == 0 ? 0 : ((image + 1) % 3 - 1) * periodX;
    }

    double shiftY(int image) {
        return image == 0 ? 0 : ((image / 3 + 1) % 3 - 1) * periodY;
    }
}
