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
        int compartment, Span span, int coefficientPlane, Expr rateX, Expr rateY, int eastFaces, int northFaces) {
    private static final int NO_PLANE = -1;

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
        boolean varies = coefficient.uses(VariableKind.SPATIAL);
        return new DiffusionStencil(
                compartment,
                span,
                coefficientFields.plane(coefficient),
                uniforms.newUniform(),
                uniforms.newUniform(),
                varies ? coefficientFields.allocatePlane() : NO_PLANE,
                varies ? coefficientFields.allocatePlane() : NO_PLANE);
    }

    /**
     * Returns the reaction term plus the diffusion term. For a constant field, the result is exactly the reaction term.
     */
    Expr addTo(Expr reaction, GridLayout gridLayout, Mesh mesh, int arrayArgument) {
        Expr u = gridLayout.at(arrayArgument, compartment);
        Expr east = gridLayout.at(arrayArgument, compartment, 1, 0);
        Expr west = gridLayout.at(arrayArgument, compartment, -1, 0);
        boolean oneDimensional = gridLayout.rows == 1;
        Expr north = oneDimensional ? u : gridLayout.at(arrayArgument, compartment, 0, 1);
        Expr south = oneDimensional ? u : gridLayout.at(arrayArgument, compartment, 0, -1);
        if (eastFaces != NO_PLANE) {
            Expr xTerms = east.minus(u)
                    .multiplyAdd(
                            gridLayout.at(CoefficientFields.ARRAY_ARGUMENT, eastFaces),
                            west.minus(u)
                                    .multiplyAdd(
                                            gridLayout.at(CoefficientFields.ARRAY_ARGUMENT, eastFaces, -1, 0),
                                            reaction));
            return oneDimensional
                    ? xTerms
                    : north.minus(u)
                            .multiplyAdd(
                                    gridLayout.at(CoefficientFields.ARRAY_ARGUMENT, northFaces),
                                    south.minus(u)
                                            .multiplyAdd(
                                                    gridLayout.at(CoefficientFields.ARRAY_ARGUMENT, northFaces, 0, -1),
                                                    xTerms));
        }
        if (!oneDimensional && mesh.width() / mesh.columns() == mesh.height() / mesh.rows()) {
            return u.multiplyAdd(Expr.of(-4), east.plus(west).plus(north.plus(south)))
                    .multiplyAdd(rateX, reaction);
        }
        Expr xTerms = u.multiplyAdd(Expr.of(-2), east.plus(west)).multiplyAdd(rateX, reaction);
        return oneDimensional
                ? xTerms
                : u.multiplyAdd(Expr.of(-2), north.plus(south)).multiplyAdd(rateY, xTerms);
    }

    /**
     * Returns the rate at which a cell empties into its neighbours, or a bound on that rate. Twice this value bounds
     * the eigenvalues of the diffusion operator.
     */
    Expr outflowRate(GridLayout gridLayout) {
        if (eastFaces == NO_PLANE) {
            return rateX.plus(rateY).times(2);
        }
        Expr xTerms = gridLayout
                .at(CoefficientFields.ARRAY_ARGUMENT, eastFaces)
                .plus(gridLayout.at(CoefficientFields.ARRAY_ARGUMENT, eastFaces, -1, 0));
        return gridLayout.rows == 1
                ? xTerms
                : xTerms.plus(gridLayout.at(CoefficientFields.ARRAY_ARGUMENT, northFaces))
                        .plus(gridLayout.at(CoefficientFields.ARRAY_ARGUMENT, northFaces, 0, -1));
    }

    /**
     * Computes each face's coefficient as the harmonic mean of the coefficients of its two cells. There is therefore no
     * flux into or out of a cell whose coefficient is zero.
     */
    void computeFaceCoefficients(
            String name,
            GridLayout gridLayout,
            PlaneReducer reducer,
            Mesh mesh,
            boolean periodic,
            double[] coefficientValues,
            double[] uniforms) {
        double minCoefficient = reducer.min(coefficientValues, coefficientPlane);
        if (!(minCoefficient >= 0) || !Double.isFinite(reducer.mean(coefficientValues, coefficientPlane))) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    span,
                    "the diffusion of " + name + " is " + (minCoefficient < 0 ? "negative" : "not finite"),
                    "make it 0 or more everywhere");
        }
        double dx = mesh.width() / mesh.columns();
        double dy = mesh.height() / mesh.rows();
        double inverseDxSquared = gridLayout.columns == 1 && gridLayout.rows == 1 ? 0 : 1 / (dx * dx);
        double inverseDySquared = gridLayout.rows == 1 ? 0 : 1 / (dy * dy);
        uniforms[rateX.index()] = minCoefficient * inverseDxSquared;
        uniforms[rateY.index()] = minCoefficient * inverseDySquared;
        if (eastFaces == NO_PLANE) {
            return;
        }
        gridLayout.fillGhosts(coefficientValues, coefficientPlane, 0, gridLayout.rows, periodic);
        for (int row = gridLayout.rows == 1 ? 0 : -1; row < gridLayout.rows; row++) {
            for (int column = -1; column < gridLayout.columns; column++) {
                int cell = gridLayout.index(coefficientPlane, column, row);
                coefficientValues[gridLayout.index(eastFaces, column, row)] =
                        harmonicMean(coefficientValues[cell], coefficientValues[cell + 1]) * inverseDxSquared;
                if (gridLayout.rows > 1) {
                    coefficientValues[gridLayout.index(northFaces, column, row)] =
                            harmonicMean(coefficientValues[cell], coefficientValues[cell + gridLayout.stride])
                                    * inverseDySquared;
                }
            }
        }
    }

    private static double harmonicMean(double a, double b) {
        return a == b ? a : 2 * (a * b) / (a + b);
    }
}
