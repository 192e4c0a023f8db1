package dev.horde.simulation.engine.pde;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.space.ClampedGaussian;
import dev.horde.simulation.model.space.InitialPlacement;
import dev.horde.simulation.model.space.Mesh;
import dev.horde.simulation.model.space.SpatialDomain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;

/** The density fields of one thread, with the register file through which kernels access them. */
final class PdeState {
    final PdeKernels kernels;
    final GridLayout gridLayout;
    final double[] uniforms;
    final double[] coefficientValues;
    final double[] scratch;
    final boolean periodic;

    /** The current densities, with their ghost cells filled. */
    double[] current;

    double[] spare;

    private final RegisterFile registers;
    private final Mesh mesh;
    private final Model model;
    private final List<double[]> probePoints = new ArrayList<>();

    PdeState(PdeKernels kernels) {
        this.kernels = kernels;
        gridLayout = kernels.gridLayout;
        mesh = kernels.settings.mesh();
        model = kernels.stateLayout.model();
        SpatialDomain space = kernels.settings.space();
        periodic = space.walls() == SpatialDomain.Walls.PERIODIC;
        uniforms = kernels.uniforms.newValues();
        coefficientValues = gridLayout.allocate(kernels.coefficientFields.count());
        scratch = gridLayout.allocate(1);
        current = allocate();
        spare = allocate();
        registers = RegisterFile.forArrays(PdeKernels.ARRAY_ARGUMENT_COUNT, uniforms);
        registers.arrays[CoefficientFields.ARRAY_ARGUMENT] = coefficientValues;
        registers.arrays[PdeKernels.SCRATCH] = scratch;
        kernels.coefficientFields.positionPlanes.forEach(
                (place, plane) -> fill(coefficientValues, plane, (x, y) -> space.positionVariable(place, x, y)));
    }

    double[] allocate() {
        return gridLayout.allocate(kernels.compartments);
    }

    void set(Expr uniform, double value) {
        uniforms[uniform.index()] = value;
    }

    void setStepStart(double[] start, double[] derivative) {
        registers.arrays[PdeKernels.START] = start;
        registers.arrays[PdeKernels.START_DERIVATIVE] = derivative;
    }

    /** Runs a kernel at the given time on a range of rows, and fills the ghost cells of its output. */
    void run(Kernel kernel, double time, double[] from, double[] into, int fromRow, int toRow) {
        uniforms[0] = time;
        registers.arrays[PdeKernels.FROM] = from;
        registers.arrays[PdeKernels.INTO] = into;
        gridLayout.run(kernel, registers, fromRow, toRow);
        fillGhosts(into, fromRow, toRow);
    }

    void run(Kernel kernel, double time, double[] from, double[] into) {
        run(kernel, time, from, into, 0, gridLayout.rows);
    }

    void fillGhosts(double[] u, int fromRow, int toRow) {
        for (int i = 0; i != kernels.stencils.size(); i++) {
            gridLayout.fillGhosts(u, kernels.stencils.get(i).compartment(), fromRow, toRow, periodic);
        }
    }

    /** Runs a kernel that writes minus a bound or a rate to SCRATCH, and returns the largest over all cells. */
    double maxOverCells(Kernel bound, double time) {
        run(bound, time, current, current);
        return -gridLayout.min(scratch, 0);
    }

    /** Recomputes everything that depends on the constants. */
    void updateCoefficients() {
        gridLayout.run(kernels.fillCoefficients, registers, 0, gridLayout.rows);
        kernels.stencils.forEach(s -> s.computeFaceCoefficients(
                model.compartments().get(s.compartment()).name(),
                gridLayout,
                mesh,
                periodic,
                coefficientValues,
                uniforms));
    }

    void initialise(double[] totals, double[] parameters) {
        SpatialDomain space = kernels.settings.space();
        Arrays.fill(current, 0);
        for (int i = 0; i < kernels.compartments; i++) {
            String name = model.compartments().get(i).name();
            InitialPlacement placement = space.placements().get(i);
            Integer profile = kernels.profilePlanes.get(i);
            double total = totals[i];
            if (placement == null) {
                gridLayout.transform(current, i, zero -> total);
            } else if (profile != null) {
                System.arraycopy(
                        coefficientValues,
                        gridLayout.origin(profile),
                        current,
                        gridLayout.origin(i),
                        (gridLayout.rows - 1) * gridLayout.stride + gridLayout.columns);
                if (!Double.isFinite(gridLayout.mean(current, i))) {
                    throw new InvalidInputException(
                            ErrorCode.BAD_VALUE,
                            placement.span(),
                            "the profile of " + name + " is not finite in every cell",
                            "guard it with if(...) where it is undefined");
                }
            } else {
                for (InitialPlacement.EvaluatedSpot spot : placement.evaluate(name, space, parameters)) {
                    addSpot(name, i, spot, total * spot.fraction());
                }
            }
        }
        fillGhosts(current, 0, gridLayout.rows);
        probePoints.clear();
        kernels.stateLayout
                .lowered()
                .measures()
                .forEach(measure -> probePoints.add(
                        measure.op() == Op.PROBE ? space.probePoint(measure, parameters) : new double[0]));
    }

