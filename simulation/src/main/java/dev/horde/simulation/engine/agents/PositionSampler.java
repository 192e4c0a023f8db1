package dev.horde.simulation.engine.agents;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Evaluator;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.space.InitialPlacement;
import dev.horde.simulation.model.space.Mesh;
import dev.horde.simulation.model.space.Region;
import dev.horde.simulation.model.space.Shape;
import dev.horde.simulation.model.space.SpatialDomain;
import dev.horde.simulation.random.RandomStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Samples the positions of new agents from the distribution in {@code space.place}. Positions are inside the area, and
 * never in a region that is barred to the agent's group.
 */
final class PositionSampler {
    private static final int MAX_TRIES = 200_000;
    /** The number of cells along the longer side of the mesh on which a profile is evaluated. */
    private static final int PROFILE_CELLS = 256;

    private final AgentPopulation population;
    private final SpatialDomain space;
    private final RandomStream random;
    private final InitialPlacement.EvaluatedSpot uniformSpot;
    private final Mesh mesh;
    private final Map<Integer, List<InitialPlacement.EvaluatedSpot>> spots = new HashMap<>();
    /** The cumulative sums of each profile over the mesh, cached while the parameters stay the same. */
    private final Map<Integer, double[]> profiles = new HashMap<>();

    private double[] parameters = {};
    private double x;
    private double y;

    PositionSampler(AgentPopulation population) {
        this.population = population;
        space = population.space;
        random = population.random;
        uniformSpot = new InitialPlacement.EvaluatedSpot(
                InitialPlacement.uniform(space.span()).spots().get(0), 0, 0, Double.POSITIVE_INFINITY, 1);
        mesh = Mesh.of(space, space.dimensions() == 1 ? PROFILE_CELLS * PROFILE_CELLS / 16 : PROFILE_CELLS);
    }

    void prepare(double[] values) {
        if (Arrays.equals(parameters, values) && !(spots.isEmpty() && profiles.isEmpty())) {
            return;
        }
        parameters = new double[0];
        space.placements().forEach((group, placement) -> {
            if (placement.profile().isPresent()) {
                profiles.put(group, cumulativeSums(placement, population.kernels.name(group), values));
            } else {
                spots.put(group, placement.evaluate(population.kernels.name(group), space, values));
            }
        });
        parameters = values.clone();
    }

    /**
     * Creates the initial agents of a group. Each spot gets its fraction of them, as nearly as whole numbers allow. If
     * the group has a profile, the profile determines the count.
     */
    void populate(int group, double count) {
        double[] profile = profiles.get(group);
        double wanted = profile == null ? count : Math.rint(profile[profile.length - 1] / profile.length);
        population.checkAgentLimit(wanted);
        double cumulativeFraction = 0;
        for (InitialPlacement.EvaluatedSpot spot : spots.getOrDefault(group, List.of(uniformSpot))) {
            cumulativeFraction += spot.fraction();
            while (population.groups[group].size < Math.rint(cumulativeFraction * wanted)) {
                samplePosition(group, spot, profile);
                population.create(group, x, y);
            }
        }
    }

    /** Adds one agent to a group, drawn from the group's initial placement, and returns its index. */
    int addOne(int group) {
        List<InitialPlacement.EvaluatedSpot> all = spots.getOrDefault(group, List.of(uniformSpot));
        int picked = 0;
        for (double remaining = random.uniform();
                picked < all.size() - 1 && remaining > all.get(picked).fraction();
                picked++) {
            remaining -= all.get(picked).fraction();
        }
        samplePosition(group, all.get(picked), profiles.get(group));
        return population.create(group, x, y);
    }

    /** Adds a sample point at a random position that the group may occupy, and returns its index. */
    int addSamplePoint(int group) {
        samplePosition(group, uniformSpot, null);
        return population.create(population.sampleGroup(), x, y);
    }

    private void samplePosition(int group, InitialPlacement.EvaluatedSpot spot, double @Nullable [] profile) {
        List<Region> barred = population.settings.barred().getOrDefault(group, List.of());
        Shape.Box box = spot.spot()
                .within()
                .map(Region::boundingBox)
                .orElseGet(() -> new Shape.Box(0, 0, space.width(), space.height()));
        for (int tries = 0; tries < MAX_TRIES; tries++) {
            if (profile != null) {
                int cell = Math.min(
                        profile.length - 1,
                        Math.abs(Arrays.binarySearch(profile, random.uniform() * profile[profile.length - 1]) + 1));
                x = snapToLattice((cell % mesh.columns() + random.uniform()) * space.width() / mesh.columns());
                y = snapToLattice(
                        (Math.floorDiv(cell, mesh.columns()) + random.uniform()) * space.height() / mesh.rows());
            } else {
                x = sampleCoordinate(spot, spot.x(), box.left(), box.right(), space.width());
                y = space.dimensions() == 1
                        ? 0
                        : sampleCoordinate(spot, spot.y(), box.bottom(), box.top(), space.height());
            }
            if (space.contains(x, y) && spot.spot().allows(x, y) && !isIn(barred)) {
                return;
            }
        }
        Span span = Optional.ofNullable(space.placements().get(group))
                .map(InitialPlacement::span)
                .orElse(space.span());
        throw new InvalidInputException(
                ErrorCode.BAD_VALUE,
                span,
                population.kernels.name(group) + " is placed entirely outside the area or in barred regions",
                "change its placement, or its barred regions");
    }

    private double sampleCoordinate(
            InitialPlacement.EvaluatedSpot spot, double centre, double low, double high, double side) {
        if (Double.isFinite(spot.sd())) {
            double values = snapToLattice(centre + spot.sd() * random.normal());
            if (spot.spot().clamped()) {
                return Math.max(0, Math.min(side, values));
            }
            double period = population.settings.period(side);
            return space.walls() == SpatialDomain.Walls.PERIODIC
                    ? values - period * Math.floor(values / period)
                    : values;
        }
        double from = Math.max(0, low);
        double to = Math.min(side, high);
        return population.settings.lattice()
                ? Math.ceil(from) + Math.floor(random.uniform() * (Math.floor(to) - Math.ceil(from) + 1))
                : from + random.uniform() * (to - from);
    }

    private double snapToLattice(double position) {
        return population.settings.lattice() ? Math.rint(position) + 0.0 : position;
    }

    private boolean isIn(List<Region> regions) {
        for (Region region : regions) {
            if (region.contains(x, y)) {
                return true;
            }
        }
        return false;
    }

    private double[] cumulativeSums(InitialPlacement placement, String name, double[] values) {
        Evaluator profile = new Evaluator(List.of(placement.profile().orElseThrow()));
        double[] sums = new double[mesh.count()];
        for (int cell = 0; cell < sums.length; cell++) {
            double centreX = mesh.x(cell % mesh.columns());
            double centreY = mesh.y(cell / mesh.columns());
            double value = profile.evaluate(variable -> variable.is(VariableKind.SPATIAL)
                    ? space.positionVariable(variable.index(), centreX, centreY)
                    : values[variable.index()])[0];
            if (!(value >= 0 && Double.isFinite(value))) {
                throw new InvalidInputException(
                        ErrorCode.BAD_VALUE,
                        placement.span(),
                        "for agents the profile of " + name + " must be finite and at least 0 everywhere",
                        "write max(0, ...)");
            }
            sums[cell] = (cell == 0 ? 0 : sums[cell - 1]) + value;
        }
        return sums;
    }
}
