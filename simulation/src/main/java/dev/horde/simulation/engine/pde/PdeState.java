package dev.horde.simulation.engine.pde;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.space.InitialPlacement;
import dev.horde.simulation.model.space.Mesh;
import dev.horde.simulation.model.space.SpatialDomain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;

/** The density fields of one thread, with the register file through which kernels access them. */
final class PdeState {
    final PdeKernels system;
    final GridLayout gridLayout;
    final double[] uniforms;
    final double[] atlas;
    final double[] scratch;
    final boolean periodic;

    /** The current densities, with their ghost cells filled. */
    double[] now;

    double[] spare;

    private final RegisterFile registers;
    private final Mesh mesh;
    private final Model model;
    private final List<double[]> probes = new ArrayList<>();

    PdeState(PdeKernels system) {
        this.system = system;
        gridLayout = system.gridLayout;
        mesh = system.settings.mesh();
        model = system.stateLayout.model();
        SpatialDomain space = system.settings.space();
        periodic = space.walls() == SpatialDomain.Walls.PERIODIC;
        uniforms = system.uniforms.newValues();
        atlas = gridLayout.allocate(system.coefficientFields.count());
        scratch = gridLayout.allocate(1);
        now = allocate();
        spare = allocate();
        registers = RegisterFile.ofBanks(PdeKernels.BANKS, uniforms);
        registers.banks[CoefficientFields.BANK] = atlas;
        registers.banks[PdeKernels.SCRATCH] = scratch;
        system.coefficientFields.places.forEach(
                (place, plane) -> fill(atlas, plane, (x, y) -> space.place(place, x, y)));
    }

    double[] allocate() {
        return gridLayout.allocate(system.compartments);
    }

    void set(Expr uniform, double value) {
        uniforms[uniform.index()] = value;
    }

    void stepFrom(double[] start, double[] slope) {
        registers.banks[PdeKernels.START] = start;
        registers.banks[PdeKernels.START_SLOPE] = slope;
    }

    /** Runs a kernel at the given time on a range of rows, and fills the ghost cells of its output. */
    void run(Kernel kernel, double time, double[] from, double[] into, int fromRow, int toRow) {
        uniforms[0] = time;
        registers.banks[PdeKernels.FROM] = from;
        registers.banks[PdeKernels.INTO] = into;
        gridLayout.run(kernel, registers, fromRow, toRow);
        fillGhosts(into, fromRow, toRow);
    }

    void run(Kernel kernel, double time, double[] from, double[] into) {
        run(kernel, time, from, into, 0, gridLayout.rows);
    }

    void fillGhosts(double[] u, int fromRow, int toRow) {
        for (int i = 0; i != system.stencils.size(); i++) {
            gridLayout.fillGhosts(u, system.stencils.get(i).compartment(), fromRow, toRow, periodic);
        }
    }

    /** Runs one of the kernels that bound the eigenvalues, and returns the largest bound over all cells. */
    double fastest(Kernel bound, double time) {
        run(bound, time, now, now);
        return -gridLayout.least(scratch, 0);
    }

    /** Recomputes everything that depends on the constants. */
    void survey() {
        gridLayout.run(system.survey, registers, 0, gridLayout.rows);
        system.stencils.forEach(s -> s.settle(
                model.compartments().get(s.compartment()).name(), gridLayout, mesh, periodic, atlas, uniforms));
    }

