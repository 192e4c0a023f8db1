package dev.horde.simulation.engine.trough;

import dev.horde.simulation.engine.runtime.LoweredModel;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.OutputSpec;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Decides which of a model's {@link SelfReproducingSets} can grow back from a trough, from its equations alone. */
public final class RegrowthAnalysis {
    /** A comparison with a smaller constant would see that a group has been scaled. */
    private static final double MIN_THRESHOLD = 1e-20;

    private final Model model;
    private final List<Expr> derivatives;
    private final VanishingRates rates;
    private final Map<Integer, List<RateTerm>> termsByCompartment;
    private final BitSet changedFromOutside;
    private final BitSet parametersSetByEvents;
    private final BitSet unscalable;

    private RegrowthAnalysis(
            LoweredModel lowered, List<RateTerm> terms, VanishingRates rates, List<BitSet> sets, BitSet diffusing) {
        this.rates = rates;
        model = lowered.model();
        derivatives = model.derivatives();
        termsByCompartment = terms.stream().collect(Collectors.groupingBy(RateTerm::compartment));
        parametersSetByEvents = model.parametersSetByEvents();
        changedFromOutside = ExprTraversal.variables(
                VariableKind.STATE, assignments().map(Event.Assignment::target).toList());
        changedFromOutside.or(diffusing);
        BitSet all = new BitSet();
        sets.forEach(all::or);
        unscalable = seenAtAnyScale(lowered, all);
    }

    /** {@code diffusing} are the compartments that move through space. */
    public static List<RegrowingGroup> groups(LoweredModel lowered, BitSet diffusing) {
        List<RateTerm> terms = RateTerm.of(lowered.model());
        VanishingRates rates =
                new VanishingRates(terms.stream().map(RateTerm::expr).toList());
        List<BitSet> sets =
                SelfReproducingSets.of(lowered.model().compartments().size(), terms, rates);
        if (sets.isEmpty()) {
            return List.of();
        }
        RegrowthAnalysis analysis = new RegrowthAnalysis(lowered, terms, rates, sets, diffusing);
        return sets.stream().flatMap(set -> analysis.group(set).stream()).toList();
    }

    private Optional<RegrowingGroup> group(BitSet set) {
        ExprRewriter emptying = emptying(set);
        List<Expr> own = set.stream().mapToObj(derivatives::get).toList();
        Expr inflow = Expr.sum(emptying.apply(own).stream().map(Expr::abs).toList());
        if ((inflow.is(0) && hasFixedGrowthRate(own, emptying)) || diesOutInFiniteTime(set, emptying)) {
            return Optional.empty();
        }
        boolean inflowMayStop = inflow.is(0) || inflow.uses(VariableKind.TIME) || inflow.uses(VariableKind.PARAMETER);
        return Optional.of(new RegrowingGroup(
                set.stream().boxed().toList(), chains(set), inflow, inflowMayStop && !set.intersects(unscalable)));
    }

    private static ExprRewriter emptying(BitSet set) {
        return new ExprRewriter(node -> node.is(VariableKind.STATE) && set.get(node.index()) ? Expr.ZERO : node);
    }

    /** Whether nothing that the group's rates depend on changes while it is empty. Once it decays, it does so for ever. */
    private boolean hasFixedGrowthRate(List<Expr> own, ExprRewriter emptying) {
        BitSet used = ExprTraversal.variables(VariableKind.STATE, own);
        return own.stream().noneMatch(derivative -> derivative.uses(VariableKind.TIME))
                && !ExprTraversal.variables(VariableKind.PARAMETER, own).intersects(parametersSetByEvents)
                && !used.intersects(changedFromOutside)
                && used.stream()
                        .allMatch(i -> emptying.apply(derivatives.get(i)).is(0));
    }

    /** A loss such as {@code sqrt(I)} or {@code if(I > 0, 5, 0)} takes the group to exactly 0, where it stays. */
    private boolean diesOutInFiniteTime(BitSet set, ExprRewriter emptying) {
        Predicate<Expr> vanishes =
                node -> node.uses(VariableKind.STATE) && emptying.apply(node).is(0);
        List<Expr> losses = terms(set)
                .filter(term -> term.sign() != RateTerm.Sign.GAIN)
                .map(RateTerm::expr)
                .toList();
        Predicate<Expr> switchesAtZero = node -> node.op().isComparison()
                && node.args().stream().anyMatch(side -> side.is(0))
                && node.args().stream().anyMatch(vanishes);
        return ExprTraversal.nodes(losses).stream().anyMatch(node -> isRoot(node) && vanishes.test(node.arg(0)))
                || losses.stream()
                        .filter(loss -> !rates.compartments(List.of(loss)).intersects(set))
                        .anyMatch(loss ->
                                ExprTraversal.nodes(List.of(loss)).stream().anyMatch(switchesAtZero));
    }

    private static boolean isRoot(Expr node) {
        return node.op() == Op.SQRT
                || (isPower(node) && node.arg(1).isConstant() && node.arg(1).value() < 1);
    }

