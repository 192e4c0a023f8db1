package dev.horde.simulation.engine.ode;

import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.expression.Differentiator;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.graph.ElementGraph;
import dev.horde.simulation.graph.GraphValues;
import dev.horde.simulation.graph.SparseJacobian;
import dev.horde.simulation.math.Gmres;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.math.SparseLu;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An {@link IterationMatrix} for a large model. It is solved by a sparse LU factorisation or, where the factors would be
 * too dense, by GMRES with an incomplete one. There is no pivoting: a poor pivot makes the error estimate large, and the
 * shorter step that follows has a more dominant diagonal.
 */
final class SparseIterationMatrix implements IterationMatrix {
    /** The root mean square error of an iterative solution, as a fraction of the tolerances. */
    private static final double ACCURACY = 1e-3;
    /** Below this fraction of the right-hand side, the residual is round-off. */
    private static final double MIN_RELATIVE_RESIDUAL = 1e-13;

    /** The graph, the Jacobian and the pattern of the factors, which all threads share. */
    static final class Structure {
        private static final double MAX_OPERATIONS_PER_EQUATION = 5000;
        private static final double MAX_EXTRA_OPERATIONS = 1e7;
        /** The iterations of GMRES that are assumed in estimating the cost of a step. */
        private static final int TYPICAL_ITERATIONS = 10;
        /** An explicit step does about this many operations in the time of one here, because it uses vectors. */
        private static final int VECTOR_GAIN = 4;

        private final StateLayout stateLayout;
        private final ElementGraph graph;
        private final SparseJacobian jacobian;
        private final int[] timePartials;
        private final SparseLu lu;
        /** For each entry of the Jacobian, row by row, its place among those of the factors. */
        private final int[] places;

        private final int[] diagonal;
        private final double relativeCost;

        Structure(OdeRegisters odeRegisters) {
            stateLayout = odeRegisters.stateLayout();
            List<Expr> derivatives = odeRegisters.derivatives();
            List<Domain> domains =
                    stateLayout.state().stream().map(Expr::domain).toList();
            Differentiator byTime = Differentiator.withRespectTo(VariableKind.TIME, 0);
            graph = new ElementGraph(
                    domains,
                    Stream.concat(derivatives.stream(), derivatives.stream().map(byTime::of))
                            .toList(),
                    Stream.concat(domains.stream(), domains.stream()).toList());
            jacobian = new SparseJacobian(graph, graph.vertices(0, domains.size()));
            timePartials = graph.vertices(domains.size(), 2 * domains.size());
            int[][] pattern = IntStream.range(0, jacobian.rows())
                    .mapToObj(jacobian::columns)
                    .toArray(int[][]::new);
            lu = new SparseLu(pattern, MAX_OPERATIONS_PER_EQUATION * pattern.length + MAX_EXTRA_OPERATIONS);
            places = IntStream.range(0, pattern.length)
                    .flatMap(row -> IntStream.of(pattern[row]).map(column -> lu.indexOf(row, column)))
                    .toArray();
            diagonal = IntStream.range(0, pattern.length)
                    .map(row -> lu.indexOf(row, row))
                    .toArray();
            double solves = (Rodas4Stepper.TIMES.length + 1.0) * (lu.isComplete() ? 1 : 3 * TYPICAL_ITERATIONS);
            relativeCost = 2
                    + VECTOR_GAIN
                            * (lu.operations() + solves * lu.entryCount() + 4.0 * graph.cost())
                            / (Rodas4Stepper.TIMES.length * (double) graph.cost());
        }
    }

    private final Structure structure;
    private final GraphValues values;
    private final int size;
    private final double[] entries;
    private final double[] factors;
    /** A vector with the auxiliary variables after the state. */
    private final double[] extended;

    private final double[] workspace;
    private final Gmres gmres = new Gmres();
    private double shift;

    SparseIterationMatrix(Structure structure) {
        this.structure = structure;
        values = new GraphValues(structure.graph, structure.stateLayout::offsetOfVariable);
        size = structure.timePartials.length;
        entries = structure.jacobian.newEntries();
        factors = new double[structure.lu.entryCount()];
        extended = new double[structure.jacobian.rows()];
        workspace = new double[extended.length];
    }

    @Override
    public void loadConstants(double[] memberRegisters, int lane) {
        values.loadInputs(memberRegisters, lane);
    }

    @Override
    public void linearise(double t, double[] y, double[] byTime) {
        values.setTime(t);
        for (int i = 0; i < size; i++) {
            values.setState(i, y[i]);
        }
        structure.jacobian.evaluate(values, entries);
        for (int i = 0; i < size; i++) {
            double partial = values.get(structure.timePartials[i]);
            byTime[i] = Double.isFinite(partial) ? partial : 0;
        }
    }

    @Override
    public double quadraticForm(double[] x) {
        System.arraycopy(x, 0, extended, 0, size);
        double[] product = multiplyByJacobian();
        return KahanSum.of(IntStream.range(0, size).mapToDouble(i -> x[i] * product[i]));
    }

    /** Multiplies the state in {@code extended}. The result is in the workspace. */
    private double[] multiplyByJacobian() {
        for (int row = size; row < extended.length; row++) {
            extended[row] = rowTimesExtended(row);
        }
        for (int row = 0; row < size; row++) {
            workspace[row] = rowTimesExtended(row);
        }
        return workspace;
    }

    private double rowTimesExtended(int row) {
        int[] columns = structure.jacobian.columns(row);
        int first = structure.jacobian.firstEntry(row);
        double sum = 0;
        for (int k = 0; k != columns.length; k++) {
            sum += entries[first + k] * extended[columns[k]];
        }
        return sum;
    }

    @Override
    public void factor(double newShift) {
        shift = newShift;
        Arrays.fill(factors, 0);
        for (int row = 0, next = 0; row < extended.length; row++) {
            int first = structure.jacobian.firstEntry(row);
            for (int k = 0; k != structure.jacobian.columns(row).length; k++) {
                factors[structure.places[next++]] = -entries[first + k];
            }
            factors[structure.diagonal[row]] += row < size ? shift : 1;
        }
        structure.lu.factor(factors);
    }

    @Override
    public void solve(double[] x, double[] tolerances) {
        applyFactors(x);
        if (structure.lu.isComplete()) {
            return;
        }
        // The unknowns are in units of their tolerances, so that the preconditioned residual measures the error.
        Arrays.setAll(x, i -> x[i] / tolerances[i]);
        double norm = Math.sqrt(KahanSum.of(DoubleStream.of(x).map(value -> value * value)));
        boolean converged = gmres.solve(
                (from, into) -> {
                    for (int i = 0; i < size; i++) {
                        extended[i] = from[i] * tolerances[i];
                    }
                    double[] product = multiplyByJacobian();
                    for (int i = 0; i < size; i++) {
                        into[i] = shift * extended[i] - product[i];
                    }
                    applyFactors(into);
                    for (int i = 0; i < size; i++) {
                        into[i] /= tolerances[i];
                    }
                },
                x,
                Math.max(ACCURACY * Math.sqrt(size), MIN_RELATIVE_RESIDUAL * norm));
        Arrays.setAll(x, i -> converged ? x[i] * tolerances[i] : Double.NaN);
    }

    private void applyFactors(double[] x) {
        System.arraycopy(x, 0, extended, 0, size);
        Arrays.fill(extended, size, extended.length, 0);
        structure.lu.solve(factors, extended, workspace);
        System.arraycopy(extended, 0, x, 0, size);
    }

    @Override
    public double relativeCost() {
        return structure.relativeCost;
    }
}
