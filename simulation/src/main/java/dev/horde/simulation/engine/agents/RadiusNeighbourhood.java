package dev.horde.simulation.engine.agents;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.model.space.SpatialDomain;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** The neighbourhood in which agents are neighbours if they are within a radius of each other. */
final class RadiusNeighbourhood extends Neighbourhood {
    private static final class Counts {
        double[] values = {};
        long epoch = -1;
    }

    private final AgentArrays[] groups;
    private final AgentSettings settings;
    private final SpatialIndex index;
    private final Map<Integer, Counts> counts = new HashMap<>();
    private double radius;
    private double size = 1;

    RadiusNeighbourhood(AgentArrays[] groups, AgentSettings settings, SpatialIndex index) {
        this.groups = groups;
        this.settings = settings;
        this.index = index;
    }

    @Override
    void resize(double length) {
        radius = length;
        requireValidRadius();
        size = computeSize();
        index.setMinCellSize(radius);
    }

    private void requireValidRadius() {
        SpatialDomain space = settings.space();
        double shorterSide = space.dimensions() == 1 ? space.width() : Math.min(space.width(), space.height());
        boolean fits = space.walls() != SpatialDomain.Walls.PERIODIC || 2 * radius < settings.period(shorterSide);
        if (!((settings.lattice() ? radius >= 0 && radius < 1e6 : radius > 0 && Double.isFinite(radius)) && fits)) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    settings.neighbourhoodSpan(),
                    "the radius cannot be " + NumberText.exact(radius),
                    fits
                            ? "give a finite distance above 0"
                            : "with periodic walls, keep it under half the shorter side");
        }
    }

    /** Returns the area within a radius or, on a lattice, the number of points within it. */
    private double computeSize() {
        if (!settings.lattice()) {
            return settings.space().dimensions() == 1 ? 2 * radius : Math.PI * radius * radius;
        }
        int rows = settings.space().dimensions() == 1 ? 0 : (int) radius;
        return KahanSum.of(IntStream.rangeClosed(-rows, rows)
                .mapToDouble(y -> 2 * Math.floor(Math.sqrt(radius * radius - (double) y * y)) + 1));
    }

    @Override
    boolean hasOneSize() {
        return true;
    }

    @Override
    double sizeAt(double x, double y) {
        return size;
    }

    @Override
    boolean areNeighbours(double x, double y, double otherX, double otherY) {
        return index.squaredDistance(x - otherX, y - otherY) <= radius * radius;
    }

    @Override
    double[] count(int around, int counted) {
        Counts wanted = counts(around, counted);
        if (wanted.epoch != index.epoch()) {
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
        ofSmaller.epoch = index.epoch();
        ofLarger.epoch = index.epoch();
        if (seekers.size == 0) {
            Arrays.fill(ofLarger.values, 0, groups[larger].size, 0);
            return;
        }
        CellList list = index.cellList(larger);
        int[] contactCounts = index.scratch(groups[larger]);
        Arrays.fill(contactCounts, 0, list.size, 0);
        double[] x = seekers.x();
        double[] y = seekers.y();
        int self = smaller == larger ? 1 : 0;
        for (int i = 0; i < seekers.size; i++) {
            int near = countAround(list, x[i], y[i], contactCounts);
            for (int image = index.imageCount() - 1; image > 0; image--) {
                double imageX = x[i] + index.shiftX(image);
                double imageY = y[i] + index.shiftY(image);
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

    @Override
    int find(int group, double pointX, double pointY) {
        CellList list = index.cellList(group);
        int count = 0;
        for (int image = 0; image < index.imageCount(); image++) {
            double x = pointX + index.shiftX(image);
            double y = pointY + index.shiftY(image);
            int first = list.column(x - radius);
            int after = list.column(x + radius) + 1;
            for (int row = list.row(y - radius), end = list.row(y + radius) + 1; row != end; row++) {
                for (int at = list.start(row, first), stop = list.start(row, after); at != stop; at++) {
                    if ((list.xs[at] - x) * (list.xs[at] - x) + (list.ys[at] - y) * (list.ys[at] - y)
                            <= radius * radius) {
                        setFound(count++, list.order[at]);
                    }
                }
            }
        }
        return count;
    }
}
