package dev.horde.simulation.codegen;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.simulation.SweepFixture;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;

/** Sums of whole numbers are exact in any order, so each product and total must equal its closed form. */
class ArrayKernelTest {
    private static SweepFixture evaluate(int rows, int columns, String outputs) {
        SweepFixture result = SweepFixture.of("""
                model:
                  strata: {row: %d, column: %d, unused: 3000}
                  compartments: {"A[row, column]": row + 1000 * column, "B[unused]": 0}
                  flows: {"none[unused]": "B[unused] -> @ B[unused]"}
                time: {end: 1, at: [1]}
                outputs: {%s}
                """.formatted(rows, columns, outputs));
        assertThat(result.sweep().experiment().model().keepsArrays()).isTrue();
        return result;
    }

    private static double sumUpTo(int n) {
        return n * (n + 1.0) / 2;
    }

    private static double sumOfSquaresUpTo(int n) {
        return sumUpTo(n) * (2 * n + 1) / 3;
    }

    @Property(tries = 8, seed = "1", shrinking = ShrinkingMode.OFF)
    void totalsOfAnyLengthAreExact(
            @ForAll @IntRange(min = 1, max = 5) int rows, @ForAll @IntRange(min = 100, max = 300) int columns) {
        SweepFixture result = evaluate(rows, columns, """
                all: A, "byRow[row]": "sum(c in column, 3 * A[row, c])"
                """);
        assertThat(result.mean("all", 1)).isEqualTo(columns * sumUpTo(rows) + 1000 * rows * sumUpTo(columns));
        for (int row = 1; row <= rows; row++) {
            assertThat(result.mean("byRow[" + row + "]", 1)).isEqualTo(3 * (columns * row + 1000 * sumUpTo(columns)));
        }
    }

    @Property(tries = 8, seed = "2", shrinking = ShrinkingMode.OFF)
    void matrixProductsOfAnyShapeAreExact(
            @ForAll @IntRange(min = 1, max = 20) int rows, @ForAll @IntRange(min = 1, max = 30) int columns) {
        SweepFixture result = evaluate(rows, columns, """
                "left[row, column]": "sum(r in row, max(1, row + r) * A[r, column])",
                "right[row, column]": "sum(c in column, A[row, c] * max(1, c + column))"
                """);
        for (int row = 1; row <= rows; row++) {
            for (int column = 1; column <= columns; column++) {
                String element = "[" + row + "," + column + "]";
                assertThat(result.mean("left" + element, 1))
                        .isEqualTo(sumOfSquaresUpTo(rows)
                                + (row + 1000 * column) * sumUpTo(rows)
                                + 1000.0 * rows * row * column);
                assertThat(result.mean("right" + element, 1))
                        .isEqualTo(1000 * sumOfSquaresUpTo(columns)
                                + (row + 1000 * column) * sumUpTo(columns)
                                + (double) columns * row * column);
            }
        }
    }
}
