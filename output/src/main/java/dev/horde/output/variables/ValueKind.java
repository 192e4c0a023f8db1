package dev.horde.output.variables;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.OutputSpec;
import java.util.List;

/** What a variable's values are, as far as its expression shows. */
public enum ValueKind {
    NUMBER,
    /** Always 0 or 1, so that its mean is a proportion. */
    INDICATOR,
    /** A time of the run, such as that of a peak. */
    TIME;

    static ValueKind of(Expr expr, List<OutputSpec.TrajectoryFunctional> functionals) {
        if (expr.is(VariableKind.FUNCTIONAL)) {
            OutputSpec.TrajectoryFunctional functional = functionals.get(expr.index());
            return switch (functional.type()) {
                case PEAK_TIME, FIRST_TIME -> TIME;
                case PEAK, FINAL -> of(functional.argument(), functionals);
                default -> NUMBER;
            };
        }
        return switch (expr.op()) {
            case GATHER, INDEX -> of(expr.arg(0), functionals);
            case IF -> isZeroOrOne(expr.arg(1)) && isZeroOrOne(expr.arg(2)) ? INDICATOR : NUMBER;
            default -> expr.op().type() == Op.Type.BOOLEAN ? INDICATOR : NUMBER;
        };
    }

    private static boolean isZeroOrOne(Expr expr) {
        return expr.is(0) || expr.is(1);
    }
}
