package dev.horde.simulation.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.SweepFixture;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FunctionLoweringTest {
    private static final Expr STATE = Expr.variable(VariableKind.STATE, 0);
    private static final Expr PULSE = Expr.apply(Op.PULSE, Expr.TIME, Expr.of(3), Expr.of(2), Expr.INFINITY);

    private static Expr weighted() {
        return Expr.apply(Op.WEIGHTED, STATE, Expr.of(0.25));
    }

    private static Expr sumOfAllThree() {
        return PULSE.plus(weighted()).plus(weighted()).plus(Expr.apply(Op.PROBE, STATE, Expr.ONE, Expr.ONE));
    }

    private static List<Op> operations(Expr expr) {
        return ExprTraversal.nodes(List.of(expr)).stream().map(Expr::op).toList();
    }

    @Test
    void aWellMixedPopulationLeavesOnlyNumericOperations() {
        Expr lowered = FunctionLowering.wellMixed().apply(sumOfAllThree());
        assertThat(operations(lowered)).allMatch(op -> op.arity() == 0 || op.isNumeric());
        assertThat(new Evaluator(List.of(lowered)).evaluate(variable -> variable.is(VariableKind.TIME) ? 5 : 8)[0])
                .isCloseTo(Math.exp(-0.5) + 2 + 2 + 8, within(1e-14));
    }

    @Test
    void aSpatialEngineSeesEachDistinctSpatialCallOnce() {
        List<Op> calls = new ArrayList<>();
        Expr lowered = FunctionLowering.replacingSpatial(call -> {
                    calls.add(call.op());
                    return call;
                })
                .apply(sumOfAllThree());
        assertThat(calls).containsExactly(Op.WEIGHTED, Op.PROBE);
        assertThat(operations(lowered)).contains(Op.WEIGHTED, Op.PROBE).doesNotContain(Op.PULSE);
    }

    @Test
    void aSpatialCallOfConstantsIsFolded() {
        assertThat(Expr.apply(Op.WEIGHTED, Expr.of(8), Expr.of(0.25)).is(2)).isTrue();
    }

    /** The check before a run and the engine inline parameters at different times, but must agree. */
    @Test
    void aWeightedEmptyCompartmentIsZeroWhateverItsWeight() {
        SweepFixture result = SweepFixture.of("""
                model: {compartments: {R: 0, Q: 'weighted(R, 1 / z)'}, parameters: {z: 0}}
                time: {end: 1}
                """);
        assertThat(result.mean("Q", 0)).isZero();
    }

    /** Fails if a new operation is classed as numeric but has no case in the interpreter. */
    @ParameterizedTest
    @EnumSource(Op.class)
    void exactlyTheNumericOperationsHaveAValue(Op op) {
        assertThat(catchThrowableOfType(IllegalStateException.class, () -> op.apply(0.5, 0.5, 0.5)) == null)
                .isEqualTo(op.isNumeric());
    }
}
