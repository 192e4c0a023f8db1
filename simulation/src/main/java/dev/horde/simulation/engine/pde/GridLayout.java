package dev.horde.simulation.engine.pde;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.codegen.VectorSupport;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.model.space.Mesh;
import java.util.function.DoubleUnaryOperator;

/**
 * The memory layout of values on the mesh. An array holds one plane after another, and a plane holds one value for each
 * cell. Each row is padded to whole vectors, and a ring of ghost cells surrounds each plane. A kernel's lane is
 * {@code row * stride + column}, and the kernel reaches a plane by a fixed offset.
 */
final class GridLayout {
    final int columns;
    final int rows;
    final int stride;

    private final int paddedColumns;
    /** The number of ghost rows above and below a plane, which is 0 in one dimension. */
    private final int ghostRows;

    GridLayout(Mesh mesh) {
        columns = mesh.columns();
        rows = mesh.rows();
        paddedColumns = (columns + VectorSupport.MAX_WIDTH - 1) & -VectorSupport.MAX_WIDTH;
        stride = paddedColumns + VectorSupport.MAX_WIDTH;
        ghostRows = rows > 1 ? 1 : 0;
    }

    int planeSize() {
        return stride * (rows + 2 * ghostRows) + VectorSupport.MAX_WIDTH;
    }

    /** Returns the index of a plane's first cell. Rows start on vector boundaries. */
    int origin(int plane) {
        return RegisterLayout.ALIGNED_START + plane * planeSize() + ghostRows * stride + VectorSupport.MAX_WIDTH;
    }

    int index(int plane, int column, int row) {
        return origin(plane) + row * stride + column;
    }

    double[] allocate(int planes) {
        return new double[Math.addExact(RegisterLayout.ALIGNED_START, Math.multiplyExact(planes, planeSize()))];
    }

    /** Returns the kernel expression that reads a plane at an offset from the lane's own cell. */
    Expr at(int arrayArgument, int plane, int east, int north) {
        return Expr.arrayElement(arrayArgument, index(plane, east, north));
    }

    Expr at(int arrayArgument, int plane) {
        return at(arrayArgument, plane, 0, 0);
    }

    /** Runs a kernel on a range of rows. It overwrites the padding between the rows, and so their ghost cells too. */
    void run(Kernel kernel, RegisterFile registers, int fromRow, int toRow) {
        kernel.runRange(registers, fromRow * stride, (toRow - 1) * stride + paddedColumns);
    }

    /**
     * Fills the ghost cells of a range of rows. At a closed wall a ghost cell equals its neighbour, so there is no
     * flux.
     */
    void fillGhosts(double[] u, int plane, int fromRow, int toRow, boolean periodic) {
        int westSource = periodic ? columns - 1 : 0;
        int eastSource = periodic ? 0 : columns - 1;
        for (int first = index(plane, 0, fromRow), end = index(plane, 0, toRow); first != end; first += stride) {
            u[first - 1] = u[first + westSource];
            u[first + columns] = u[first + eastSource];
        }
        if (ghostRows > 0 && fromRow == 0) {
            System.arraycopy(u, index(plane, 0, 0), u, index(plane, 0, periodic ? rows : -1), columns);
        }
        if (ghostRows > 0 && toRow == rows) {
            System.arraycopy(u, index(plane, 0, rows - 1), u, index(plane, 0, periodic ? -1 : rows), columns);
        }
    }

    double weightedMean(double[] u, int plane, double[] weights, int weightPlane) {
        double total = 0;
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column++) {
                total += u[index(plane, column, row)] * weights[index(weightPlane, column, row)];
            }
        }
        return total / (columns * rows);
    }

    void transform(double[] u, int plane, DoubleUnaryOperator function) {
        for (int row = 0; row < rows; row++) {
            for (int i = index(plane, 0, row), end = i + columns; i < end; i++) {
                u[i] = function.applyAsDouble(u[i]);
            }
        }
    }
}
