package dev.horde.simulation.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.sweep.SweepReader;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class ResultLayoutTest {
    private static String sweep(int outputs, boolean baseline, boolean sensitivity, boolean fields) {
        return """
                model: {compartments: {X: 20, Y: 0}, parameters: {k: 1, m: 1}, flows: {decay: X -> Y @ k * m * X}}
                engine: agents
                space: {size: [4]}
                agents: {step: 0.25}
                time: {end: 1, every: 0.5}
                cases: {slow: {}, fast: {m: 2}}
                uncertain: {k: 'uniform(0.5, 1)'}
                members: 30
                quantiles: [0.5]
                metrics: {left: final(X)}
                """ + "outputs: " + List.of("X", "Y").subList(0, outputs) + "\nsensitivity: " + sensitivity
                + (baseline ? "\nbaseline: slow" : "") + (fields ? "\nfields: {bins: 2}" : "");
    }

    @Property(seed = "1")
    void everyIndexBelongsToExactlyOneBlock(
            @ForAll @IntRange(max = 2) int outputs,
            @ForAll boolean baseline,
            @ForAll boolean sensitivity,
            @ForAll boolean fields) {
        ResultLayout layout = SweepReader.parse("test", sweep(outputs, baseline, sensitivity, fields))
                .layout(0);
        assertThat(layout.blocks().stream()
                        .flatMapToInt(
                                block -> IntStream.range(0, block.length()).map(block::index))
                        .sorted()
                        .toArray())
                .isEqualTo(IntStream.range(0, layout.size()).toArray());
    }

    /** A field is on the scale of the total, so its mean over the bins is the compartment's own mean. */
    @Property(seed = "1")
    void estimatesLeaveTheFieldsAndQuantilesInPlace(@ForAll boolean baseline, @ForAll boolean sensitivity) {
        boolean fields = true;
        SweepFixture run = SweepFixture.of(sweep(2, baseline, sensitivity, fields));
        double[] field = run.field("X", 1);
        assertThat((field[0] + field[1]) / 2).isCloseTo(run.metric("left"), within(1e-12));
        assertThat(run.statistics().quantile(run.index("X", 0), 0)).isEqualTo(20);
    }
}
