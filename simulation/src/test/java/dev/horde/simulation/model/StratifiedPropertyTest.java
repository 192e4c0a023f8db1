package dev.horde.simulation.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.statistics.ScenarioStatistics;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Draws stratified models, and compares each with the same model written out by hand. */
class StratifiedPropertyTest {
    @Property(tries = 12, seed = "1", shrinking = ShrinkingMode.OFF)
    void odeAgrees(@ForAll long seed) {
        Random random = new Random(seed);
        String method = List.of("tsit5", "tsit5", "rodas4", "rk4, step: 0.1", "euler, step: 0.1")
                .get(random.nextInt(5));
        String draws = random.nextBoolean() ? "uncertain: {beta: 'uniform(0.5, 1)'}\nmembers: 2" : "";
        compare(
                new StratifiedModel(random, 10, false),
                "ode: {rtol: 1e-10, method: " + method + "}\n" + draws,
                true,
                1e-6);
    }

    @Property(tries = 4, seed = "2", shrinking = ShrinkingMode.OFF)
    void ssaAgrees(@ForAll long seed) {
        compare(new StratifiedModel(new Random(seed), 4, false), "engine: ssa\nmembers: 600", true, 1e-9);
    }

    @Property(tries = 2, seed = "3", shrinking = ShrinkingMode.OFF)
    void tauLeapAgrees(@ForAll long seed) {
        compare(new StratifiedModel(new Random(seed), 3, false), "engine: tau-leap\nmembers: 400", true, 1e-9);
    }

    @Property(tries = 2, seed = "4", shrinking = ShrinkingMode.OFF)
    void pdeAgrees(@ForAll long seed) {
        compare(
                new StratifiedModel(new Random(seed), 2, true),
                "engine: pde\nspace: {size: [10]}\npde: {cells: [8]}",
                false,
                1e-9);
    }

    @Property(tries = 2, seed = "5", shrinking = ShrinkingMode.OFF)
    void agentsAgree(@ForAll long seed) {
        compare(
                new StratifiedModel(new Random(seed), 2, true),
                "engine: agents\nspace: {size: [10, 10]}\nagents: {step: 0.25, radius: 2}\nmembers: 20",
                false,
                1e-9);
    }

    /** Random engines may differ by 4.5 standard errors, which a correct value exceeds about once in 150,000 times. */
    private static void compare(StratifiedModel model, String settings, boolean keepsArrays, double tolerance) {
        SweepFixture indexed = SweepFixture.of(model.indexed() + settings);
        SweepFixture byHand = SweepFixture.of(model.byHand() + settings);
        Experiment experiment = indexed.sweep().experiment();
        assertThat(experiment.model().keepsArrays()).isEqualTo(keepsArrays);
        assertThat(names(indexed).stream()
                        .map(name -> name.replaceAll("[\\[,]", "_").replace("]", "")))
                .containsExactlyElementsOf(names(byHand));
        double errors = settings.startsWith("ode") ? 0 : 4.5;
        for (int i = 0; i < experiment.outputValueCount(); i++) {
            double expected = byHand.get(i, ScenarioStatistics.Measure.MEAN);
            double spread = Math.hypot(
                    byHand.get(i, ScenarioStatistics.Measure.SE), indexed.get(i, ScenarioStatistics.Measure.SE));
            assertThat(indexed.get(i, ScenarioStatistics.Measure.MEAN))
                    .as("value %d of %d in%n%s%s", i, experiment.outputValueCount(), model.indexed(), settings)
                    .isCloseTo(expected, within(errors * spread + tolerance * (1 + Math.abs(expected))));
        }
    }

    private static List<String> names(SweepFixture fixture) {
        Experiment experiment = fixture.sweep().experiment();
        return Stream.concat(experiment.outputSpec().outputNames().stream(), experiment.metricNames().stream())
                .toList();
    }
}
