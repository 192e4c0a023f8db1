package dev.horde.simulation.graph;

import dev.horde.simulation.expression.Expr;
import java.util.Arrays;
import java.util.function.ToIntFunction;

/** The value of each vertex of an {@link ElementGraph}, for one thread. Vertices are computed when they are asked for. */
public class GraphValues {
    final ElementGraph graph;
    final double[] values;

    /** The last version of the inputs for which each vertex was computed. It is the maximum for one that is always current. */
    final long[] versions;

    long version = 1;
    /** For each input, the offset of the register of its first element. */
    private final int[] inputOffsets;

    /** {@code offsets} returns the offset of the register of a variable other than the state and time. */
    public GraphValues(ElementGraph graph, ToIntFunction<Expr> offsets) {
        this.graph = graph;
        values = graph.initialValues.clone();
        versions = new long[values.length];
        Arrays.setAll(versions, vertex -> graph.kinds[vertex] == ElementGraph.LEAF ? Long.MAX_VALUE : 0);
        inputOffsets = graph.inputs.stream()
                .mapToInt(input -> offsets.applyAsInt(input.variable()))
                .toArray();
    }

    /** Copies the variables other than the state and time from a lane's registers. */
    public final void loadInputs(double[] registers, int lane) {
        for (int i = 0; i < inputOffsets.length; i++) {
            ElementGraph.Input input = graph.inputs.get(i);
            System.arraycopy(
                    registers,
                    inputOffsets[i] + lane,
                    values,
                    input.first(),
                    input.variable().domain().length());
        }
        version++;
    }

    public final double state(int element) {
        return values[element];
    }

    public final void setState(int element, double value) {
        values[element] = value;
        version++;
    }

    public final void setTime(double time) {
        values[graph.timeVertex()] = time;
        version++;
    }

    /** Returns a vertex's value, and first computes what it depends on as far as that is out of date. */
    public final double get(int vertex) {
        if (versions[vertex] < version) {
            for (int i = graph.starts[vertex], end = graph.starts[vertex + 1]; i != end; i++) {
                if (versions[graph.operands[i]] < version) {
                    get(graph.operands[i]);
                }
            }
            values[vertex] = graph.compute(vertex, values);
            versions[vertex] = version;
        }
        return values[vertex];
    }
}
