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
        if (isTotals(contraction)) {
            return totals(
                    storage.of(left),
                    right,
                    contraction.right().length() / contraction.result().length(),
                    result,
                    contraction.result().length());
        }
        boolean isConstant = left.usesNoVariables();
        if (!isConstant || isDense(contraction, left.values())) {
            Optional<DenseProduct> one = DenseProduct.of(contraction);
            Optional<DenseProduct> other = DenseProduct.of(contraction.swapped());
            if (one.isPresent() || other.isPresent()) {
                return one.isPresent()
                        ? one.get().step(storage.of(left), right, result)
                        : other.get().step(right, storage.of(left), result);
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

    private static ArrayStep totals(ArrayPlace factor, ArrayPlace terms, int length, ArrayPlace result, int count) {
        return workspace -> {
            double[][] arrays = workspace.arrays;
            for (int i = 0; i < count; i++) {
                arrays[result.array()][result.offset() + i] = arrays[factor.array()][factor.offset()]
                        * sum(arrays[terms.array()], terms.offset() + i * length, length);
            }
        };
    }

    /** Adds consecutive elements in four partial sums, which do not have to wait for each other. */
    private static double sum(double[] terms, int first, int count) {
        double a = 0;
        double b = 0;
        double c = 0;
        double d = 0;
        int i = first;
        for (int end = first + (count & -4); i < end; i += 4) {
            a += terms[i];
            b += terms[i + 1];
            c += terms[i + 2];
            d += terms[i + 3];
        }
        for (; i < first + count; i++) {
            a += terms[i];
        }
        return (a + b) + (c + d);
    }
}
