package dev.horde.simulation.expression;

import static java.util.Objects.requireNonNull;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Lowers expressions over named dimensions to flat ones. In a flat expression, each argument of an operation is a scalar
 * or has the length of the result, and elements move only in an {@link Op#GATHER} or an {@link Op#CONTRACT}. Whatever
 * uses no variable is evaluated, and equal nodes are merged.
 */
public final class Flattening {
    private static final int MAX_RECOMPUTED = 4;

    private final Map<DoubleBuffer, Expr> constants = new HashMap<>();
    private final Map<Domain, Map<Expr, Expr>> done = new HashMap<>();
    private final Map<List<Object>, Expr> gathers = new HashMap<>();
    private final ExprRewriter mergingInput = ExprRewriter.mergingEqualNodes();
    /** For each product that is guarded against 0 * NaN, the constant whose zeros it keeps. */
    private final Map<Expr, Expr> guards = new HashMap<>();

    private final boolean masksShifts;

    private Flattening(boolean masksShifts) {
        this.masksShifts = masksShifts;
    }

    /** For loops over whole arrays, which read a shifted array at an offset and need a mask for its ends. */
    public static Flattening forLoops() {
        return new Flattening(true);
    }

    /** For code that looks up the position of each operand. */
    public static Flattening forElements() {
        return new Flattening(false);
    }

    /** Returns the expression's elements on a domain that has all its dimensions, or a scalar if they are all equal. */
    public Expr apply(Expr root, Domain domain) {
        return flatten(mergingInput.apply(root), domain);
    }

    private Expr flatten(Expr root, Domain domain) {
        Map<Expr, Expr> flat = done.computeIfAbsent(domain, unused -> new HashMap<>());
        ExprTraversal.postOrder(
                root,
                node -> {
                    if (!flat.containsKey(node) && !isComputedOn(node, domain)) {
                        flat.put(node, operand(node, domain));
                    }
                    return flat.containsKey(node);
                },
                node -> flat.put(
                        node,
                        elementwise(
                                node.op(),
                                node.args().stream()
                                        .map(arg -> requireNonNull(flat.get(arg)))
                                        .toArray(Expr[]::new))));
        return requireNonNull(flat.get(root));
    }

    /** An operation with fewer elements than the domain is computed on its own domain, and then spread out. */
    private static boolean isComputedOn(Expr node, Domain domain) {
        return node.op().isElementwise()
                && (node.domain().equals(domain)
                        || (!node.domain().isScalar() && node.domain().size() >= domain.size()));
    }

    private Expr operand(Expr node, Domain domain) {
        Domain own = node.domain();
        if (node.op() == Op.INDEX) {
            Expr array = node.arg(0);
            boolean readsFew = array.op().isElementwise()
                    && array.domain().hasPairs()
                    && array.domain().size() > 2 * domain.size();
            return readsFew ? flatten(node.withIndexInside(), domain) : gather(array, node.subscripts(), domain);
        }
        if (!own.equals(domain)) {
            return own.isScalar() ? flatten(node, own) : gather(node, Map.of(), domain);
        }
        return switch (node.op()) {
            case SUM -> contraction(node);
            case GATHER ->
                gather(flatten(node.arg(0), node.gather().from()), node.gather().positions());
            default -> own.isScalar() ? node : node.asFlat();
        };
    }

    private Expr gather(Expr array, Map<Dimension, Subscript> subscripts, Domain domain) {
        List<Object> key = List.of(array, subscripts, domain);
        Expr gathered = gathers.get(key);
        if (gathered == null) {
            gathered = gather(flatten(array, array.domain()), domain.positionsIn(array.domain(), subscripts));
            gathers.put(key, gathered);
        }
        return gathered;
    }

    private Expr gather(Expr flat, int[] positions) {
        if (flat.op() == Op.GATHER && !flat.domain().isScalar()) {
            int[] inner = flat.gather().positions();
            return gather(
                    flat.arg(0),
                    IntStream.of(positions).map(i -> i < 0 ? i : inner[i]).toArray());
        }
        boolean scalar = flat.domain().isScalar();
        boolean changes = !scalar && positions.length != flat.domain().length();
        boolean hasZeros = false;
        for (int i = 0; i < positions.length; i++) {
            hasZeros |= positions[i] == ArrayDetail.Gather.ZERO;
            changes |= !scalar && positions[i] >= 0 && positions[i] != i;
        }
        if (!changes && (masksShifts || !hasZeros)) {
            return hasZeros ? masked(positions, flat) : flat;
        }
        ArrayDetail.Gather gather = new ArrayDetail.Gather(
                flat.domain(),
                scalar ? IntStream.of(positions).map(i -> Math.min(i, 0)).toArray() : positions,
                Domain.flat(positions.length));
        if (!masksShifts || flat.usesNoVariables() || gather.shift().isEmpty()) {
            return fold(flat.gathered(gather));
        }
        // A shift is read at an offset, in the same loop as what follows it. Only a mask is left of its zeros.
        int[] unmasked = IntStream.of(positions)
                .map(i -> i < 0 ? ArrayDetail.Gather.UNUSED : i)
                .toArray();
        Expr shifted = flat.op().isElementwise() && isShort(flat)
                ? elementwise(
                        flat.op(),
                        flat.args().stream().map(arg -> gather(arg, unmasked)).toArray(Expr[]::new))
                : flat.gathered(new ArrayDetail.Gather(flat.domain(), unmasked, flat.domain()));
        return hasZeros ? masked(positions, shifted) : shifted;
    }

    /** Whether an expression costs less to compute again than to store. */
    private static boolean isShort(Expr flat) {
        Set<Expr> operations = new HashSet<>();
        ExprTraversal.postOrder(
                flat,
                node -> node.domain().isScalar() || !node.op().isElementwise() || operations.contains(node),
                operations::add);
        return operations.size() <= MAX_RECOMPUTED
                && operations.stream().noneMatch(node -> node.op().isLibraryCall() || node.op() == Op.DIV);
    }

    private Expr masked(int[] positions, Expr flat) {
        double[] mask = IntStream.of(positions)
                .mapToDouble(i -> i == ArrayDetail.Gather.ZERO ? 0 : 1)
                .toArray();
        return elementwise(Op.IF, new Expr[] {constant(Domain.flat(mask.length), mask), flat, Expr.ZERO});
    }

    private Expr constant(Domain domain, double[] values) {
        return constants.computeIfAbsent(DoubleBuffer.wrap(values), unused -> Expr.array(domain, values));
    }

    private Expr contraction(Expr sum) {
        List<Dimension> summed = new ArrayList<>();
        Expr body = sum;
        for (; body.op() == Op.SUM && (summed.isEmpty() || !isMatrixProduct(body)); body = body.arg(0)) {
            summed.add(body.summed());
        }
        Domain product = body.domain();
        boolean hasFactors = body.op() == Op.MUL
                && body.args().stream()
                        .anyMatch(arg -> arg.usesNoVariables() || arg.domain().size() < product.size());
        // A constant factor goes on the left.
        int first = hasFactors && body.arg(1).usesNoVariables() ? 1 : 0;
        Expr left = hasFactors ? body.arg(first) : Expr.ONE;
        Expr right = hasFactors ? body.arg(1 - first) : body;
        Domain ofLeft = left.domain().size() > product.size() ? product : left.domain();
        Domain ofRight = right.domain().size() > product.size() ? product : right.domain();
        Expr flatLeft = flatten(left, ofLeft);
        Expr flatRight = flatten(right, ofRight);
        return fold(flatLeft.contracted(
                flatRight,
                new Contraction(
                        flatLeft.domain().isScalar() ? Domain.SCALAR : ofLeft,
                        flatRight.domain().isScalar() ? Domain.SCALAR : ofRight,
                        product,
                        summed,
                        sum.domain())));
    }

    private static boolean isMatrixProduct(Expr sum) {
        return sum.arg(0).op() == Op.MUL && sum.arg(0).domain().hasPairs();
    }

    private Expr elementwise(Op op, Expr[] args) {
        if (op == Op.IF
                && isMask(args[0], args[2])
                && args[1].op() == Op.IF
                && isMask(args[1].arg(0), args[1].arg(2))) {
            return fold(args[0].and(args[1].arg(0))).select(args[1].arg(1), Expr.ZERO);
        }
        Expr node = fold(Expr.apply(op, args));
        return node.op() == Op.MUL || node.op() == Op.DIV ? withZerosKept(node) : node;
    }

    private static boolean isMask(Expr condition, Expr otherwise) {
        return condition.op() == Op.ARRAY && otherwise.is(0);
    }

    /** A product with a constant 0 is 0, even in an element where another factor is undefined. */
    private Expr withZerosKept(Expr product) {
        if (product.domain().isScalar()) {
            return product;
        }
        Expr guarded = product;
        for (Expr factor : ExprTraversal.factors(product)) {
            Expr constant = guards.getOrDefault(factor, factor);
            if (constant.op() == Op.ARRAY
                    && hasZero(constant)
                    && ExprTraversal.nodes(List.of(product)).stream().anyMatch(Flattening::mayBeUndefined)) {
                guarded = constant.select(guarded, Expr.ZERO);
                guards.put(guarded, constant);
            }
        }
        return guarded;
    }

    private static boolean hasZero(Expr constant) {
        return Arrays.stream(constant.values()).anyMatch(value -> value == 0);
    }

    private static boolean mayBeUndefined(Expr node) {
        return switch (node.op()) {
            case DIV -> !node.arg(1).usesNoVariables() || hasZero(node.arg(1));
            case LOG, LOG10, LOG1P, SQRT, POW, QUICK_POW -> true;
            default -> false;
        };
    }

    private Expr fold(Expr node) {
        return node.op().arity() > 0
                        && node.op().type() != Op.Type.LONG
                        && node.args().stream().allMatch(arg -> arg.isConstant() || arg.op() == Op.ARRAY)
                ? constant(
                        node.domain(),
                        ArrayEvaluator.apply(
                                node, node.args().stream().map(Expr::values).toList()))
                : node;
    }
}
