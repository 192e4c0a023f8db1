package dev.horde.simulation.graph;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.expression.Contraction;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Flattening;
import dev.horde.simulation.expression.Op;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/**
 * Finds, for each element of an expression, the block of the model on which it depends. A block is a number from 0.
 * Terms with a constant factor of 0 do not count, so a diagonal contact matrix joins no blocks.
 */
public final class BlockDependence {
    /** The element depends on nothing that belongs to a block. */
    public static final int NONE = -1;

    /** The element depends on more than one block. */
    public static final int SEVERAL = -2;

    private final Function<Expr, int[]> ofVariable;
    private final Flattening flattening = Flattening.forElements();
    private final Map<Expr, int[]> known = new HashMap<>();

    /** {@code ofVariable} returns the block of each element of a variable in the order of storage, or one for all. */
    public BlockDependence(Function<Expr, int[]> ofVariable) {
        this.ofVariable = ofVariable;
    }

    public static int join(int one, int other) {
        return one == NONE || one == other ? other : other == NONE ? one : SEVERAL;
    }

    /** Returns the block of each element of an expression on a domain that has all its dimensions. */
    public int[] of(Expr root, Domain domain) {
        Expr flat = flattening.apply(root, domain);
        ExprTraversal.postOrder(flat, known::containsKey, node -> known.put(node, compute(node)));
        int[] blocks = new int[domain.length()];
        Arrays.setAll(blocks, i -> at(flat, i));
        return blocks;
    }

    private int at(Expr node, int element) {
        int[] blocks = requireNonNull(known.get(node));
        return blocks[blocks.length == 1 ? 0 : element];
    }

    private int[] compute(Expr node) {
        if (node.op().arity() == 0) {
            return node.op() == Op.VARIABLE ? ofVariable.apply(node) : new int[] {NONE};
        }
        int[] blocks = new int[node.domain().length()];
        Arrays.fill(blocks, NONE);
        if (node.op() == Op.GATHER) {
            int[] positions = node.gather().positions();
            Arrays.setAll(blocks, i -> positions[i] < 0 ? NONE : at(node.arg(0), positions[i]));
        } else if (node.op() == Op.CONTRACT) {
            Contraction.Terms terms = node.contraction()
                    .terms(node.arg(0).usesNoVariables() ? node.arg(0).values() : null);
            for (int i = 0; i < blocks.length; i++) {
                for (int term = terms.starts()[i]; term < terms.starts()[i + 1]; term++) {
                    blocks[i] = join(
                            blocks[i], join(at(node.arg(0), terms.left()[term]), at(node.arg(1), terms.right()[term])));
                }
            }
        } else {
            for (Expr argument : node.args()) {
                Arrays.setAll(blocks, i -> join(blocks[i], at(argument, i)));
            }
        }
        return blocks;
    }
}
