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
import java.util.stream.Stream;

/**
 * Moves groups of agents. A move is a straight path that is reflected at a closed wall. A move that would touch a
 * barred region is not made.
 */
final class Mover {
    private final AgentPopulation population;
    private final AgentSettings settings;
    private final RandomStream random;
    private final NeighbourIndex neighbours;
    private final NearestNeighbourSearch[] threats;
    private final NearestNeighbourSearch[] prey;
    private final double width;
    private final double height;
    private final boolean line;
    private final BoundaryHandler boundaries;
    private int[] due = {};

    Mover(AgentPopulation population) {
        this.population = population;
        settings = population.settings;
        random = population.random;
        neighbours = population.neighbours;
        threats = Stream.generate(() -> new NearestNeighbourSearch(population.crowds, neighbours, population.space))
                .limit(population.crowds.length)
                .toArray(NearestNeighbourSearch[]::new);
        prey = Stream.generate(() -> new NearestNeighbourSearch(population.crowds, neighbours, population.space))
                .limit(population.crowds.length)
                .toArray(NearestNeighbourSearch[]::new);
        width = population.space.width();
        height = population.space.height();
        line = population.space.dimensions() == 1;
        boundaries = new BoundaryHandler(population.space, settings);
    }

    private record Ready(int group, MovementRule<PerAgentKernel> move, double[] speeds, double[] sights) {}

    void move(List<Integer> groups, double dt) {
        List<Ready> all = new ArrayList<>(groups.size());
        for (int group : groups) {
            MovementRule<PerAgentKernel> move = requireNonNull(population.system.moves.get(group));
            if (population.crowds[group].size > 0) {
                Ready ready = new Ready(
                        group,
                        move,
                        population.evaluate(move.speed(), group)[0],
                        population.evaluate(move.sight(), group)[0]);
                if (looks(ready)) {
                    double sight = move.sight().isUniform() ? ready.sights[0] : Double.POSITIVE_INFINITY;
                    threats[group].prepare(group, move.flees(), sight);
                    prey[group].prepare(group, move.chases(), sight);
                }
                all.add(ready);
            }
        }
        for (Ready ready : all) {
            move(ready, dt);
        }
        neighbours.forget();
    }

    private static boolean looks(Ready ready) {
        return (!ready.move.chases().isEmpty() || !ready.move.flees().isEmpty())
                && (!ready.move.sight().isUniform() || ready.sights[0] > 0);
    }

    private void move(Ready ready, double dt) {
        AgentArrays agents = population.crowds[ready.group];
        MovementRule<PerAgentKernel> move = ready.move;
        // A bitwise AND with these masks turns an agent's index into 0 if all agents have the same value.
        int ownSpeed = move.speed().isUniform() ? 0 : -1;
        int ownSight = move.sight().isUniform() ? 0 : -1;
        if (ownSpeed == 0 && stride(ready, 0, dt) == 0) {
            return;
        }
        if (move.wanders()) {
            turn(agents, move);
        }
        List<Region> barred = settings.barred().getOrDefault(ready.group, List.of());
        boolean looks = looks(ready);
        if (!looks && barred.isEmpty() && ownSpeed == 0) {
            walk(agents, move.wanders() ? stride(ready, 0, dt) : 0);
            return;
        }
        for (int i = 0; i < agents.size; i++) {
            double stride = stride(ready, i & ownSpeed, dt);
            double sight = ready.sights[i & ownSight];
            if (looks && sight > 0 && threats[ready.group].find(i, sight)) {
                steer(agents, i, threats[ready.group], -stride, barred);
            } else if (looks && sight > 0 && prey[ready.group].find(i, sight)) {
                steer(agents, i, prey[ready.group], stride, barred);
            } else if (move.wanders()
                    && !go(agents, i, agents.east()[i] * stride, agents.north()[i] * stride, barred)) {
                // Turning back, unlike sliding along the edge, keeps random walkers evenly distributed.
                agents.east()[i] *= -1;
                agents.north()[i] *= -1;
            }
        }
    }

