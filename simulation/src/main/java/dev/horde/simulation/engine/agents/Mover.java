package dev.horde.simulation.engine.agents;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.model.space.Region;
import dev.horde.simulation.model.space.SpatialDomain;
import dev.horde.simulation.random.RandomStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/**
 * Moves groups of agents. A move is a straight path that is reflected at a closed wall. A move that would touch a
 * barred region is not made.
 */
final class Mover {
    private final AgentPopulation population;
    private final AgentSettings settings;
    private final RandomStream random;
    private final SpatialIndex spatialIndex;
    private final TargetSearch[] threats;
    private final TargetSearch[] prey;
    private final double width;
    private final double height;
    private final boolean oneDimensional;
    private final BoundaryHandler boundaries;
    private int[] expired = {};

    Mover(AgentPopulation population) {
        this.population = population;
        settings = population.settings;
        random = population.random;
        spatialIndex = population.spatialIndex;
        threats = new TargetSearch[population.groups.length];
        prey = new TargetSearch[population.groups.length];
        population.kernels.moves.forEach((group, move) -> {
            IntFunction<CellList> visible = new TargetFilter(population, move)::visible;
            threats[group] = move.fleesAll()
                    ? new WeightedDisplacementSearch(population.groups, spatialIndex, visible, population.space)
                    : new NearestNeighbourSearch(population.groups, spatialIndex, visible, population.space);
            prey[group] = new NearestNeighbourSearch(population.groups, spatialIndex, visible, population.space);
        });
        width = population.space.width();
        height = population.space.height();
        oneDimensional = population.space.dimensions() == 1;
        boundaries = new BoundaryHandler(population.space, settings);
    }

    private record PreparedMove(int group, MovementRule<PerAgentKernel> move, double[] speeds, double[] sights) {}

    void move(List<Integer> groups, double dt) {
        List<PreparedMove> all = new ArrayList<>(groups.size());
        for (int group : groups) {
            MovementRule<PerAgentKernel> move = requireNonNull(population.kernels.moves.get(group));
            if (population.groups[group].size > 0) {
                PreparedMove prepared = new PreparedMove(
                        group,
                        move,
                        population.evaluate(move.speed(), group)[0],
                        population.evaluate(move.sight(), group)[0]);
                if (searchesForTargets(prepared)) {
                    double sight = move.sight().isUniform() ? prepared.sights[0] : Double.POSITIVE_INFINITY;
                    threats[group].prepare(group, move.flees(), sight);
                    prey[group].prepare(group, move.chases(), sight);
                }
                all.add(prepared);
            }
        }
        for (PreparedMove prepared : all) {
            move(prepared, dt);
        }
        spatialIndex.invalidate();
    }

    private static boolean searchesForTargets(PreparedMove prepared) {
        return (!prepared.move.chases().isEmpty() || !prepared.move.flees().isEmpty())
                && (!prepared.move.sight().isUniform() || prepared.sights[0] > 0);
    }

    private void move(PreparedMove prepared, double dt) {
        AgentArrays agents = population.groups[prepared.group];
        MovementRule<PerAgentKernel> move = prepared.move;
        // A bitwise AND with these masks turns an agent's index into 0 if all agents have the same value.
        int speedIndexMask = move.speed().isUniform() ? 0 : -1;
        int sightIndexMask = move.sight().isUniform() ? 0 : -1;
        if (speedIndexMask == 0 && stepLength(prepared, 0, dt) == 0) {
            return;
        }
        if (move.wanders()) {
            renewHeadings(agents, move);
        }
        List<Region> barred = settings.barred().getOrDefault(prepared.group, List.of());
        boolean searchesForTargets = searchesForTargets(prepared);
        if (!searchesForTargets && barred.isEmpty() && speedIndexMask == 0) {
            walk(agents, move.wanders() ? stepLength(prepared, 0, dt) : 0);
            return;
        }
        for (int i = 0; i < agents.size; i++) {
            double stepLength = stepLength(prepared, i & speedIndexMask, dt);
            double sight = prepared.sights[i & sightIndexMask];
            if (searchesForTargets && sight > 0 && threats[prepared.group].find(i, sight)) {
                steer(agents, i, threats[prepared.group], -stepLength, barred);
            } else if (searchesForTargets && sight > 0 && prey[prepared.group].find(i, sight)) {
                steer(agents, i, prey[prepared.group], stepLength, barred);
            } else if (move.wanders()
                    && !tryMove(
                            agents, i, agents.headingX()[i] * stepLength, agents.headingY()[i] * stepLength, barred)) {
                // Turning back, unlike sliding along the edge, keeps random walkers evenly distributed.
                agents.headingX()[i] *= -1;
                agents.headingY()[i] *= -1;
            }
        }
    }

