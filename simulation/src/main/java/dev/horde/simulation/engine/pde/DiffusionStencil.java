package dev.horde.simulation.engine.pde;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.engine.runtime.UniformBindings;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.space.Mesh;

/** The finite volume stencil for the diffusion of one compartment: the sum of the fluxes through a cell's faces. */
record DiffusionStencil(
        int compartment, Span span, int coefficients, Expr eastward, Expr northward, int eastFaces, int northFaces) {
    private static final int EVEN = -1;

    /**
     * Creates a stencil. {@code coefficient} is an expression of position and parameters. If it is the same everywhere,
     * no planes of face coefficients are needed.
     */
    static DiffusionStencil of(
            int compartment,
            Expr coefficient,
            Span span,
            CoefficientFields coefficientFields,
            UniformBindings uniforms) {
        boolean varies = coefficient.uses(VariableKind.PLACE);
        return new DiffusionStencil(
                compartment,
                span,
                coefficientFields.plane(coefficient),
                uniforms.another(),
                uniforms.another(),
                varies ? coefficientFields.blankPlane() : EVEN,
                varies ? coefficientFields.blankPlane() : EVEN);
    }

    /**
     * Returns the reaction term plus the diffusion term. For a constant field, the result is exactly the reaction term.
     */
    Expr addTo(Expr reaction, GridLayout gridLayout, Mesh mesh, int bank) {
        Expr u = gridLayout.at(bank, compartment);
        Expr east = gridLayout.at(bank, compartment, 1, 0);
        Expr west = gridLayout.at(bank, compartment, -1, 0);
        boolean flat = gridLayout.rows == 1;
        Expr north = flat ? u : gridLayout.at(bank, compartment, 0, 1);
        Expr south = flat ? u : gridLayout.at(bank, compartment, 0, -1);
        if (eastFaces != EVEN) {
            Expr along = east.minus(u)
                    .timesPlus(
                            gridLayout.at(CoefficientFields.BANK, eastFaces),
                            west.minus(u).timesPlus(gridLayout.at(CoefficientFields.BANK, eastFaces, -1, 0), reaction));
            return flat
                    ? along
                    : north.minus(u)
                            .timesPlus(
                                    gridLayout.at(CoefficientFields.BANK, northFaces),
                                    south.minus(u)
                                            .timesPlus(
                                                    gridLayout.at(CoefficientFields.BANK, northFaces, 0, -1), along));
        }
        if (!flat && mesh.width() / mesh.columns() == mesh.height() / mesh.rows()) {
            return u.timesPlus(Expr.of(-4), east.plus(west).plus(north.plus(south)))
                    .timesPlus(eastward, reaction);
        }
        Expr along = u.timesPlus(Expr.of(-2), east.plus(west)).timesPlus(eastward, reaction);
        return flat ? along : u.timesPlus(Expr.of(-2), north.plus(south)).timesPlus(northward, along);
    }

    /**
     * Returns the rate at which a cell empties into its neighbours, or a bound on that rate. Twice this value bounds
     * the eigenvalues of the diffusion operator.
     */
    Expr outflow(GridLayout gridLayout) {
        if (eastFaces == EVEN) {
            return eastward.plus(northward).times(2);
        }
        Expr along = gridLayout
                .at(CoefficientFields.BANK, eastFaces)
                .plus(gridLayout.at(CoefficientFields.BANK, eastFaces, -1, 0));
        return gridLayout.rows == 1
                ? along
                : along.plus(gridLayout.at(CoefficientFields.BANK, northFaces))
                        .plus(gridLayout.at(CoefficientFields.BANK, northFaces, 0, -1));
    }

    /**
     * Computes each face's coefficient as the harmonic mean of the coefficients of its two cells. There is therefore no
     * flux into or out of a cell whose coefficient is zero.
     */
    void settle(String name, GridLayout gridLayout, Mesh mesh, boolean periodic, double[] atlas, double[] uniforms) {
        double least = gridLayout.least(atlas, coefficients);
        if (!(least >= 0) || !Double.isFinite(gridLayout.mean(atlas, coefficients))) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    span,
                    "the diffusion of " + name + " is " + (least < 0 ? "negative" : "not finite"),
                    "make it 0 or more everywhere");
        }
        double dx = mesh.width() / mesh.columns();
        double dy = mesh.height() / mesh.rows();
        double perX = gridLayout.columns == 1 && gridLayout.rows == 1 ? 0 : 1 / (dx * dx);
        double perY = gridLayout.rows == 1 ? 0 : 1 / (dy * dy);
        uniforms[eastward.index()] = least * perX;
        uniforms[northward.index()] = least * perY;
        if (eastFaces == EVEN) {
            return;
        }
        gridLayout.fillGhosts(atlas, coefficients, 0, gridLayout.rows, periodic);
        for (int row = gridLayout.rows == 1 ? 0 : -1; row < gridLayout.rows; row++) {
            for (int column = -1; column < gridLayout.columns; column++) {
                int cell = gridLayout.index(coefficients, column, row);
                atlas[gridLayout.index(eastFaces, column, row)] = harmonic(atlas[cell], atlas[cell + 1]) * perX;
                if (gridLayout.rows > 1) {
                    atlas[gridLayout.index(northFaces, column, row)] =
                            harmonic(atlas[cell], atlas[cell + gridLayout.stride]) * perY;
                }
            }
        }
    }

    private static double harmonic(double a, double b) {
        return a == b ? a : 2 * (a * b) / (a + b);
    }
}
