package dev.horde.simulation.engine.trough;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.simulation.engine.runtime.LoweredModel;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.sweep.SweepReader;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks which compartments are found to be able to grow back, for the usual ways of writing models. */
class RegrowthAnalysisTest {
    private static String groups(String dynamics) {
        String yaml = "time: {end: 1}\nmodel:\n  compartments: {S: 1000, E: 0, I: 1, A: 0, R: 0, V: 500, W: 0}\n"
                + "  define: {N: S + E + I + R, b: 2 + cos(t)}\n  " + dynamics;
        Experiment experiment = SweepReader.parse("test", yaml).experiment();
        return RegrowthAnalysis.groups(LoweredModel.wellMixed(experiment, 1e-6), new BitSet()).stream()
                .filter(group -> !group.chains().isEmpty())
                .map(group -> group.compartments().stream()
                        .map(i -> experiment.model().compartments().get(i).name())
                        .collect(Collectors.joining()))
                .sorted()
                .collect(Collectors.joining(" "));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''   | S -> E @ 2*S*I/N; E -> I @ E; I -> R @ I
            I    | S -> I @ b*S*I/N; I -> R @ I
            I    | S -> I @ S*I; I -> R @ I; R -> S @ R; -> S @ N
            I    | S + I -> 2 I @ S*I; I -> R @ I; R -> S @ R; S -> I @ 1e-9*S
            I    | S -> I @ S*(1 - exp(-b*I)); I -> R @ I; S -> V @ S; V -> S @ V
            EIA  | S -> E @ b*S*I; S -> E @ b*S*A; E -> I @ E; E -> A @ E; I -> R @ I; A -> R @ A; R -> S @ R
            EI   | S -> E @ b*S*I*(1 - R)*(1/(1 + A)); E -> I @ V*E; E -> A @ E; E -> R @ E; I -> @ I
            IW   | S -> I @ b*S*W; V -> W @ V*I; I -> S @ I; W -> V @ W
            IW   | S -> I @ b*S*(I + W); V -> W @ V*(I + W); I -> R @ I; W -> A @ W; R -> I @ R*(I + W); A -> W @ A*(I + W)
            A I  | S -> I @ S*I; S -> A @ S*A; I -> R @ I; A -> R @ A; R -> S @ R
            IA   | S -> I @ S*I; S -> A @ S*A; I -> A @ 1e-6*I; I -> S @ I; A -> @ A; -> S @ 1
            IA   | S -> I @ b*S*I; V -> A @ V*(A + 0.01*I); I -> @ I; A -> @ A
            IA   | S -> I @ b*S*I; V -> A @ b*V*A + 0.01*I; I -> @ I; A -> @ A
            IW   | S -> I @ b*S*(I + W); I -> R @ I; W -> @ W
            IW   | S -> I @ b*S*I; I -> R @ I; -> W @ (t < 1); W -> I @ W
            I    | S -> I @ b*S*I; I -> R @ I; -> S @ N + V; -> V @ N + V; V -> @ V
            I S  | -> S @ S; S -> I @ S*I; I -> @ I
            ''   | S -> V @ b*S; V -> S @ V
            ''   | S -> I @ b*S*I; I -> R @ sqrt(I)
            ''   | S -> I @ b*S*I; I -> R @ if(I > 0, 5, 0)
            """)
    void groupsAreFoundInFlows(String expected, String flows) {
        List<String> all = List.of(flows.split("; ", -1));
        assertThat(groups(IntStream.range(0, all.size())
                        .mapToObj(i -> "f" + i + ": '" + all.get(i) + "'")
                        .collect(Collectors.joining(", ", "flows: {", "}"))))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            EI  | S: 1 - S*(b*I + 1), E: b*S*I - E, I: E - I, R: I
            I   | I: b*(1000 - I - R)*I - I, R: I - R
            I   | S: R - b*S*I, I: (b*(S + 0.1*R) - 1)*I, R: I - R
            IW  | S: I - b*S*W, I: b*S*W - I, V: W - V*I, W: V*I - W
            I   | I: -(1 - b*S)*I
            I S | S: S*(1 - I), I: I*(S - 1)
            ''  | S: -S + V, V: -V - S
            """)
    void groupsAreFoundInEquations(String expected, String equations) {
        assertThat(groups("equations: {" + equations + "}")).isEqualTo(expected);
    }
}
