package dev.horde.simulation.graph;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.expression.Contraction;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Flattening;
import dev.horde.simulation.expression.VariableKind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Builds the arrays of an {@link ElementGraph}. It cuts flat expressions into formulas where their parts are shared. */
final class ElementGraphBuilder {
    /** A part with more operations than this is a formula of its own, so that each is quick to compute again. */
    private static final int MAX_FORMULA_SIZE = 14;
    /** A shared part with no more operations than this is repeated in each formula that uses it. */
    private static final int MAX_REPEATED_SIZE = 2;

    final int stateSize;
    final IntStream.Builder kinds = IntStream.builder();
    final IntStream.Builder starts = IntStream.builder().add(0);
    final IntStream.Builder operands = IntStream.builder();
    final DoubleStream.Builder initialValues = DoubleStream.builder();
    final List<ElementGraph.Input> inputs = new ArrayList<>();
    final List<Expr> formulas = new ArrayList<>();
    final BitSet usesState = new BitSet();
    final int[] firstOfRoots;

    private final int[] firstOfStates;
    private final int zero;
    private final Map<Expr, int[]> vertices = new HashMap<>();
    private final Map<String, Integer> kindsByStructure = new HashMap<>();
    private int vertexCount;
    private int operandCount;

    ElementGraphBuilder(List<Domain> state, List<Expr> roots, List<Domain> domains) {
        firstOfStates = state.stream()
                .mapToInt(domain -> leaves(new double[domain.length()])[0])
                .toArray();
        stateSize = vertexCount;
        usesState.set(0, stateSize);
        // Time comes next, and then the 0 that a gather reads beyond an end.
        zero = leaves(new double[2])[1];
        Flattening flattening = Flattening.forElements();
        List<Expr> flat = IntStream.range(0, roots.size())
                .mapToObj(i -> flattening.apply(roots.get(i), domains.get(i)))
                .toList();
        List<Expr> nodes = ExprTraversal.nodes(flat);
        Set<Expr> cuts = cuts(nodes, flat);
        for (Expr node : nodes) {
            if (!node.op().isElementwise() || cuts.contains(node)) {
                vertices.put(node, add(node));
            }
        }
        firstOfRoots = IntStream.range(0, flat.size())
                .map(i -> formula(flat.get(i), domains.get(i).length())[0])
                .toArray();
    }

    /** Returns the operations that get vertices of their own. */
    private static Set<Expr> cuts(List<Expr> nodes, List<Expr> roots) {
        Set<Expr> cuts = new HashSet<>();
        Map<Expr, Integer> uses = new HashMap<>();
        roots.forEach(root -> uses.merge(root, 1, Integer::sum));
        for (Expr node : nodes) {
            for (Expr arg : node.args()) {
                uses.merge(arg, 1, Integer::sum);
                if (!node.op().isElementwise() || !arg.domain().equals(node.domain())) {
                    cuts.add(arg);
                }
            }
        }
        Map<Expr, Integer> sizes = new HashMap<>();
        for (Expr node : nodes) {
            if (node.op().isElementwise()) {
                int size = 1
                        + node.args().stream()
                                .mapToInt(arg -> sizes.getOrDefault(arg, 0))
                                .sum();
                if (size > MAX_FORMULA_SIZE || (size > MAX_REPEATED_SIZE && uses.getOrDefault(node, 0) > 1)) {
                    cuts.add(node);
                }
                sizes.put(node, cuts.contains(node) ? 0 : size);
            }
        }
        // A root gets its vertices in any case.
        roots.stream().filter(root -> uses.getOrDefault(root, 0) == 1).forEach(cuts::remove);
        return cuts;
    }

    private int[] add(Expr node) {
        int length = node.domain().length();
        return switch (node.op()) {
            case CONSTANT, ARRAY -> leaves(node.values());
            case VARIABLE -> {
                if (node.is(VariableKind.STATE) || node.is(VariableKind.TIME)) {
                    int first = node.is(VariableKind.TIME) ? stateSize : firstOfStates[node.index()];
                    yield IntStream.range(first, first + length).toArray();
                }
                inputs.add(new ElementGraph.Input(node, vertexCount));
                yield leaves(new double[length]);
            }
            case GATHER -> {
                int[] source = verticesOf(node.arg(0));
                yield IntStream.of(node.gather().positions())
                        .map(i -> i < 0 ? zero : source[i])
                        .toArray();
            }
            case CONTRACT -> sums(node);
            default -> formula(node, length);
        };
    }

    private int[] verticesOf(Expr node) {
        return requireNonNull(vertices.get(node));
    }

    private int[] leaves(double[] values) {
        int[] added = new int[values.length];
        Arrays.setAll(added, i -> endVertex(ElementGraph.LEAF, values[i]));
        return added;
    }

    private int[] sums(Expr node) {
        Contraction.Terms terms = node.contraction()
                .terms(node.arg(0).usesNoVariables() ? node.arg(0).values() : null);
        int[] left = verticesOf(node.arg(0));
        int[] right = verticesOf(node.arg(1));
        int[] added = new int[node.domain().length()];
        for (int i = 0; i < added.length; i++) {
            for (int term = terms.starts()[i]; term < terms.starts()[i + 1]; term++) {
                addOperand(left[terms.left()[term]]);
                addOperand(right[terms.right()[term]]);
            }
            added[i] = endVertex(ElementGraph.SUM, 0);
        }
        return added;
    }

    /** The numbers in a scalar formula are operands, so that a model that is written out shares its formulas too. */
    private int[] formula(Expr root, int length) {
        List<int[]> sources = new ArrayList<>();
        Map<Expr, Expr> parts = new LinkedHashMap<>();
        ExprTraversal.postOrder(
                root,
                node -> {
                    if (!parts.containsKey(node) && vertices.containsKey(node)) {
                        boolean isLiteral = node.isConstant() && (length > 1 || node.is(0) || node.is(1) || node.is(2));
                        parts.put(node, isLiteral ? node : Expr.variable(VariableKind.REGISTER, sources.size()));
                        if (!isLiteral) {
                            sources.add(verticesOf(node));
                        }
                    }
                    return parts.containsKey(node);
                },
                node -> parts.put(
                        node, node.withArgs(node.args().stream().map(parts::get).toArray(Expr[]::new))));
        int kind = kindOf(requireNonNull(parts.get(root)));
        int[] added = new int[length];
        for (int i = 0; i < length; i++) {
            for (int[] source : sources) {
                addOperand(source[source.length == 1 ? 0 : i]);
            }
            added[i] = endVertex(kind, 0);
        }
        return added;
    }

    private int kindOf(Expr formula) {
        List<Expr> nodes = ExprTraversal.nodes(List.of(formula));
        StringBuilder structure = new StringBuilder();
        for (Expr node : nodes) {
            structure.append(node.op()).append(node.bits());
            node.args().forEach(arg -> structure.append(' ').append(nodes.indexOf(arg)));
        }
        return kindsByStructure.computeIfAbsent(structure.toString(), unused -> {
            formulas.add(formula);
            return formulas.size() - 1;
        });
    }

    private void addOperand(int vertex) {
        operands.add(vertex);
        operandCount = Math.incrementExact(operandCount);
        if (usesState.get(vertex)) {
            usesState.set(vertexCount);
        }
    }

    private int endVertex(int kind, double value) {
        kinds.add(kind);
        starts.add(operandCount);
        initialValues.add(value);
        return vertexCount++;
    }
}
