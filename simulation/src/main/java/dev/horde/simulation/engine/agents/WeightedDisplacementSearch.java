package dev.horde.simulation.engine.agents;

import dev.horde.simulation.model.space.SpatialDomain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/**
 * The search of {@code from: all}. It adds up the displacements to all targets in sight, each weighted by 1 - distance
 * / sight. That has the direction of the weights sight - distance, and is also defined for unlimited sight. With
 * periodic walls each target counts once, at its nearest image.
 */
final class WeightedDisplacementSearch extends TargetSearch {
    /** A component this small, relative to the area and the sum of the weights, has cancelled except for round-off. */
    private static final double CANCELLED = 1e-13;

    private final AgentArrays[] groups;
    private final SpatialIndex spatialIndex;
    private final IntFunction<CellList> visible;
    private final double roundOff;
    private final List<CellList> lists = new ArrayList<>();
    private int group;
    private int ownList;
    private double weights;
    private boolean precomputed;
    /** For each seeker, the sums of dx, dy and the weights, if they are precomputed. */
    private double[] sums = {};

    /** {@code visible} gives the agents of a group that the seekers do not ignore. */
    WeightedDisplacementSearch(
            AgentArrays[] groups, SpatialIndex spatialIndex, IntFunction<CellList> visible, SpatialDomain space) {
        this.groups = groups;
        this.spatialIndex = spatialIndex;
        this.visible = visible;
        roundOff = CANCELLED * (space.width() + space.height());
    }

    /** Searches outwards from the targets if they are the fewer, and no seeker can see two images of one. */
    @Override
    void prepare(int seekers, List<Integer> others, double sight) {
        group = seekers;
        ownList = -1;
        lists.clear();
        int count = 0;
        for (int other : others) {
            ownList = other == seekers ? lists.size() : ownList;
            CellList list = visible.apply(other);
            lists.add(list);
            count += list.size;
        }
        precomputed = count < groups[group].size
                && ownList < 0
                && sight < Math.min(spatialIndex.halfPeriodX(), spatialIndex.halfPeriodY());
        if (precomputed) {
            precompute(sight);
        }
    }

    @Override
    boolean find(int index, double sight) {
        if (precomputed) {
            foundDx = sums[3 * index];
            foundDy = sums[3 * index + 1];
            weights = sums[3 * index + 2];
        } else {
            search(index, sight);
        }
        foundDx = Math.abs(foundDx) > roundOff * weights ? foundDx : 0;
        foundDy = Math.abs(foundDy) > roundOff * weights ? foundDy : 0;
        foundSquaredDistance = foundDx * foundDx + foundDy * foundDy;
        return weights > 0;
    }

    private void precompute(double sight) {
        AgentArrays seekers = groups[group];
        sums = sums.length < 3 * seekers.capacity() ? new double[3 * seekers.capacity()] : sums;
        Arrays.fill(sums, 0, 3 * seekers.size, 0);
        for (CellList targets : lists) {
            for (int at = 0; at < targets.size; at++) {
                double x = targets.xs[at];
                double y = targets.ys[at];
                for (int images = spatialIndex.imagesWithin(x, y, sight); images != 0; images &= images - 1) {
                    int image = Integer.numberOfTrailingZeros(images);
                    addTarget(x + spatialIndex.shiftX(image), y + spatialIndex.shiftY(image), sight);
                }
            }
        }
    }

    /** Adds one target to the sums of every seeker that can see it. */
    private void addTarget(double x, double y, double sight) {
        CellList list = spatialIndex.cellList(group);
        double inverseSight = 1 / sight;
        int first = list.column(x - sight);
        int after = list.column(x + sight) + 1;
        for (int row = list.row(y - sight), end = list.row(y + sight) + 1; row != end; row++) {
            for (int at = list.start(row, first), stop = list.start(row, after); at != stop; at++) {
                double dx = x - list.xs[at];
                double dy = y - list.ys[at];
                double squaredDistance = dx * dx + dy * dy;
                if (squaredDistance < sight * sight) {
                    double weight = 1 - Math.sqrt(squaredDistance) * inverseSight;
                    int i = list.order[at];
                    sums[3 * i] += weight * dx;
                    sums[3 * i + 1] += weight * dy;
                    sums[3 * i + 2] += weight;
                }
            }
        }
    }

    private void search(int index, double sight) {
        double x = groups[group].x()[index];
        double y = groups[group].y()[index];
        foundDx = 0;
        foundDy = 0;
        weights = 0;
        for (int images = spatialIndex.imagesWithin(x, y, sight); images != 0; images &= images - 1) {
            int image = Integer.numberOfTrailingZeros(images);
            for (int g = 0; g != lists.size(); g++) {
                addTargetsAround(
                        lists.get(g),
                        x + spatialIndex.shiftX(image),
                        y + spatialIndex.shiftY(image),
                        sight,
                        g == ownList ? index : -1);
            }
        }
    }

    private void addTargetsAround(CellList list, double x, double y, double sight, int ownIndex) {
        double halfX = spatialIndex.halfPeriodX();
        double halfY = spatialIndex.halfPeriodY();
        double reachX = Math.min(sight, halfX);
        double reachY = Math.min(sight, halfY);
        double inverseSight = 1 / sight;
        int first = list.column(x - reachX);
        int after = list.column(x + reachX) + 1;
        for (int row = list.row(y - reachY), end = list.row(y + reachY) + 1; row != end; row++) {
            for (int at = list.start(row, first), stop = list.start(row, after); at != stop; at++) {
                double dx = list.xs[at] - x;
                double dy = list.ys[at] - y;
                double squaredDistance = dx * dx + dy * dy;
                if (squaredDistance < sight * sight && list.order[at] != ownIndex) {
                    double weight =
                            (1 - Math.sqrt(squaredDistance) * inverseSight) * share(dx, halfX) * share(dy, halfY);
                    foundDx += weight * dx;
                    foundDy += weight * dy;
                    weights += weight;
                }
            }
        }
    }

    /** Returns how much an image counts. A target that is exactly half a period away has two nearest images. */
    private static double share(double gap, double halfPeriod) {
        return Math.abs(gap) < halfPeriod ? 1 : Math.abs(gap) == halfPeriod ? 0.5 : 0;
    }
}
