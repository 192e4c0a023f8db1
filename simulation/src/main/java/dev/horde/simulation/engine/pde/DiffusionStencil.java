package dev.horde.simulation.engine.pde;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.engine.runtime.UniformBindings;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.space.Mesh;

/** How one compartment diffuses, as the sum of what passes the faces of a cell. */
record DiffusionStencil(
        int compartment, Span span, int coefficients, Expr eastward, Expr northward, int eastFaces, int northFaces) {
    private static final int EVEN = -1;

    /** {@code coefficient} is of place and parameters. If it is the same everywhere, no plane of faces is needed. */
    static DiffusionStencil of(
            int compartment, Expr coefficient, Span span, CoefficientFields atlas, UniformBindings uniforms) {
        boolean varies = coefficient.uses(VariableKind.PLACE);
        return new DiffusionStencil(
                compartment,
                span,
                atlas.plane(coefficient),
                uniforms.another(),
                uniforms.another(),
                varies ? atlas.blankPlane() : EVEN,
                varies ? atlas.blankPlane() : EVEN);
    }

    /** Diffusion added to a reaction. A constant field gives exactly the reaction. */
    Expr addTo(Expr reaction, GridLayout planes, Mesh mesh, int bank) {
        Expr u = planes.at(bank, compartment);
        Expr east = planes.at(bank, compartment, 1, 0);
        Expr west = planes.at(bank, compartment, -1, 0);
        boolean flat = planes.rows == 1;
        Expr north = flat ? u : planes.at(bank, compartment, 0, 1);
        Expr south = flat ? u : planes.at(bank, compartment, 0, -1);
        if (eastFaces != EVEN) {
            Expr along = east.minus(u)
                    .timesPlus(
                            planes.at(CoefficientFields.BANK, eastFaces),
                            west.minus(u).timesPlus(planes.at(CoefficientFields.BANK, eastFaces, -1, 0), reaction));
            return flat
                    ? along
                    : north.minus(u)
                            .timesPlus(
                                    planes.at(CoefficientFields.BANK, northFaces),
                                    south.minus(u)
                                            .timesPlus(planes.at(CoefficientFields.BANK, northFaces, 0, -1), along));
        }
        if (!flat && mesh.width() / mesh.columns() == mesh.height() / mesh.rows()) {
            return u.timesPlus(Expr.of(-4), east.plus(west).plus(north.plus(south)))
                    .timesPlus(eastward, reaction);
        }
        Expr along = u.timesPlus(Expr.of(-2), east.plus(west)).timesPlus(eastward, reaction);
        return flat ? along : u.timesPlus(Expr.of(-2), north.plus(south)).timesPlus(northward, along);
    }

    /** The rate at which a cell empties into its neighbours, or a bound on it. Twice this bounds the operator's eigenvalues. */
    Expr outflow(GridLayout planes) {
        if (eastFaces == EVEN) {
            return eastward.plus(northward).times(2);
        }
        Expr along =
                planes.at(CoefficientFields.BANK, eastFaces).plus(planes.at(CoefficientFields.BANK, eastFaces, -1, 0));
        return planes.rows == 1
                ? along
                : along.plus(planes.at(CoefficientFields.BANK, northFaces))
                        .plus(planes.at(CoefficientFields.BANK, northFaces, 0, -1));
    }

    /** Works out the faces from the cells' coefficients. Their harmonic mean passes nothing next to a zero. */
    void settle(String name, GridLayout planes, Mesh mesh, boolean periodic, double[] atlas, double[] uniforms) {
        double least = planes.least(atlas, coefficients);
        if (!(least >= 0) || !Double.isFinite(planes.mean(atlas, coefficients))) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    span,
                    "the diffusion of " + name + " is " + (least < 0 ? "negative" : "not finite"),
                    "make it 0 or more everywhere");
        }
        double dx = mesh.width() / mesh.columns();
        double dy = mesh.height() / mesh.rows();
        double perX = planes.columns == 1 && planes.rows == 1 ? 0 : 1 / (dx * dx);
        double perY = planes.rows == 1 ? 0 : 1 / (dy * dy);
        uniforms[eastward.index()] = least * perX;
        uniforms[northward.index()] = least * perY;
        if (eastFaces == EVEN) {
            return;
        }
        planes.fillGhosts(atlas, coefficients, 0, planes.rows, periodic);
        for (int row = planes.rows == 1 ? 0 : -1; row < planes.rows; row++) {
            for (int column = -1; column < planes.columns; column++) {
                int cell = planes.index(coefficients, column, row);
                atlas[planes.index(eastFaces, column, row)] = harmonic(atlas[cell], atlas[cell + 1]) * perX;
                if (planes.rows > 1) {
                    atlas[planes.index(northFaces, column, row)] =
                            harmonic(atlas[cell], atlas[cell + planes.stride]) * perY;
                }
            }
        }
    }

    private static double harmonic(double a, double b) {
        return a == b ? a : 2 * (a * b) / (a + b);
    }
}
