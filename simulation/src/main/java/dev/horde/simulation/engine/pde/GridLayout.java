package dev.horde.simulation.engine.pde;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.VectorSupport;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.model.space.Mesh;
import java.util.function.DoubleUnaryOperator;

/**
 * How values over the mesh lie in an array: one plane after another, each row padded to whole vectors, with a ring of ghost
 * cells around each plane. A kernel's lane is {@code row * stride + column}, and it reaches a plane by a fixed offset.
 */
final class GridLayout {
    final int columns;
    final int rows;
    final int stride;

    private final int padded;
    /** Ghost rows above and below; none on a line. */
    private final int margin;

    GridLayout(Mesh mesh) {
        columns = mesh.columns();
        rows = mesh.rows();
        padded = (columns + VectorSupport.WIDEST - 1) & -VectorSupport.WIDEST;
        stride = padded + VectorSupport.WIDEST;
        margin = rows > 1 ? 1 : 0;
    }

    int size() {
        return stride * (rows + 2 * margin) + VectorSupport.WIDEST;
    }

    /** The two make up for the array's header, so that rows start on vector boundaries. */
    int origin(int plane) {
        return 2 + plane * size() + margin * stride + VectorSupport.WIDEST;
    }

    int index(int plane, int column, int row) {
        return origin(plane) + row * stride + column;
    }

    double[] allocate(int planes) {
        return new double[Math.addExact(2, Math.multiplyExact(planes, size()))];
    }

    /** A plane's value in a kernel, at a neighbour of the lane's own cell. */
    Expr at(int bank, int plane, int east, int north) {
        return Expr.banked(bank, index(plane, east, north));
    }

    Expr at(int bank, int plane) {
        return at(bank, plane, 0, 0);
    }

    /** Leaves rubbish in the padding between the rows, and so in their ghosts. */
    void run(Kernel kernel, RegisterFile registers, int fromRow, int toRow) {
        kernel.runRange(registers, fromRow * stride, (toRow - 1) * stride + padded);
    }

    /** Fills the ghosts that mirror some rows. At a closed wall a ghost equals its neighbour, so nothing passes. */
    void fillGhosts(double[] u, int plane, int fromRow, int toRow, boolean periodic) {
        for (int row = fromRow, first = index(plane, 0, fromRow); row != toRow; row++, first += stride) {
            u[first - 1] = u[periodic ? first + columns - 1 : first];
            u[first + columns] = u[periodic ? first : first + columns - 1];
        }
        if (margin > 0 && fromRow == 0) {
            System.arraycopy(u, index(plane, 0, 0), u, index(plane, 0, periodic ? rows : -1), columns);
        }
        if (margin > 0 && toRow == rows) {
            System.arraycopy(u, index(plane, 0, rows - 1), u, index(plane, 0, periodic ? -1 : rows), columns);
        }
    }

    /** In a fixed order, with four running sums so that additions overlap. */
    double mean(double[] u, int plane) {
        double total = 0;
        for (int row = 0; row < rows; row++) {
            int i = index(plane, 0, row);
            int end = i + columns;
            double a = 0;
            double b = 0;
            double c = 0;
            double d = 0;
            for (; i + 3 < end; i += 4) {
                a += u[i];
                b += u[i + 1];
                c += u[i + 2];
                d += u[i + 3];
            }
            for (; i < end; i++) {
                a += u[i];
            }
            total += (a + b) + (c + d);
        }
        return total / (columns * rows);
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

    /** NaN if any value is. */
    double least(double[] u, int plane) {
        double least = Double.POSITIVE_INFINITY;
        for (int row = 0; row < rows; row++) {
            for (int i = index(plane, 0, row), end = i + columns; i < end; i++) {
                if (!(u[i] >= least)) {
                    least = Math.min(least, u[i]);
                }
            }
        }
        return least;
    }

    void change(double[] u, int plane, DoubleUnaryOperator change) {
        for (int row = 0; row < rows; row++) {
            for (int i = index(plane, 0, row), end = i + columns; i < end; i++) {
                u[i] = change.applyAsDouble(u[i]);
            }
        }
    }
}
