package dev.horde.simulation.model.space;

import java.util.function.DoubleBinaryOperator;
import org.apache.commons.math3.special.Erf;

/** A Gaussian whose tails beyond the area are moved onto its edges. */
public final class ClampedGaussian {
    private ClampedGaussian() {}

    /** Returns a function that gives the probability of the cell that holds a point. The sd must be above 0. */
    public static DoubleBinaryOperator cellProbabilities(InitialPlacement.EvaluatedSpot spot, Mesh mesh) {
        double[] columns = alongAxis(spot.x(), spot.sd(), mesh.width(), mesh.columns());
        double[] rows = alongAxis(spot.y(), spot.sd(), mesh.height(), mesh.rows());
        return (x, y) -> {
            int cell = mesh.cellAt(x, y);
            return columns[cell % columns.length] * rows[cell / columns.length];
        };
    }

    private static double[] alongAxis(double centre, double sd, double side, int cells) {
        double[] probabilities = new double[cells];
        double below = 0;
        for (int i = 0; i < cells; i++) {
            double upTo = i == cells - 1 ? 1 : Erf.erfc((centre - side * (i + 1) / cells) / (sd * Math.sqrt(2))) / 2;
            probabilities[i] = Math.max(0, upTo - below);
            below = upTo;
        }
        return probabilities;
    }
}
