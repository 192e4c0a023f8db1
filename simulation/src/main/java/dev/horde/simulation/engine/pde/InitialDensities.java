package dev.horde.simulation.engine.pde;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.model.space.ClampedGaussian;
import dev.horde.simulation.model.space.InitialPlacement;
import dev.horde.simulation.model.space.Mesh;
import dev.horde.simulation.model.space.SpatialDomain;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Sets the densities with which a member starts. Spots cost an exponential for each cell, and are usually the same for
 * all members, so each compartment's last placement is kept.
 */
final class InitialDensities {
    /** A plane of densities with a mean of 1, and the spots that gave them. */
    private record Shape(List<InitialPlacement.EvaluatedSpot> spots, double[] densities) {}

    private final PdeState state;
    private final PdeKernels kernels;
    private final GridLayout gridLayout;
    private final Mesh mesh;
    private final Map<Integer, Shape> shapes = new HashMap<>();

    InitialDensities(PdeState state) {
        this.state = state;
        kernels = state.kernels;
        gridLayout = state.gridLayout;
        mesh = kernels.settings.mesh();
    }

    void place(double[] totals, double[] parameters) {
        SpatialDomain space = kernels.settings.space();
        Arrays.fill(state.current, 0);
        for (int i = 0; i < kernels.compartments; i++) {
            String name = kernels.stateLayout.model().compartments().get(i).name();
            InitialPlacement placement = space.placements().get(i);
            Integer profile = kernels.profilePlanes.get(i);
            if (placement == null) {
                for (int row = 0; row < gridLayout.rows; row++) {
                    int first = gridLayout.index(i, 0, row);
                    Arrays.fill(state.current, first, first + gridLayout.columns, totals[i]);
                }
            } else if (profile != null) {
                copyProfile(name, placement, profile, i);
            } else {
                addMultiple(shape(name, i, placement.evaluate(name, space, parameters)), totals[i], state.current, i);
            }
        }
    }

    private void copyProfile(String name, InitialPlacement placement, int profile, int compartment) {
        System.arraycopy(
                state.coefficientValues,
                gridLayout.origin(profile),
                state.current,
                gridLayout.origin(compartment),
                (gridLayout.rows - 1) * gridLayout.stride + gridLayout.columns);
        if (!Double.isFinite(state.reducer.mean(state.current, compartment))) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    placement.span(),
                    "the profile of " + name + " is not finite in every cell",
                    "guard it with if(...) where it is undefined");
        }
    }

    private double[] shape(String name, int compartment, List<InitialPlacement.EvaluatedSpot> spots) {
        Shape last = shapes.get(compartment);
        if (last != null && last.spots.equals(spots)) {
            return last.densities;
        }
        double[] densities = gridLayout.allocate(1);
        for (InitialPlacement.EvaluatedSpot spot : spots) {
            computeWeights(name, spot);
            addMultiple(state.scratch, spot.fraction() / state.reducer.mean(state.scratch, 0), densities, 0);
        }
        shapes.put(compartment, new Shape(spots, densities));
        return densities;
    }

    /**
     * Writes the weight of each cell in a spot to the scratch array. Weights are relative to the nearest cell, so a
     * Gaussian that is narrower than a cell ends up in that cell.
     */
    private void computeWeights(String name, InitialPlacement.EvaluatedSpot spot) {
        double[] scratch = state.scratch;
        if (spot.spot().clamped() && spot.sd() > 0) {
            state.fill(scratch, 0, ClampedGaussian.cellProbabilities(spot, mesh));
            return;
        }
        state.fill(
                scratch,
                0,
                (x, y) -> !spot.spot().allows(x, y)
                        ? Double.POSITIVE_INFINITY
                        : squaredDistance(x - spot.x(), mesh.width()) + squaredDistance(y - spot.y(), mesh.height()));
        double nearest = state.reducer.min(scratch, 0);
        if (Double.isInfinite(nearest)) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    spot.spot().span(),
                    name + " is placed where no cell of the grid has its centre",
                    "move the region into the area, make it larger, or use more cells");
        }
        double tie = nearest * (1 + 1e-9);
        gridLayout.transform(
                scratch,
                0,
                squaredDistance -> Double.isInfinite(squaredDistance)
                        ? 0
                        : squaredDistance <= tie
                                ? 1
                                : StrictMath.exp((nearest - squaredDistance) / (2 * spot.sd() * spot.sd())));
    }

    /** Adds a multiple of the first plane of {@code values} to a plane of {@code u}. */
    private void addMultiple(double[] values, double factor, double[] u, int plane) {
        for (int row = 0; row < gridLayout.rows; row++) {
            for (int column = 0; column < gridLayout.columns; column++) {
                u[gridLayout.index(plane, column, row)] += factor * values[gridLayout.index(0, column, row)];
            }
        }
    }

    private double squaredDistance(double distance, double side) {
        double shortest = state.periodic ? Math.min(Math.abs(distance), side - Math.abs(distance)) : distance;
        return shortest * shortest;
    }
}