    void place(double[] totals, double[] parameters) {
        SpatialDomain space = system.settings.space();
        Arrays.fill(now, 0);
        for (int i = 0; i < system.compartments; i++) {
            String name = model.compartments().get(i).name();
            InitialPlacement placement = space.placements().get(i);
            Integer profile = system.profiles.get(i);
            double total = totals[i];
            if (placement == null) {
                gridLayout.change(now, i, zero -> total);
            } else if (profile != null) {
                System.arraycopy(
                        atlas,
                        gridLayout.origin(profile),
                        now,
                        gridLayout.origin(i),
                        (gridLayout.rows - 1) * gridLayout.stride + gridLayout.columns);
                if (!Double.isFinite(gridLayout.mean(now, i))) {
                    throw new InvalidInputException(
                            ErrorCode.BAD_VALUE,
                            placement.span(),
                            "the profile of " + name + " is not finite in every cell",
                            "guard it with if(...) where it is undefined");
                }
            } else {
                for (InitialPlacement.Settled spot : placement.settle(name, space, parameters)) {
                    spread(name, i, spot, total * spot.share());
                }
            }
        }
        fillGhosts(now, 0, gridLayout.rows);
        probes.clear();
        system.stateLayout
                .lowered()
                .measures()
                .forEach(measure ->
                        probes.add(measure.op() == Op.PROBE ? space.probePoint(measure, parameters) : new double[0]));
    }

    /**
     * Adds a spot's total to a compartment. Weights are relative to the nearest cell, so a Gaussian that is narrower
     * than a cell ends up in that cell.
     */
    private void spread(String name, int compartment, InitialPlacement.Settled spot, double total) {
        fill(
                scratch,
                0,
                (x, y) -> !spot.spot().allows(x, y)
                        ? Double.POSITIVE_INFINITY
                        : square(x - spot.x(), mesh.width()) + square(y - spot.y(), mesh.height()));
        double nearest = gridLayout.least(scratch, 0);
        if (Double.isInfinite(nearest)) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    spot.spot().span(),
                    name + " is placed where no cell of the grid has its centre",
                    "move the region into the area, make it larger, or use more cells");
        }
        double tie = nearest * (1 + 1e-9);
        gridLayout.change(
                scratch,
                0,
                square -> Double.isInfinite(square)
                        ? 0
                        : square <= tie ? 1 : StrictMath.exp((nearest - square) / (2 * spot.sd() * spot.sd())));
        double scale = total / gridLayout.mean(scratch, 0);
        for (int row = 0; row < gridLayout.rows; row++) {
            for (int column = 0; column < gridLayout.columns; column++) {
                now[gridLayout.index(compartment, column, row)] += scale * scratch[gridLayout.index(0, column, row)];
            }
        }
    }

    private double square(double distance, double side) {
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
    void measure(double[] u, double[] into) {
        for (int i = 0; i < system.compartments; i++) {
            into[i] = gridLayout.mean(u, i);
        }
        List<Expr> measures = system.stateLayout.lowered().measures();
        for (int m = 0; m < measures.size(); m++) {
            int compartment = measures.get(m).arg(0).index();
            Integer weight = system.weights.get(measures.get(m));
            into[system.compartments + m] = weight != null
                    ? gridLayout.weightedMean(u, compartment, atlas, weight)
                    : probe(u, compartment, probes.get(m));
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
            double left =
                    u[gridLayout.index(plane, inside(column, gridLayout.columns), inside(row + up, gridLayout.rows))];
            along[up] = left
                    + (x - column)
                            * (u[
                                            gridLayout.index(
                                                    plane,
                                                    inside(column + 1, gridLayout.columns),
                                                    inside(row + up, gridLayout.rows))]
                                    - left);
        }
        return along[0] + (y - row) * (along[1] - along[0]);
    }

    private int inside(int index, int size) {
        return periodic ? Math.floorMod(index, size) : Math.max(0, Math.min(size - 1, index));
    }

    /** Writes a compartment's mean in each bin, weighting each cell by its overlap with the bin. */
    void bin(int compartment, Mesh bins, double[] into, int first) {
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
                            * now[gridLayout.index(compartment, (int) column, (int) row)];
                }
            }
            into[first + bin] = sum;
        }
    }

    private static double overlap(long cell, int cellSize, long binStart, int binSize) {
        return (double) (Math.min((cell + 1) * cellSize, binStart + binSize) - Math.max(cell * cellSize, binStart))
                / binSize;
    }
}
