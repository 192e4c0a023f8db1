package dev.horde.simulation.engine.agents;

import dev.horde.simulation.model.space.SpatialDomain;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/**
 * A nearest-neighbour search. For each agent of one group, it finds the nearest agent of the target groups that is in
 * sight.
 */
final class NearestNeighbourSearch extends TargetSearch {
    private static final int NOT_FOUND = Integer.MAX_VALUE;

    /**
     * Searching outwards from the targets is faster if the seekers outnumber them by this factor, and few targets are
     * in sight of each seeker.
     */
    private static final int MIN_SEEKERS_PER_TARGET = 3;

    private static final double MAX_TARGETS_IN_SIGHT = 6;

    /** Looking at each of this many targets is quicker than finding the cells around a seeker. */
    private static final int MAX_TARGETS_TO_SCAN = 48;

    private final AgentArrays[] groups;
    private final SpatialDomain space;
    private final SpatialIndex spatialIndex;
    private final IntFunction<CellList> visible;
    private final List<CellList> lists = new ArrayList<>();
    private List<Integer> targetGroups = List.of();
    private int group;
    private boolean precomputed;
    private int nearestId;
    private int[] nearestIds = {};

    /** For each seeker, the values of dx, dy and the squared distance, if they are precomputed. */
    private double[] displacements = {};

    /** {@code visible} gives the agents of a group that the seekers do not ignore. */
    NearestNeighbourSearch(
            AgentArrays[] groups, SpatialIndex spatialIndex, IntFunction<CellList> visible, SpatialDomain space) {
        this.visible = visible;
        this.groups = groups;
        this.spatialIndex = spatialIndex;
        this.space = space;
    }

    /** Searching from the seekers and searching from the targets give the same result. */
    @Override
    void prepare(int seekers, List<Integer> others, double sight) {
        group = seekers;
        targetGroups = others;
        int count = 0;
        lists.clear();
        for (int other : others) {
            CellList list = visible.apply(other);
            lists.add(list);
            count += list.size;
        }

        precomputed = count > 0
                && !others.contains(group)
                && count * MIN_SEEKERS_PER_TARGET < groups[group].size
                && spatialIndex.imageCount() == 1
                && space.dimensions() == 2
                && count * Math.PI * sight * sight < MAX_TARGETS_IN_SIGHT * space.width() * space.height();
        if (precomputed) {
            precompute(sight);
        }
    }

    @Override
    boolean find(int index, double sight) {
        if (precomputed) {
            foundDx = displacements[3 * index];
            foundDy = displacements[3 * index + 1];
            foundSquaredDistance = displacements[3 * index + 2];
            return nearestIds[index] != NOT_FOUND;
        }
        AgentArrays agents = groups[group];
        foundSquaredDistance = sight * sight;
        nearestId = NOT_FOUND;
        double x = agents.x()[index];
        double y = agents.y()[index];
        for (int g = 0; g != lists.size(); g++) {
            CellList list = lists.get(g);
            if (list.size > 0) {
                int[] ids = groups[targetGroups.get(g)].ids;
                search(list, ids, x, y, agents.ids[index]);
                // Only an image that is nearer to the area than the best target so far can find a better one.
                for (int images = spatialIndex.imagesWithin(x, y, Math.sqrt(foundSquaredDistance)) & ~1;
                        images != 0;
                        images &= images - 1) {
                    int image = Integer.numberOfTrailingZeros(images);
                    search(
                            list,
                            ids,
                            x + spatialIndex.shiftX(image),
                            y + spatialIndex.shiftY(image),
                            agents.ids[index]);
                }
            }
        }
        return nearestId != NOT_FOUND;
    }

    private void precompute(double sight) {
        AgentArrays seekers = groups[group];
        if (nearestIds.length < seekers.capacity()) {
            nearestIds = new int[seekers.capacity()];
            displacements = new double[3 * nearestIds.length];
        }
        for (int i = 0; i < seekers.size; i++) {
            nearestIds[i] = NOT_FOUND;
            displacements[3 * i + 2] = sight * sight;
        }
        CellList list = spatialIndex.cellList(group);
        for (int g = 0; g != lists.size(); g++) {
            CellList targets = lists.get(g);
            int[] ids = groups[targetGroups.get(g)].ids;
            for (int at = 0; at < targets.size; at++) {
                offerTarget(list, targets.xs[at], targets.ys[at], ids[targets.order[at]], sight);
            }
        }
    }

    /** Offers one target as a candidate to every seeker that can see it. */
    private void offerTarget(CellList list, double x, double y, int targetId, double sight) {
        double searchRadius = sight * (1 + 1e-12);
        int first = list.column(x - searchRadius);
        int after = list.column(x + searchRadius) + 1;
        for (int row = list.row(y - searchRadius), end = list.row(y + searchRadius) + 1; row != end; row++) {
            for (int at = list.start(row, first), stop = list.start(row, after); at != stop; at++) {
                double dx = x - list.xs[at];
                double dy = y - list.ys[at];
                double squaredDistance = dx * dx + dy * dy;
                int i = list.order[at];
                if (squaredDistance < displacements[3 * i + 2]
                        || (squaredDistance == displacements[3 * i + 2] && targetId < nearestIds[i])) {
                    nearestIds[i] = targetId;
                    displacements[3 * i] = dx;
                    displacements[3 * i + 1] = dy;
                    displacements[3 * i + 2] = squaredDistance;
                }
            }
        }
    }

    /** Searches in circles of growing radius, until a circle contains the nearest target or the whole grid. */
    private void search(CellList list, int[] others, double x, double y, int ownId) {
        if (list.size <= MAX_TARGETS_TO_SCAN) {
            scan(list, 0, list.size, others, x, y, ownId);
            return;
        }
        double outside = list.distanceTo(x, y);
        int seen = 0;
        for (double searchRadius = outside, increment = list.cellSize();
                searchRadius * searchRadius <= foundSquaredDistance && seen < list.size;
                increment *= 2) {
            searchRadius = outside + increment;
            double limit = Math.min(searchRadius, Math.sqrt(foundSquaredDistance) * (1 + 1e-12));
            seen = 0;
            for (int row = list.row(y - limit), end = list.row(y + limit) + 1; row != end; row++) {
                double gap = list.distanceToRow(row, y);
                double halfWidth = Math.sqrt(Math.max(0, limit * limit - gap * gap));
                int from = list.start(row, list.column(x - halfWidth));
                int to = list.start(row, list.column(x + halfWidth) + 1);
                scan(list, from, to, others, x, y, ownId);
                seen += to - from;
            }
        }
    }

    private void scan(CellList list, int from, int to, int[] others, double x, double y, int ownId) {
        for (int at = from; at != to; at++) {
            double dx = list.xs[at] - x;
            double dy = list.ys[at] - y;
            double squaredDistance = dx * dx + dy * dy;
            if (squaredDistance <= foundSquaredDistance) {
                consider(others[list.order[at]], dx, dy, squaredDistance, ownId);
            }
        }
    }

    /** Ties are broken by id, so that no direction is favoured. */
    private void consider(int other, double dx, double dy, double squaredDistance, int ownId) {
        if (other != ownId && (squaredDistance < foundSquaredDistance || other < nearestId)) {
            nearestId = other;
            foundSquaredDistance = squaredDistance;
            foundDx = dx;
            foundDy = dy;
        }
    }
}
