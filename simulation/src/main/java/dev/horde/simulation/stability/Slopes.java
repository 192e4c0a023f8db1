package dev.horde.simulation.stability;

import dev.horde.simulation.algebra.Evaluator;
import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Jacobian;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.algebra.Pulse;
import dev.horde.simulation.algebra.Rewriter;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/** Functions of the state with their symbolic Jacobian. Safe to share between threads. */
final class Slopes {
    record At(RealVector values, RealMatrix jacobian) {}

    private final int functions;
    private final int states;
    private final double time;
    private final List<Jacobian.Entry> entries;
    private final Evaluator evaluator;

    Slopes(List<Expr> written, int states, double time) {
        this.states = states;
        this.time = time;
        functions = written.size();
        List<Expr> plain = new Rewriter(node -> switch (node.op()) {
                    case PULSE -> Pulse.writtenOut(node);
                    case WEIGHTED -> node.arg(0).times(node.arg(1));
                    case PROBE -> node.arg(0);
                    default -> node;
                })
                .apply(written);
        entries = Jacobian.of(plain, Kind.STATE);
        evaluator = new Evaluator(Stream.concat(plain.stream(), entries.stream().map(Jacobian.Entry::value))
                .toList());
    }

    At at(RealVector state, double[] parameters) {
        double[] all = evaluator.evaluate(variable -> variable.is(Kind.STATE)
                ? state.getEntry(variable.index())
                : variable.is(Kind.PARAMETER) ? parameters[variable.index()] : time);
        RealMatrix jacobian = new Array2DRowRealMatrix(functions, states);
        for (int i = 0; i < entries.size(); i++) {
            jacobian.setEntry(entries.get(i).row(), entries.get(i).column(), all[functions + i]);
        }
        return new At(new ArrayRealVector(all, 0, functions), jacobian);
    }
}