    private double stride(Ready ready, int index, double dt) {
        double speed = ready.speeds[index];
        if (!(speed >= 0 && speed < Double.POSITIVE_INFINITY)) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    ready.move.span(),
                    "the speed of " + population.system.name(ready.group) + " is "
                            + (Double.isNaN(speed) ? "not a number" : NumberText.rounded(speed, 6)),
                    "keep it finite and at least 0, as with max(0, ...)");
        }
        return settings.lattice() ? Math.rint(speed * dt) : speed * dt;
    }

    /**
     * Draws new headings for the agents whose hold has expired. These agents are first collected in a list, because a
     * branch for each agent would be mispredicted.
     */
    private void turn(AgentArrays agents, MovementRule<PerAgentKernel> move) {
        due = due.length < agents.capacity() ? new int[agents.capacity()] : due;
        int[] held = agents.held;
        int count = 0;
        for (int i = 0; i < agents.size; i++) {
            due[count] = i;
            count += --held[i] >>> 31;
        }
        int holds = move.longestHold() - move.shortestHold() + 1;
        for (int k = 0; k < count; k++) {
            head(agents.east(), agents.north(), due[k]);
            held[due[k]] = move.shortestHold() - 1 + (holds == 1 ? 0 : random.below(holds));
        }
    }

    private void head(double[] east, double[] north, int i) {
        if (settings.lattice()) {
            int way = random.below(9);
            east[i] = way % 3 - 1;
            north[i] = line ? 0 : Math.floorDiv(way, 3) - 1;
        } else if (line) {
            east[i] = 2 * random.below(2) - 1;
            north[i] = 0;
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
            east[i] = (a * a - b * b) * scale;
            north[i] = 2 * a * b * scale;
        }
    }

    private void walk(AgentArrays agents, double stride) {
        walk(agents.x(), agents.east(), agents.size, stride, width);
        if (!line) {
            walk(agents.y(), agents.north(), agents.size, stride, height);
        }
    }

    private void walk(double[] positions, double[] headings, int size, double stride, double side) {
        boolean open = population.space.walls() == SpatialDomain.Walls.NONE;
        for (int i = 0; i < size; i++) {
            double next = positions[i] + headings[i] * stride;
            if (!open && (next < 0 || next > side)) {
                headings[i] *= boundaries.turnAtWalls(next, side);
                next = boundaries.inside(next, side);
            }
            positions[i] = next;
        }
    }

    /**
     * Moves an agent towards the nearest neighbour that was found, or away from it if {@code stride} is negative. A
     * chasing agent does not overshoot its target.
     */
    private void steer(AgentArrays agents, int i, NearestNeighbourSearch nearest, double stride, List<Region> barred) {
        double east = nearest.east;
        double north = nearest.north;
        if (settings.lattice()) {
            east = latticeStep(east, stride);
            north = line ? 0 : latticeStep(north, stride);
        } else if (nearest.square > 0) {
            double scale = Math.min(1, stride / Math.sqrt(nearest.square));
            east *= scale;
            north *= scale;
        } else if (stride < 0) {
            head(agents.east(), agents.north(), i);
            east = agents.east()[i] * stride;
            north = agents.north()[i] * stride;
        }
        if (!go(agents, i, east, north, barred)) {
            boolean mostlyEast = Math.abs(east) >= Math.abs(north);
            if (!go(agents, i, mostlyEast ? east : 0, mostlyEast ? 0 : north, barred)) {
                go(agents, i, mostlyEast ? 0 : east, mostlyEast ? north : 0, barred);
            }
        }
    }

    /**
     * Returns a lattice move along one axis. If both agents have the same coordinate, a fleeing agent goes either way
     * or stays, at random.
     */
    private double latticeStep(double gap, double stride) {
        return gap == 0 && stride < 0
                ? stride * (random.below(3) - 1)
                : Math.signum(gap) * Math.min(stride, Math.abs(gap));
    }

    /**
     * Moves an agent, or returns false and leaves it in place if a barred region blocks the path. An agent that is
     * already inside a barred region may move within it and leave it.
     */
    private boolean go(AgentArrays agents, int i, double east, double north, List<Region> barred) {
        double fromX = agents.x()[i];
        double fromY = agents.y()[i];
        double straightX = fromX + east;
        double straightY = fromY + north;
        double x = boundaries.inside(straightX, width);
        double y = line ? 0 : boundaries.inside(straightY, height);
        for (int r = 0; r != barred.size(); r++) {
            Region region = barred.get(r);
            boolean blocked = (x == straightX && y == straightY)
                    ? region.blocks(fromX, fromY, x, y)
                    : region.contains(x, y) || boundaries.blocksBent(region, fromX, fromY, east, north);
            if (blocked && !region.contains(fromX, fromY)) {
                return false;
            }
        }
        agents.east()[i] *= boundaries.turnAtWalls(straightX, width);
        agents.north()[i] *= boundaries.turnAtWalls(straightY, height);
        agents.x()[i] = x;
        agents.y()[i] = y;
        return true;
    }
}