    /**
     * Adds a spot's total to a compartment. Weights are relative to the nearest cell, so a Gaussian that is narrower
     * than a cell ends up in that cell.
     */
    private void addSpot(String name, int compartment, InitialPlacement.EvaluatedSpot spot, double total) {
        if (spot.spot().clamped() && spot.sd() > 0) {
            fill(scratch, 0, ClampedGaussian.cellProbabilities(spot, mesh));
            addScratch(compartment, total);
            return;
        }
        fill(
                scratch,
                0,
                (x, y) -> !spot.spot().allows(x, y)
                        ? Double.POSITIVE_INFINITY
                        : squaredDistance(x - spot.x(), mesh.width()) + squaredDistance(y - spot.y(), mesh.height()));
        double nearest = gridLayout.min(scratch, 0);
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
        addScratch(compartment, total);
    }

    /** Adds a total to a compartment, in proportion to the weights in the first plane of the scratch array. */
    private void addScratch(int compartment, double total) {
        double scale = total / gridLayout.mean(scratch, 0);
        for (int row = 0; row < gridLayout.rows; row++) {
            for (int column = 0; column < gridLayout.columns; column++) {
                current[gridLayout.index(compartment, column, row)] +=
                        scale * scratch[gridLayout.index(0, column, row)];
            }
        }
    }

    private double squaredDistance(double distance, double side) {
        double shortest = periodic ? Math.min(Math.abs(distance), side - Math.abs(distance)) : distance;
        return shortest * shortest;
    }

    private void fill(double[] u, int plane, DoubleBinaryOperator value) {
        for (int row = 0; row < gridLayout.rows; row++) {
            for (int column = 0; column < gridLayout.columns; column++) {
                u[gridLayout.index(plane, column, row)] = value.applyAsDouble(mesh.x(column), mesh.y(row));
            }
        }
    }

    /**
     * Writes the totals, followed by the measures. All are linear, so passing the derivative of the densities yields
     * their derivatives.
     */
    void computeMeasures(double[] u, double[] into) {
        for (int i = 0; i < kernels.compartments; i++) {
            into[i] = gridLayout.mean(u, i);
        }
        List<Expr> measures = kernels.stateLayout.lowered().measures();
        for (int m = 0; m < measures.size(); m++) {
            int compartment = measures.get(m).arg(0).index();
            Integer weight = kernels.weightPlanes.get(measures.get(m));
            into[kernels.compartments + m] = weight != null
                    ? gridLayout.weightedMean(u, compartment, coefficientValues, weight)
                    : probe(u, compartment, probePoints.get(m));
        }
    }

    /** Interpolates bilinearly between the centres of the cells around a point. */
    private double probe(double[] u, int plane, double[] point) {
        double x = point[0] / mesh.width() * gridLayout.columns - 0.5;
        double y = gridLayout.rows == 1 ? 0 : point[1] / mesh.height() * gridLayout.rows - 0.5;
        int column = (int) Math.floor(x);
        int row = (int) Math.floor(y);
        double[] along = new double[2];
        for (int up = 0; up < 2; up++) {
            double left = u[
                    gridLayout.index(
                            plane, wrapOrClamp(column, gridLayout.columns), wrapOrClamp(row + up, gridLayout.rows))];
            along[up] = left
                    + (x - column)
                            * (u[
                                            gridLayout.index(
                                                    plane,
                                                    wrapOrClamp(column + 1, gridLayout.columns),
                                                    wrapOrClamp(row + up, gridLayout.rows))]
                                    - left);
        }
        return along[0] + (y - row) * (along[1] - along[0]);
    }

    private int wrapOrClamp(int index, int size) {
        return periodic ? Math.floorMod(index, size) : Math.max(0, Math.min(size - 1, index));
    }

    /** Writes a compartment's mean in each bin, weighting each cell by its overlap with the bin. */
    void writeBins(int compartment, double scale, Mesh bins, double[] into, int first) {
        for (int bin = 0; bin < bins.count(); bin++) {
            // These coordinates are in units in which the sizes of both a cell and a bin are integers.
            long left = (long) (bin % bins.columns()) * gridLayout.columns;
            long bottom = (long) (bin / bins.columns()) * gridLayout.rows;
            double sum = 0;
            for (long row = bottom / bins.rows(); row * bins.rows() < bottom + gridLayout.rows; row++) {
                for (long column = left / bins.columns();
                        column * bins.columns() < left + gridLayout.columns;
                        column++) {
                    sum += overlap(row, bins.rows(), bottom, gridLayout.rows)
                            * overlap(column, bins.columns(), left, gridLayout.columns)
                            * current[gridLayout.index(compartment, (int) column, (int) row)];
                }
            }
            into[first + bin] = scale * sum;
        }
    }

    private static double overlap(long cell, int cellSize, long binStart, int binSize) {
        return (double) (Math.min((cell + 1) * cellSize, binStart + binSize) - Math.max(cell * cellSize, binStart))
                / binSize;
    }
}