    private static boolean isPower(Expr node) {
        return node.op() == Op.POW || node.op() == Op.QUICK_POW;
    }

    private Stream<RateTerm> terms(BitSet set) {
        return set.stream().boxed().flatMap(i -> termsByCompartment.getOrDefault(i, List.of()).stream());
    }

    private Stream<Event.Assignment> assignments() {
        return model.events().stream()
                .flatMap(event -> Stream.concat(event.assignments().stream(), event.timing().remembered().stream()));
    }

    /** Joins compartments that pass one way into one another. An exchange, as between two regions, may be switched off. */
    private List<List<Integer>> chains(BitSet set) {
        Set<List<Integer>> transfers = terms(set)
                .filter(RateTerm::mayGain)
                .flatMap(gain -> origins(gain).filter(set::get).map(from -> List.of(from, gain.compartment())))
                .collect(Collectors.toSet());
        int[] parents = IntStream.range(0, set.length()).toArray();
        transfers.stream()
                .filter(transfer -> !transfers.contains(List.of(transfer.get(1), transfer.get(0))))
                .forEach(transfer -> parents[root(parents, transfer.get(0))] = root(parents, transfer.get(1)));
        return List.copyOf(set.stream()
                .boxed()
                .collect(Collectors.groupingBy(i -> root(parents, i), LinkedHashMap::new, Collectors.toList()))
                .values());
    }

    /** The compartments that a gain comes from. An equation does not say, so a term in one compartment is taken to. */
    private Stream<Integer> origins(RateTerm gain) {
        if (gain.flow().isPresent()) {
            return gain.flow().get().netChanges().entrySet().stream()
                    .filter(change -> change.getValue() < 0)
                    .map(Map.Entry::getKey);
        }
        BitSet used = rates.compartments(List.of(gain.expr()));
        return used.cardinality() == 1 ? used.stream().boxed() : Stream.empty();
    }

    /** The root of a union-find tree, with path halving. */
    private static int root(int[] parents, int element) {
        int at = element;
        while (parents[at] != at) {
            parents[at] = parents[parents[at]];
            at = parents[at];
        }
        return at;
    }

    /**
     * Returns the compartments whose value shows in a rate, an event or a metric however small it is: under a logarithm or
     * a root, in a denominator, in a comparison with a tiny number, or in a peak that follows their minimum.
     */
    private BitSet seenAtAnyScale(LoweredModel lowered, BitSet candidates) {
        OutputSpec spec = lowered.outputSpec();
        List<Expr> peaks = spec.argumentsOf(OutputSpec.Type.PEAK, OutputSpec.Type.PEAK_TIME);
        List<Expr> roots = Stream.of(
                        derivatives.stream(),
                        peaks.stream(),
                        spec.argumentsOf(OutputSpec.Type.INTEGRAL, OutputSpec.Type.FIRST_TIME).stream(),
                        model.events().stream().map(Event::condition),
                        assignments().map(Event.Assignment::value))
                .flatMap(Function.identity())
                .toList();
        Stream<Expr> magnified = ExprTraversal.nodes(roots).stream().flatMap(RegrowthAnalysis::magnifiedArguments);
        Stream<Expr> negated = ExprTraversal.nodes(peaks).stream()
                .filter(RegrowthAnalysis::negates)
                .flatMap(node -> node.args().stream());
        // A probe or a weighted total is a state of its own, which stands for its compartment here.
        int compartments = model.compartments().size();
        ExprRewriter asCompartments =
                new ExprRewriter(node -> node.is(VariableKind.STATE) && node.index() >= compartments
                        ? lowered.measures().get(node.index() - compartments).arg(0)
                        : node);
        ExprRewriter emptying = emptying(candidates);
        return ExprTraversal.variables(
                VariableKind.STATE,
                Stream.concat(magnified, negated)
                        .filter(arg -> arg.uses(VariableKind.STATE))
                        .map(asCompartments::apply)
                        .filter(arg -> emptying.apply(arg).is(0))
                        .toList());
    }

    private static Stream<Expr> magnifiedArguments(Expr node) {
        if (node.op().isComparison()) {
            boolean tiny = node.args().stream()
                    .anyMatch(side -> side.isConstant() && side.value() != 0 && Math.abs(side.value()) < MIN_THRESHOLD);
            return tiny ? node.args().stream() : Stream.empty();
        }
        return switch (node.op()) {
            case LOG, LOG10, SQRT -> Stream.of(node.arg(0));
            case POW, QUICK_POW ->
                node.arg(1).isConstant() && node.arg(1).value() >= 1 ? Stream.empty() : Stream.of(node.arg(0));
            case DIV -> Stream.of(node.arg(1));
            default -> Stream.empty();
        };
    }

    private static boolean negates(Expr node) {
        return node.op() == Op.NEG
                || node.op() == Op.SUB
                || node.args().stream().anyMatch(arg -> arg.isConstant() && arg.value() < 0);
    }
}
