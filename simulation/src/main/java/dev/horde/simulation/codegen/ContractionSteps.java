package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Contraction;
import dev.horde.simulation.expression.Dimension;
import dev.horde.simulation.expression.Expr;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Chooses how a {@link Contraction} is computed: as totals, as a dense matrix product or as a sparse one. The choice and
 * the order of each sum depend only on the model, so the bits do not depend on the width of the vectors.
 */
final class ContractionSteps {
    /** A constant matrix with a smaller share of elements other than 0 is multiplied as a sparse one. */
    private static final double MIN_DENSITY = 0.15;

    private ContractionSteps() {}

    static ArrayStep of(Expr node, ArrayStorage storage) {
        Contraction contraction = node.contraction();
        Expr left = node.arg(0);
        ArrayPlace right = storage.of(node.arg(1));
        ArrayPlace result = storage.of(node);
        int count = contraction.result().length();
        if (isTotals(contraction)) {
            return Totals.step(storage.of(left), right, contraction.right().length() / count, result, count, storage);
        }
        if (isTotals(contraction.swapped())) {
            return Totals.step(right, storage.of(left), contraction.left().length() / count, result, count, storage);
        }
        boolean isConstant = left.usesNoVariables();
        if (!isConstant || isDense(contraction, left.values())) {
            Optional<DenseProduct> one = DenseProduct.of(contraction);
            Optional<DenseProduct> other = DenseProduct.of(contraction.swapped());
            if (one.isPresent() || other.isPresent()) {
                return one.isPresent()
                        ? one.get().step(storage.of(left), right, result, storage.tiles)
                        : other.get().step(right, storage.of(left), result, storage.tiles);
            }
        }
        SparseProduct product = new SparseProduct(contraction.terms(isConstant ? left.values() : null));
        int[] positions = product.leftPositions();
        if (isConstant) {
            double[] values = left.values();
            return product.step(
                    storage.constant(
                            IntStream.of(positions).mapToDouble(i -> values[i]).toArray()),
                    right,
                    result);
        }
        ArrayPlace coefficients = storage.scratch(positions.length);
        ArrayStep gather = GatherStep.of(storage.of(left), positions, coefficients);
        ArrayStep multiply = product.step(coefficients, right, result);
        return workspace -> {
            gather.run(workspace);
            multiply.run(workspace);
        };
    }

    /** Whether each element of the result is a scalar times the sum of consecutive elements. */
    private static boolean isTotals(Contraction contraction) {
        List<Dimension> kept = contraction.result().dimensions();
        return contraction.left().isScalar()
                && contraction.right().equals(contraction.product())
                && (kept.isEmpty()
                        || (!contraction.product().isSparse()
                                && contraction
                                        .product()
                                        .dimensions()
                                        .subList(0, kept.size())
                                        .equals(kept)));
    }

    /** A group that no element reads is left out too, since 0 times an undefined value must count as 0. */
    private static boolean isDense(Contraction contraction, double[] matrix) {
        Dimension summed = contraction.summed().get(0);
        if (!contraction.left().has(summed) || contraction.left().isSparse()) {
            return !contraction.left().isSparse();
        }
        int stride = contraction.left().stride(summed);
        BitSet read = new BitSet();
        int count = 0;
        for (int i = 0; i < matrix.length; i++) {
            if (matrix[i] != 0) {
                read.set(i / stride % summed.size());
                count++;
            }
        }
        return count >= MIN_DENSITY * matrix.length && read.cardinality() == summed.size();
    }
}
