package dev.horde.simulation.analysis.stability;

import dev.horde.simulation.expression.Evaluator;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.FunctionLowering;
import dev.horde.simulation.expression.SymbolicJacobian;
import dev.horde.simulation.expression.VariableKind;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/** Evaluates functions of the state together with their symbolic Jacobian. Thread-safe. */
final class JacobianEvaluator {
    record Evaluation(RealVector values, RealMatrix jacobian) {}

    private final int functions;
    private final int states;
    private final double time;
    private final List<SymbolicJacobian.Entry> entries;
    private final Evaluator evaluator;

    JacobianEvaluator(List<Expr> expressions, int states, double time) {
        this.states = states;
        this.time = time;
        functions = expressions.size();
        List<Expr> lowered = FunctionLowering.wellMixed().apply(expressions);
        entries = SymbolicJacobian.of(lowered, VariableKind.STATE);
        evaluator =
                new Evaluator(Stream.concat(lowered.stream(), entries.stream().map(SymbolicJacobian.Entry::value))
                        .toList());
    }

    Evaluation at(RealVector state, double[] parameters) {
        double[] all = evaluator.evaluate(variable -> variable.is(VariableKind.STATE)
                ? state.getEntry(variable.index())
                : variable.is(VariableKind.PARAMETER) ? parameters[variable.index()] : time);
        RealMatrix jacobian = new Array2DRowRealMatrix(functions, states);
        for (int i = 0; i < entries.size(); i++) {
            jacobian.setEntry(entries.get(i).row(), entries.get(i).column(), all[functions + i]);
        }
        return new Evaluation(new ArrayRealVector(all, 0, functions), jacobian);
    }
}
