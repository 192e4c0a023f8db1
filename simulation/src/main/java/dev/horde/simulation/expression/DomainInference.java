package dev.horde.simulation.expression;

import java.util.List;

/**
 * Infers the domain of an operation that is applied to each element. Arguments are broadcast by the names of their
 * dimensions, and the result is sparse if the operation keeps the zeros of a sparse argument.
 */
final class DomainInference {
    private DomainInference() {}

    static Domain of(Op op, Expr[] args) {
        Domain all = Domain.SCALAR;
        boolean anySparse = false;
        for (Expr arg : args) {
            Domain domain = arg.domain();
            if (!domain.isScalar()) {
                all = all.isScalar() ? domain.asDense() : all.broadcast(domain.dimensions());
                anySparse |= domain.isSparse();
            }
        }
        if (!anySparse || !op.isNumeric()) {
            return all;
        }
        List<Dimension> dimensions = all.dimensions();
        Domain a = args[0].domain().broadcast(dimensions);
        Domain b = args[Math.min(1, args.length - 1)].domain().broadcast(dimensions);
        Domain c = args[args.length - 1].domain().broadcast(dimensions);
        return switch (op) {
            case MUL, AND -> smaller(a, b);
            case DIV -> a;
            case FMA -> smaller(a, b).union(c);
            case IF ->
                args[2].is(0)
                        ? smaller(b, a)
                        : args[1].is(0) ? c : smaller(b, a).union(c);
            default -> {
                boolean keepsZeros = isSparseOrConstant(args[0])
                        && isSparseOrConstant(args[args.length - 1])
                        && op.apply(offSupport(args[0]), offSupport(args[args.length - 1]), 0) == 0;
                yield !keepsZeros
                        ? all
                        : args[0].isConstant() ? c : args[args.length - 1].isConstant() ? a : a.union(c);
            }
        };
    }

    private static Domain smaller(Domain a, Domain b) {
        return b.isSparse() && (!a.isSparse() || b.size() < a.size()) ? b : a;
    }

    private static boolean isSparseOrConstant(Expr node) {
        return node.isConstant() || node.domain().isSparse();
    }

    private static double offSupport(Expr node) {
        return node.isConstant() ? node.value() : 0;
    }
}
