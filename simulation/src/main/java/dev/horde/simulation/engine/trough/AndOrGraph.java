package dev.horde.simulation.engine.trough;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * An AND-OR graph that says which gains of a model stop when some compartments are empty. A vertex is a compartment or
 * a part of a rate, and is either present or absent. A product is present if all its factors are, and a sum if any of
 * its terms is. Only the {@linkplain VanishingRates parts that can vanish} count.
 *
 * <p>A compartment becomes present once all its gains are. Those that stay absent are therefore self-sustaining: each
 * has a gain that needs one of the others, or itself.
 */
final class AndOrGraph {
    private final int compartments;
    private final Map<Expr, Integer> vertices = new HashMap<>();
    private final List<List<Integer>> consumers = new ArrayList<>();
    private final int[] inputsNeeded;

    /**
     * Each gain is a compartment with a rate that can vanish. If {@code sumsNeedAll}, a sum stays absent while any of its
     * terms is, so that every cycle of dependence is self-sustaining.
     */
    AndOrGraph(int compartments, List<Map.Entry<Integer, Expr>> gains, VanishingRates rates, boolean sumsNeedAll) {
        this.compartments = compartments;
        List<Expr> nodes = ExprTraversal.nodes(
                        gains.stream().map(Map.Entry::getValue).toList())
                .stream()
                .filter(node -> node.uses(VariableKind.STATE) && node.op() != Op.VARIABLE)
                .toList();
        nodes.forEach(node -> vertices.put(node, compartments + vertices.size()));
        inputsNeeded = new int[compartments + nodes.size()];
        IntStream.range(0, inputsNeeded.length).forEach(vertex -> consumers.add(new ArrayList<>(1)));
        for (Expr node : nodes) {
            List<Expr> inputs = rates.inputs(node);
            inputs.forEach(input -> consumers.get(vertex(input)).add(vertex(node)));
            inputsNeeded[vertex(node)] =
                    sumsNeedAll || VanishingRates.isProduct(node) ? inputs.size() : Math.min(1, inputs.size());
        }
        for (Map.Entry<Integer, Expr> gain : gains) {
            consumers.get(vertex(gain.getValue())).add(gain.getKey());
            inputsNeeded[gain.getKey()]++;
        }
    }

    private int vertex(Expr node) {
        return node.op() == Op.VARIABLE ? node.index() : requireNonNull(vertices.get(node));
    }

    /** Returns the state in which these compartments are present, with all that follows from them. */
    Presence withPresent(BitSet present) {
        return presence(inputsNeeded, present);
    }

    /** Returns the state in which these compartments are present, and no others. */
    Presence withOnly(BitSet present) {
        int[] needed = inputsNeeded.clone();
        IntStream.range(0, compartments).forEach(i -> needed[i]++);
        return presence(needed, present);
    }

    private Presence presence(int[] needed, BitSet present) {
        Presence presence = new Presence(needed.clone());
        for (int vertex = 0; vertex < needed.length; vertex++) {
            if (needed[vertex] == 0) {
                presence.propagate(vertex, new BitSet());
            }
        }
        presence.add(present);
        return presence;
    }

    /** Which vertices are present. */
    final class Presence {
        /** How many more of its inputs each vertex needs. It is present at 0 or below. */
        private final int[] missing;

        private final BitSet absent = new BitSet();

        /** The vertices whose counts were lowered, once for each time, so that this can be undone. */
        private final Deque<Integer> lowered = new ArrayDeque<>();

        private Presence(int[] missing) {
            this.missing = missing;
            IntStream.range(0, compartments).filter(i -> missing[i] > 0).forEach(absent::set);
        }

        boolean isAbsent(Expr node) {
            return missing[vertex(node)] > 0;
        }

        boolean hasAbsentCompartments() {
            return !absent.isEmpty();
        }

        BitSet absentCompartments() {
            return (BitSet) absent.clone();
        }

        void add(BitSet present) {
            present.stream().forEach(compartment -> add(compartment, new BitSet()));
            lowered.clear();
        }

        /** Returns a copy whose absent compartments are a minimal self-sustaining subset of these. */
        Presence minimal() {
            Presence subset = new Presence(missing.clone());
            BitSet essential = new BitSet();
            for (int i = subset.absent.nextSetBit(0); i >= 0; i = subset.absent.nextSetBit(i + 1)) {
                subset.lowered.clear();
                if (!subset.add(i, essential) || subset.absent.isEmpty()) {
                    subset.undo();
                    essential.set(i);
                }
            }
            return subset;
        }

        /** Makes a compartment present. Stops, and returns false, if one of {@code essential} becomes present too. */
        private boolean add(int compartment, BitSet essential) {
            if (missing[compartment] <= 0) {
                return true;
            }
            while (missing[compartment] > 0) {
                lower(compartment);
            }
            return propagate(compartment, essential);
        }

        private boolean propagate(int from, BitSet essential) {
            Deque<Integer> pending = new ArrayDeque<>(List.of(from));
            while (!pending.isEmpty()) {
                for (int consumer : consumers.get(pending.remove())) {
                    if (lower(consumer)) {
                        if (essential.get(consumer)) {
                            return false;
                        }
                        pending.add(consumer);
                    }
                }
            }
            return true;
        }

        /** Returns whether the vertex has just become present. */
        private boolean lower(int vertex) {
            lowered.push(vertex);
            if (--missing[vertex] != 0) {
                return false;
            }
            absent.clear(vertex);
            return true;
        }

        private void undo() {
            for (int vertex : lowered) {
                if (++missing[vertex] > 0 && vertex < compartments) {
                    absent.set(vertex);
                }
            }
        }
    }
}