    private double stepLength(PreparedMove prepared, int index, double dt) {
        double speed = prepared.speeds[index];
        if (!(speed >= 0 && speed < Double.POSITIVE_INFINITY)) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    prepared.move.span(),
                    "the speed of " + population.kernels.name(prepared.group) + " is "
                            + (Double.isNaN(speed) ? "not a number" : NumberText.rounded(speed, 6)),
                    "keep it finite and at least 0, as with max(0, ...)");
        }
        return settings.lattice() ? Math.rint(speed * dt) : speed * dt;
    }

    /**
     * Draws new headings for the agents whose hold has expired. These agents are first collected in a list, because a
     * branch for each agent would be mispredicted.
     */
    private void renewHeadings(AgentArrays agents, MovementRule<PerAgentKernel> move) {
        expired = expired.length < agents.capacity() ? new int[agents.capacity()] : expired;
        int[] holdSteps = agents.holdSteps;
        int count = 0;
        for (int i = 0; i < agents.size; i++) {
            expired[count] = i;
            count += --holdSteps[i] >>> 31;
        }
        int holds = move.maxHold() - move.minHold() + 1;
        for (int k = 0; k < count; k++) {
            drawHeading(agents.headingX(), agents.headingY(), expired[k]);
            holdSteps[expired[k]] = move.minHold() - 1 + (holds == 1 ? 0 : random.uniformInt(holds));
        }
    }

    private void drawHeading(double[] dx, double[] dy, int i) {
        if (settings.lattice()) {
            int direction = random.uniformInt(9);
            dx[i] = direction % 3 - 1;
            dy[i] = oneDimensional ? 0 : Math.floorDiv(direction, 3) - 1;
        } else if (oneDimensional) {
            dx[i] = 2 * random.uniformInt(2) - 1;
            dy[i] = 0;
        } else {
            // Von Neumann's method: double the angle of a random point in the unit disc. It needs no sine or square
            // root.
            double a;
            double b;
            do {
                a = 2 * random.uniform() - 1;
                b = random.uniform();
            } while (a * a + b * b > 1);
            double scale = 1 / (a * a + b * b);
            dx[i] = (a * a - b * b) * scale;
            dy[i] = 2 * a * b * scale;
        }
    }

    private void walk(AgentArrays agents, double stepLength) {
        walk(agents.x(), agents.headingX(), agents.size, stepLength, width);
        if (!oneDimensional) {
            walk(agents.y(), agents.headingY(), agents.size, stepLength, height);
        }
    }

    /** The first loop has no branch, so the JIT compiler vectorises it. */
    private void walk(double[] positions, double[] headings, int size, double stepLength, double side) {
        for (int i = 0; i < size; i++) {
            positions[i] += headings[i] * stepLength;
        }
        if (population.space.walls() == SpatialDomain.Walls.NONE) {
            return;
        }
        for (int i = nextOutside(positions, 0, size, side); i < size; i = nextOutside(positions, i + 1, size, side)) {
            headings[i] *= boundaries.reflectionSign(positions[i], side);
            positions[i] = boundaries.mapIntoArea(positions[i], side);
        }
    }

    private static int nextOutside(double[] positions, int from, int size, double side) {
        int i = from;
        while (i < size && positions[i] >= 0 && positions[i] <= side) {
            i++;
        }
        return i;
    }

    /**
     * Moves an agent along the displacement that was found, or against it if {@code stepLength} is negative. A
     * chasing agent does not overshoot its target.
     */
    private void steer(AgentArrays agents, int i, TargetSearch search, double stepLength, List<Region> barred) {
        double dx = search.foundDx;
        double dy = search.foundDy;
        if (settings.lattice()) {
            dx = latticeStep(dx, stepLength);
            dy = oneDimensional ? 0 : latticeStep(dy, stepLength);
        } else if (search.foundSquaredDistance > 0) {
            double scale = Math.min(1, stepLength / Math.sqrt(search.foundSquaredDistance));
            dx *= scale;
            dy *= scale;
        } else if (stepLength < 0) {
            drawHeading(agents.headingX(), agents.headingY(), i);
            dx = agents.headingX()[i] * stepLength;
            dy = agents.headingY()[i] * stepLength;
        }
        if (!tryMove(agents, i, dx, dy, barred)) {
            boolean mostlyAlongX = Math.abs(dx) >= Math.abs(dy);
            if (!tryMove(agents, i, mostlyAlongX ? dx : 0, mostlyAlongX ? 0 : dy, barred)) {
                tryMove(agents, i, mostlyAlongX ? 0 : dx, mostlyAlongX ? dy : 0, barred);
            }
        }
    }

    /**
     * Returns a lattice move along one axis. If both agents have the same coordinate, a fleeing agent goes either way
     * or stays, at random.
     */
    private double latticeStep(double gap, double stepLength) {
        return gap == 0 && stepLength < 0
                ? stepLength * (random.uniformInt(3) - 1)
                : Math.signum(gap) * Math.min(stepLength, Math.abs(gap));
    }

    /**
     * Moves an agent, or returns false and leaves it in place if a barred region blocks the path. An agent that is
     * already inside a barred region may move within it and leave it.
     */
    private boolean tryMove(AgentArrays agents, int i, double dx, double dy, List<Region> barred) {
        double fromX = agents.x()[i];
        double fromY = agents.y()[i];
        double straightX = fromX + dx;
        double straightY = fromY + dy;
        double x = boundaries.mapIntoArea(straightX, width);
        double y = oneDimensional ? 0 : boundaries.mapIntoArea(straightY, height);
        for (int r = 0; r != barred.size(); r++) {
            Region region = barred.get(r);
            boolean blocked = (x == straightX && y == straightY)
                    ? region.blocks(fromX, fromY, x, y)
                    : region.contains(x, y) || boundaries.blocksAcrossWalls(region, fromX, fromY, dx, dy);
            if (blocked && !region.contains(fromX, fromY)) {
                return false;
            }
        }
        agents.headingX()[i] *= boundaries.reflectionSign(straightX, width);
        agents.headingY()[i] *= boundaries.reflectionSign(straightY, height);
        agents.x()[i] = x;
        agents.y()[i] = y;
        return true;
    }
}
