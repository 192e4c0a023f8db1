package dev.horde.simulation.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.experiment.StrataForm;
import dev.horde.simulation.experiment.SweepKey;
import dev.horde.simulation.experiment.SweepValues;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.YamlReader;
import dev.horde.simulation.language.NumberReader;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SweepKeysTest {
    private static final Sweep SWEEP = SweepReader.parse("test", """
            model: {compartments: {X: 10}, parameters: {a: 1, b: 1}, flows: {decay: X -> @ a * b * X}}
            time: {end: 1}
            engine: ssa
            ssa: {max_steps: 1000}
            members: 3
            cases: {slow: {a: 0.5}, fast: {}}
            baseline: slow
            sweep: {b: [1, 2]}
            quantiles: [0.5]
            fit: {parameters: {a: [0, 1]}}
            """);

    private static MappingNode yaml(String text) {
        return YamlReader.read(new Source("test", text), new DiagnosticCollector())
                .mapping("keys");
    }

    @Test
    void workersGetWhatIsSimulatedAndComputedButNotTheScenarios() {
        assertThat(yaml(SWEEP.definition()).keys())
                .containsExactly("model", "time", "ssa", "baseline", "quantiles", "seed");
    }

    @Test
    void analysesKeepWhatIsSimulatedButNotTheScenariosOrResults() {
        assertThat(SweepKeys.filter(SWEEP.file(), SweepKey.Role::isKeptByAnalyses)
                        .keys())
                .containsExactly("model", "time", "engine", "ssa", "members", "name", "version", "seed");
    }

    @Test
    void everyKeyThatAllScenariosShareReachesTheWorkers() {
        assertThat(SweepKeys.sentToWorkers()).containsAll(ExperimentKeys.all());
    }

    @Test
    void aKeyIsReadOnceAndAfterTheKeysThatItUses() {
        List<String> read = new ArrayList<>();
        SweepKey<Double> base = new SweepKey<>("base", SweepKey.Role.MODEL, input -> {
            read.add("base");
            return NumberReader.number(input.require("1"));
        });
        SweepKey<Double> square =
                new SweepKey<>("square", SweepKey.Role.MODEL, input -> input.get(base) * input.get(base));
        assertThat(SweepValues.read(
                                yaml("base: 3"), List.of(square, base), StrataForm.BY_SIZE, new DiagnosticCollector())
                        .get(square))
                .isEqualTo(9);
        assertThat(read).containsExactly("base");
    }

    @Test
    void theErrorsOfAllKeysAreReportedTogether() {
        assertThat(SweepFixture.invalidInput("""
                model: {compartments: {X: 1}}
                time: {end: 1}
                seed: 0.5
                sensitivity: true
                keep: {member: 1}
                members: 0
                """).diagnostics())
                .extracting(diagnostic -> diagnostic.span().line())
                .containsExactly(3, 4, 5, 6);
    }

    @Test
    void theSettingsOfAnEngineThatIsNotUsedAreIgnored() {
        assertThat(SweepReader.parse("test", "model: {compartments: {X: 1}}\ntime: {end: 1}\nssa: 4")
                        .engines())
                .containsExactly("ode");
    }
}
