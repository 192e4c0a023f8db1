package dev.horde.simulation.engine.pde;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.simulation.model.space.Mesh;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class PlaneReducerTest {
    /** Sums of small whole numbers are exact in any order. Everything outside the plane's cells is NaN. */
    @Property(tries = 60, seed = "1")
    void onlyTheCellsOfThePlaneCount(
            @ForAll long seed,
            @ForAll @IntRange(min = 1, max = 300) int columns,
            @ForAll @IntRange(min = 1, max = 100) int rows) {
        GridLayout layout = new GridLayout(new Mesh(columns, rows, 1, 1));
        int[] cells = new SplittableRandom(seed)
                .ints(columns * (long) rows, -100_000, 100_000)
                .toArray();
        double[] u = layout.allocate(3);
        Arrays.fill(u, Double.NaN);
        for (int i = 0; i < cells.length; i++) {
            u[layout.index(1, i % columns, i / columns)] = cells[i];
        }
        IntSummaryStatistics expected = Arrays.stream(cells).summaryStatistics();
        PlaneReducer reducer = new PlaneReducer(layout);
        assertThat(reducer.mean(u, 1)).isEqualTo(expected.getAverage());
        assertThat(reducer.min(u, 1)).isEqualTo(expected.getMin());

        u[layout.index(1, columns / 2, rows / 2)] = Double.NaN;
        assertThat(reducer.min(u, 1)).isNaN();
    }
}
