package dev.horde.simulation.engine.pde;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.space.Mesh;
import dev.horde.simulation.model.space.SpatialDomain;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleBinaryOperator;

/** The density fields of one thread, with the register file through which kernels access them. */
final class PdeState {
    final PdeKernels kernels;
    final GridLayout gridLayout;
    final PlaneReducer reducer;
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
        reducer = new PlaneReducer(gridLayout);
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
        for (int plane : kernels.diffusedPlanes) {
            gridLayout.fillGhosts(u, plane, fromRow, toRow, periodic);
        }
    }

    /** Runs a kernel that writes minus a bound or a rate to SCRATCH, and returns the largest over all cells. */
    double maxOverCells(Kernel bound, double time) {
        run(bound, time, current, current);
        return -reducer.min(scratch, 0);
    }

    /** Recomputes everything that depends on the constants. */
    void updateCoefficients() {
        gridLayout.run(kernels.fillCoefficients, registers, 0, gridLayout.rows);
        kernels.stencils.forEach(s -> s.computeFaceCoefficients(
                model.compartments().get(s.compartment()).name(),
                gridLayout,
                reducer,
                mesh,
                periodic,
                coefficientValues,
                uniforms));
    }

    /** Prepares for a member whose starting densities are in place. */
    void start(double[] parameters) {
        SpatialDomain space = kernels.settings.space();
        fillGhosts(current, 0, gridLayout.rows);
        probePoints.clear();
        kernels.stateLayout
                .lowered()
                .measures()
                .forEach(measure -> probePoints.add(
                        measure.op() == Op.PROBE ? space.probePoint(measure, parameters) : new double[0]));
    }

    /** Sets each cell of a plane to a function of the coordinates of its centre. */
    void fill(double[] u, int plane, DoubleBinaryOperator value) {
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
            into[i] = reducer.mean(u, i);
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
