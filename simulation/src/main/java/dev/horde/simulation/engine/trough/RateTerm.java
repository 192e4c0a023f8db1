package dev.horde.simulation.engine.trough;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * One term of a compartment's derivative: a flow that changes it, or one summand of its equation.
 *
 * @param flow empty for a term of an equation
 */
record RateTerm(int compartment, Expr expr, Sign sign, Optional<Flow> flow) {
    /** The sign of the term where parameters and compartments are positive. */
    enum Sign {
        GAIN,
        LOSS,
        /** It is written as a loss but may turn into a gain, as {@code -(deaths - births) * X} does. */
        EITHER
    }

    private record Summand(Expr expr, boolean negated) {}

    boolean mayGain() {
        return sign != Sign.LOSS;
    }

    static List<RateTerm> of(Model model) {
        BitSet changing = model.changingParameters();
        List<RateTerm> terms = new ArrayList<>();
        for (Flow flow : model.flows()) {
            Sign loss = flow.products().isEmpty() ? signOfLoss(flow.rate(), changing) : Sign.LOSS;
            flow.netChanges()
                    .forEach((compartment, change) -> terms.add(
                            new RateTerm(compartment, flow.rate(), change > 0 ? Sign.GAIN : loss, Optional.of(flow))));
        }
        for (Model.Equation equation : model.equations()) {
            for (Summand summand : summands(equation.rate())) {
                boolean gains = summand.negated == hasNegativeFactor(summand.expr);
                terms.add(new RateTerm(
                        equation.compartment(),
                        summand.expr,
                        gains ? Sign.GAIN : signOfLoss(summand.expr, changing),
                        Optional.empty()));
            }
        }
        return terms;
    }

    private static Set<Summand> summands(Expr sum) {
        Set<Summand> seen = new HashSet<>();
        Set<Summand> summands = new LinkedHashSet<>();
        Deque<Summand> pending = new ArrayDeque<>(List.of(new Summand(sum, false)));
        while (!pending.isEmpty()) {
            Summand next = pending.pop();
            Op op = next.expr.op();
            if (op != Op.ADD && op != Op.SUB && op != Op.NEG) {
                summands.add(next);
            } else if (seen.add(next)) {
                for (int i = 0; i < op.arity(); i++) {
                    pending.push(new Summand(next.expr.arg(i), next.negated != (op != Op.ADD && i == op.arity() - 1)));
                }
            }
        }
        return summands;
    }

    /** Whether the minus signs among the factors of a product are odd in number. */
    private static boolean hasNegativeFactor(Expr product) {
        return ExprTraversal.factors(product).stream()
                                .filter(RateTerm::isNegative)
                                .count()
                        % 2
                == 1;
    }

    private static boolean isNegative(Expr factor) {
        return switch (factor.op()) {
            case NEG -> true;
            case CONSTANT -> factor.value() < 0;
            case EXPM1, LOG1P -> hasNegativeFactor(factor.arg(0));
            default -> false;
        };
    }

    private static Sign signOfLoss(Expr product, BitSet changing) {
        boolean mayChange = ExprTraversal.factors(product).stream()
                .anyMatch(factor -> List.of(Op.SUB, Op.SIN, Op.COS, Op.IF, Op.EXPM1, Op.LOG1P)
                                .contains(factor.op())
                        || (factor.is(VariableKind.PARAMETER) && changing.get(factor.index())));
        return mayChange ? Sign.EITHER : Sign.LOSS;
    }
}
