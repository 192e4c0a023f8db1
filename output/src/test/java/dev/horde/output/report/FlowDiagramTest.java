package dev.horde.output.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.simulation.sweep.SweepReader;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FlowDiagramTest {
    private static FlowDiagram diagram(String model) {
        return FlowDiagram.of(SweepReader.parse("test", model + "\ntime: {end: 1, at: [1]}"));
    }

    private static List<String> arrows(FlowDiagram diagram) {
        return diagram.transitions().stream()
                .map(arrow -> arrow.ends().from() + " " + arrow.names() + " "
                        + arrow.ends().to())
                .toList();
    }

    /** The small model is written out group by group, and the large one keeps its arrays. */
    @ParameterizedTest
    @ValueSource(ints = {2, 2000})
    void aFamilyIsOneCompartmentOrFlow(int ages) {
        FlowDiagram diagram = diagram("""
            model:
              strata: {age: %d}
              compartments:
                S[age]: 1
                I[age]: 1
              flows:
                birth: -> S[1] @ 1
                infection[age]: S[age] -> I[age] @ S[age] * sum(I)
                ageing[age]: S[age] -> S[age + 1] @ S[age]
                death[age]: I[age] -> @ I[age]
            """.formatted(ages));
        assertThat(diagram.compartments()).containsExactly("S[age]", "I[age]");
        assertThat(arrows(diagram))
                .containsExactly("[] [birth] [0]", "[0] [infection] [1]", "[0] [ageing] [0]", "[1] [death] []");
        assertThat(diagram.transitions().get(3).definitions()).containsExactly("death[age]: I[age] -> @ I[age]");
    }

    @Test
    void anArrowShowsTheNetChangeAndParallelFlowsShareIt() {
        assertThat(arrows(diagram("""
            model:
              compartments: {S: 1, Z: 1, C: 0}
              flows: {bite: S + Z -> 2 Z @ S * Z, turn: S -> Z @ S, bind: S + Z -> C @ S * Z}
            """))).containsExactly("[0] [bite, turn] [1]", "[0, 1] [bind] [2]");
    }

    @Test
    void aLargeModelHasANoteInPlaceOfADiagram() {
        String compartments =
                IntStream.range(0, 50).mapToObj(i -> "X" + i + ": 1").collect(Collectors.joining(", "));
        FlowDiagram diagram = diagram("model: {compartments: {" + compartments + "}, flows: {step: X0 -> X1 @ X0}}");
        assertThat(diagram.transitions()).isEmpty();
        assertThat(diagram.omission()).contains("50 compartments");
    }
}
