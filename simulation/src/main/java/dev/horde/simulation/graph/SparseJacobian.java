package dev.horde.simulation.graph;

import dev.horde.simulation.codegen.ElementFormula;
import dev.horde.simulation.expression.Differentiator;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The Jacobian of some roots of an {@link ElementGraph} with respect to the state, in compressed rows, by forward
 * accumulation. Immutable.
 *
 * <p>A total that many rates read would make the matrix dense. Such a vertex is therefore an auxiliary variable, with a
 * column and a row of its own after those of the state and the roots. Its row has only earlier columns.
 */
public final class SparseJacobian {
    private final ElementGraph graph;
    /** The derivative of each formula with respect to each of its operands. */
    private final ElementFormula[][] partials;
    /** The vertices that depend on the state and that the roots need, in order. */
    private final int[] active;
    /** The column of each vertex that is a variable, and otherwise -1. */
    private final int[] columnOf;
    /** The columns of each vertex's gradient. */
    private final int[][] gradients;

    private final int[] gradientStarts;
    private final int[] rowVertices;

    public SparseJacobian(ElementGraph graph, int[] roots) {
        this.graph = graph;
        partials = graph.formulas.stream().map(SparseJacobian::differentiate).toArray(ElementFormula[][]::new);
        Dependents dependents = new Dependents(graph, roots);
        active =
                IntStream.of(dependents.maintained).filter(graph.usesState::get).toArray();
        columnOf = new int[graph.size()];
        Arrays.setAll(columnOf, vertex -> vertex < graph.stateSize ? vertex : -1);
        gradients = new int[graph.size()][0];
        gradientStarts = new int[graph.size() + 1];
        IntStream.Builder rows = IntStream.builder();
        IntStream.of(roots).forEach(rows::add);
        int columns = graph.stateSize;
        int[] seen = new int[graph.size()];
        int[] found = new int[graph.size()];
        for (int vertex : active) {
            int count = 0;
            for (int i = graph.starts[vertex]; i < graph.starts[vertex + 1]; i++) {
                int operand = graph.operands[i];
                for (int column : columnOf[operand] < 0 ? gradients[operand] : new int[] {columnOf[operand]}) {
                    if (seen[column] != vertex) {
                        seen[column] = vertex;
                        found[count++] = column;
                    }
                }
            }
            gradients[vertex] = Arrays.copyOf(found, count);
            long readers = (long) dependents.starts[vertex + 1] - dependents.starts[vertex];
            if (count * readers > 4 * (count + readers)) {
                columnOf[vertex] = columns++;
                rows.add(vertex);
            }
        }
        for (int vertex = 0; vertex < graph.size(); vertex++) {
            gradientStarts[vertex + 1] = Math.addExact(gradientStarts[vertex], gradients[vertex].length);
        }
        rowVertices = rows.build().toArray();
    }

    private static ElementFormula[] differentiate(Expr formula) {
        return IntStream.range(
                        0,
                        ExprTraversal.variables(VariableKind.REGISTER, List.of(formula))
                                .length())
                .mapToObj(k -> ElementFormula.compile(
                        Differentiator.withRespectTo(VariableKind.REGISTER, k).of(formula)))
                .toArray(ElementFormula[]::new);
    }

    /** The number of rows, with those of the auxiliary variables. */
    public int rows() {
        return rowVertices.length;
    }

    /** The columns of a row's entries, in no particular order. They must not be changed. */
    public int[] columns(int row) {
        return gradients[rowVertices[row]];
    }

    /** The index of a row's first entry in what {@link #evaluate} writes. */
    public int firstEntry(int row) {
        return gradientStarts[rowVertices[row]];
    }

    public double[] newEntries() {
        return new double[gradientStarts[graph.size()]];
    }

    /** Computes the entries. A derivative that is not finite, such as that of a square root at 0, counts as 0. */
    public void evaluate(GraphValues at, double[] entries) {
        double[] sums = new double[rows()];
        for (int vertex : active) {
            at.get(vertex);
            int first = graph.starts[vertex];
            int kind = graph.kinds[vertex];
            for (int i = first; i < graph.starts[vertex + 1]; i++) {
                int operand = graph.operands[i];
                if (!graph.usesState.get(operand) || (kind >= 0 && i - first >= partials[kind].length)) {
                    continue;
                }
                double partial = kind >= 0
                        ? partials[kind][i - first].evaluate(at.values, graph.operands, first)
                        : at.values[graph.operands[first + ((i - first) ^ 1)]];
                if (Double.isFinite(partial) && columnOf[operand] >= 0) {
                    sums[columnOf[operand]] += partial;
                } else if (Double.isFinite(partial)) {
                    for (int k = 0; k < gradients[operand].length; k++) {
                        sums[gradients[operand][k]] += partial * entries[gradientStarts[operand] + k];
                    }
                }
            }
            for (int k = 0; k < gradients[vertex].length; k++) {
                entries[gradientStarts[vertex] + k] = sums[gradients[vertex][k]];
                sums[gradients[vertex][k]] = 0;
            }
        }
    }
}
