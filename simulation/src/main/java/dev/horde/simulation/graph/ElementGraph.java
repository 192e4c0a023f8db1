package dev.horde.simulation.graph;

import dev.horde.simulation.codegen.ElementFormula;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A dependency graph with a vertex for each element of some expressions and of their parts. A vertex is an input, a
 * constant, a formula of earlier vertices, or a sum of products of them. The elements of the state come first, in their
 * order. The graph is a few arrays of numbers, and all elements of a family share one formula. Immutable.
 */
public final class ElementGraph {
    /** The kind of a vertex that has no operands. Any kind from 0 up is the number of a formula. */
    static final int LEAF = -1;
    /** The kind of a vertex whose operands are pairs of factors. */
    static final int SUM = -2;

    /** A variable other than the state and time, and its first vertex. */
    record Input(Expr variable, int first) {}

    final int stateSize;
    final int[] kinds;
    /** The operands of vertex i go from {@code starts[i]} to {@code starts[i + 1]}. */
    final int[] starts;

    final int[] operands;
    /** The values of the constants. */
    final double[] initialValues;

    final List<Input> inputs;
    /** Each formula, in which register k stands for operand k. */
    final List<Expr> formulas;

    final ElementFormula[] compiled;
    final BitSet usesState;
    /** The first vertex of each root. Each element of a root has a vertex of its own, and they are consecutive. */
    private final int[] firstOfRoots;

    private final int[] lengthsOfRoots;

    /**
     * Builds the graph of each root on its domain. {@code state} has the domain of each state variable, by its index.
     */
    public ElementGraph(List<Domain> state, List<Expr> roots, List<Domain> domains) {
        ElementGraphBuilder builder = new ElementGraphBuilder(state, roots, domains);
        stateSize = builder.stateSize;
        kinds = builder.kinds.build().toArray();
        starts = builder.starts.build().toArray();
        operands = builder.operands.build().toArray();
        initialValues = builder.initialValues.build().toArray();
        inputs = List.copyOf(builder.inputs);
        formulas = List.copyOf(builder.formulas);
        compiled = formulas.stream().map(ElementFormula::compile).toArray(ElementFormula[]::new);
        usesState = builder.usesState;
        firstOfRoots = builder.firstOfRoots;
        lengthsOfRoots = domains.stream().mapToInt(Domain::length).toArray();
    }

    int timeVertex() {
        return stateSize;
    }

    public int size() {
        return kinds.length;
    }

    /** The number of vertices and operands, which is a measure of the time that evaluating all of them takes. */
    public int cost() {
        return kinds.length + operands.length;
    }

    /** The vertices of all elements of the roots from {@code from} (inclusive) to {@code to} (exclusive). */
    public int[] vertices(int from, int to) {
        return IntStream.range(from, to)
                .flatMap(root -> IntStream.range(firstOfRoots[root], firstOfRoots[root] + lengthsOfRoots[root]))
                .toArray();
    }

    /** Computes a vertex from the values of its operands. */
    double compute(int vertex, double[] values) {
        int kind = kinds[vertex];
        if (kind >= 0) {
            return compiled[kind].evaluate(values, operands, starts[vertex]);
        }
        double sum = kind == LEAF ? values[vertex] : 0;
        for (int i = starts[vertex], end = starts[vertex + 1]; i != end; i += 2) {
            sum += values[operands[i]] * values[operands[i + 1]];
        }
        return sum;
    }
}
