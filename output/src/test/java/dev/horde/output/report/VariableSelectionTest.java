package dev.horde.output.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.output.variables.Variable;
import dev.horde.simulation.sweep.SweepReader;
import java.util.List;
import org.junit.jupiter.api.Test;

class VariableSelectionTest {
    private static List<Variable> outputs(int places) {
        return Variable.outputs(SweepReader.parse("test", """
            model:
              strata: {place: %d, age: 3}
              compartments:
                S[place, age]: 1
                I[place]: 1
                D: 0
            time: {end: 1, at: [1]}
            """.formatted(places)).experiment());
    }

    @Test
    void whatFitsIsShownWhole() {
        VariableSelection selection = VariableSelection.of(outputs(50), 48, 201, "outputs");
        assertThat(selection.size()).isEqualTo(201);
        assertThat(selection.omissions()).isEmpty();
    }

    @Test
    void ofTooManyGroupsEveryFamilyKeepsTheSameFirstOnes() {
        List<Variable> all = outputs(3000);
        VariableSelection selection = VariableSelection.of(all, 48, 20, "outputs");
        assertThat(selection.variables())
                .extracting(Variable::name)
                .endsWith("S[4,3]", "I[1]", "I[2]", "I[3]", "I[4]", "D");
        assertThat(selection.positions()).endsWith(11, 9000, 9001, 9002, 9003, 12_000);
        assertThat(selection.omissions())
                .containsExactly("17 of 12,001 outputs (the first 4 of 3,000 groups of place)");
    }

    @Test
    void ofTooManyFamiliesTheFirstAreKept() {
        VariableSelection selection = VariableSelection.of(outputs(2), 1, 100, "outputs");
        assertThat(selection.variables()).extracting(Variable::family).containsOnly("S");
        assertThat(selection.omissions()).containsExactly("6 of 9 outputs");
    }
}
