package dev.horde.simulation.engine.fixedstep;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.runtime.IntegerStateChecks;
import dev.horde.simulation.engine.sampling.BlockSampler;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.PerCapitaRate;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.FlowTerm;
import dev.horde.simulation.model.Model;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A step of the Euler-multinomial chain (Bretó, He, Ionides and King 2009). The number who leave a compartment is
 * binomial with probability 1 - exp(-total hazard × step), and further binomial draws share them out among its flows. A
 * flow that takes nobody is Poisson. Noise multiplies a hazard by a gamma variate of mean 1.
 */
final class BinomialStep {
    /** A rate may be this far below 0 by round-off. */
    static final double ROUND_OFF = 1e-9;

    /** A flow out of a compartment, with its hazard at the start of the step. */
    record Exit(int flow, FlowTerm source, Expr hazard) {}

    private final StepBuilder step;
    private final Model model;

    /** The number of times that each flow happens in the step. */
    private final List<Expr> counts;

    /** Computes all arguments of the draws that depend on the rates. */
    private final KernelBuilder arguments;

    /** The binomial draws, in rounds of which each needs the results of the one before. */
    private final List<List<StepBuilder.Draw>> rounds = new ArrayList<>();

    private final List<KernelBuilder> beforeRounds = new ArrayList<>();
    private final List<MultinomialSplit.Source> splits = new ArrayList<>();

    private BinomialStep(StepBuilder step) {
        this.step = step;
        model = step.model;
        counts = new ArrayList<>(Collections.nCopies(model.flows().size(), Expr.ZERO));
        arguments = step.stateLayout.kernelBuilder();
    }

    /**
     * Refuses a model that the chain cannot run. Returns the compartments that flows touch, which hold whole numbers.
     */
    static BitSet check(Model model) {
        BitSet counts = new BitSet();
        for (Flow flow : model.flows()) {
            Stream.concat(flow.reactantTerms().stream(), flow.productTerms().stream())
                    .forEach(term -> counts.set(term.compartment()));
        }
        IntegerStateChecks.requireIntegerFlows(model, "binomial", counts::get);
        for (Flow flow : model.flows()) {
            double taken = KahanSum.of(flow.netTerms().stream().mapToDouble(term -> Math.max(0, -term.count())));
            if (taken > 1) {
                throw new InvalidInputException(
                        ErrorCode.ENGINE,
                        flow.span(),
                        "binomial cannot carry out '" + flow.name() + "', which takes " + NumberText.exact(taken)
                                + " individuals at once",
                        "write one flow for each individual that changes, or use the tau-leap engine");
            }
        }
        return counts;
    }

    static void add(StepBuilder step) {
        new BinomialStep(step).addStages();
    }

    private void addStages() {
        List<Expr> noise = drawNoise();
        Map<Integer, List<Exit>> exits = new TreeMap<>();
        List<StepBuilder.Draw> arrivals = new ArrayList<>();
        for (int f = 0; f < counts.size(); f++) {
            Flow flow = model.flows().get(f);
            if (flow.duration().isPresent()) {
                continue;
            }
            Optional<FlowTerm> source = source(flow);
            Expr rate = source.map(term -> PerCapitaRate.of(flow.rate(), term.gather(model.state(term.compartment()))))
                    .orElse(flow.rate());
            boolean needsOthers = flow.reactantTerms().size() > source.stream().count()
                    || flow.reactantTerms().stream().anyMatch(term -> term.count() > 1);
            Expr hazard = step.atStart(checked(
                            needsOthers ? flow.hasReactants(model::state).select(rate, Expr.ZERO) : rate))
                    .times(noise.get(f));
            if (source.isPresent()) {
                exits.computeIfAbsent(source.get().compartment(), compartment -> new ArrayList<>())
                        .add(new Exit(f, source.get(), hazard));
            } else {
                Expr mean = argument(flow.domain(), hazard.times(step.clock.length()));
                counts.set(f, step.register(flow.domain()));
                arrivals.add(new StepBuilder.Draw(mean, mean, counts.get(f)));
            }
        }
        exits.forEach(this::drawExits);

        step.add(arguments);
        step.add(BlockSampler.Variate.POISSON, arrivals);
        for (int round = 0; round < rounds.size(); round++) {
            // The first round draws from the state, and the second from the first's results as they are.
            if (round > 1) {
                step.add(beforeRounds.get(round));
            }
            step.add(BlockSampler.Variate.BINOMIAL, rounds.get(round));
            if (round == 0) {
                addCohortDraws(List.copyOf(exits.keySet()));
            }
        }
        splits.forEach(source -> MultinomialSplit.add(step, source));
        List<Expr> changes = model.changes(counts);
        step.commit(IntStream.range(0, changes.size())
                .mapToObj(i -> step.stateLayout.state().get(i).plus(changes.get(i)))
                .toList());
    }

    /**
     * Those who leave a compartment with a duration are drawn again by cohort. The first round has a draw for each
     * source.
     */
    private void addCohortDraws(List<Integer> sources) {
        RegisterLayout layout = step.stateLayout.layout();
        int[] firstElements = model.firstElements();
        BitSet hasDuration = model.compartmentsWithDuration();
        for (int i = 0; i < sources.size(); i++) {
            int source = sources.get(i);
            StepBuilder.Draw draw = rounds.get(0).get(i);
            if (hasDuration.get(source)) {
                step.add(0, workspace -> lanes -> {
                    workspace
                            .cohorts()
                            .drawOtherExits(
                                    firstElements[source],
                                    draw.result().domain().length(),
                                    layout.offsetOf(draw.second()),
                                    layout.offsetOf(draw.result()));
                    return 0;
                });
            }
        }
    }

    /**
     * The compartment that a flow takes from. A flow from a compartment to itself takes from it, as it does in a
     * family.
     */
    private Optional<FlowTerm> source(Flow flow) {
        List<FlowTerm> products = flow.productTerms().stream()
                .filter(term -> !step.stateLayout.lowered().isCounter(term.compartment()))
                .toList();
        return products.size() == 1 && products.equals(flow.reactantTerms())
                ? Optional.of(products.get(0))
                : flow.netTerms().stream().filter(term -> term.count() < 0).findFirst();
    }

    /**
     * A negative rate becomes NaN, which no sum hides and the sampler reports. A rate of 0 stays so, which keeps it
     * sparse.
     */
    private static Expr checked(Expr rate) {
        return rate.lessThan(Expr.of(-ROUND_OFF)).select(Expr.of(Double.NaN), rate.max(Expr.ZERO));
    }

    /** Returns the factor on each flow's rate. */
    private List<Expr> drawNoise() {
        KernelBuilder shapes = step.stateLayout.kernelBuilder();
        List<StepBuilder.Draw> draws = new ArrayList<>();
        List<Expr> factors = new ArrayList<>();
        for (Flow flow : model.flows()) {
            factors.add(flow.noise().is(0) ? Expr.ONE : step.register(flow.domain()));
            if (!flow.noise().is(0)) {
                Expr shape = step.register(flow.domain());
                shapes.set(
                        shape,
                        step.clock.length().dividedBy(step.atStart(flow.noise().squared())));
                draws.add(new StepBuilder.Draw(shape, shape, factors.get(factors.size() - 1)));
            }
        }
        if (!draws.isEmpty()) {
            step.add(shapes);
            step.add(BlockSampler.Variate.UNIT_GAMMA, draws);
        }
        return factors;
    }

    private Expr argument(Domain domain, Expr value) {
        Expr register = step.register(domain);
        arguments.set(register, value);
        return register;
    }

    /**
     * Draws who leaves a compartment, and then the share of each flow that has one element for each of the
     * compartment's. Those who remain are split among the other flows, such as travel to each town, by a {@link
     * MultinomialSplit}.
     */
    private void drawExits(int compartment, List<Exit> exits) {
        Domain domain = model.compartments().get(compartment).domain();
        Map<Boolean, List<Exit>> byShape = exits.stream()
                .collect(Collectors.partitioningBy(
                        exit -> model.flows().get(exit.flow).isOneToOne(exit.source, domain)));
        List<Exit> oneToOne = requireNonNull(byShape.get(true));
        List<Exit> others = requireNonNull(byShape.get(false));

        // The hazard of each one-to-one flow together with all flows after it.
        Expr[] rest = new Expr[oneToOne.size() + 1];
        rest[oneToOne.size()] = Expr.sum(others.stream()
                .map(exit -> exit.source.scatter(
                        exit.hazard, model.flows().get(exit.flow).family().dimensions()))
                .toList());
        for (int i = oneToOne.size() - 1; i >= 0; i--) {
            rest[i] = oneToOne.get(i).hazard.plus(rest[i + 1]);
        }
        Expr remaining = draw(
                0,
                step.stateLayout.state().get(compartment),
                Expr.apply(Op.EXPM1, rest[0].times(step.clock.length()).negated())
                        .negated());
        for (int i = 0; i < oneToOne.size(); i++) {
            boolean isLast = others.isEmpty() && i == oneToOne.size() - 1;
            Expr count = isLast
                    ? remaining
                    : draw(i + 1, remaining, oneToOne.get(i).hazard.dividedBy(rest[i]));
            counts.set(oneToOne.get(i).flow, count);
            remaining = remaining.minus(count);
        }
        if (!others.isEmpty()) {
            List<MultinomialSplit.Branch> branches = new ArrayList<>();
            for (Exit exit : others) {
                Domain ofFlow = model.flows().get(exit.flow).domain();
                counts.set(exit.flow, step.register(ofFlow));
                branches.add(new MultinomialSplit.Branch(
                        ofFlow.positionsIn(domain, exit.source.subscripts()),
                        argument(ofFlow, exit.hazard),
                        counts.get(exit.flow)));
            }
            splits.add(new MultinomialSplit.Source(remaining, branches));
        }
    }

    /** Adds a binomial draw to a round, and returns the register of its result. */
    private Expr draw(int round, Expr trials, Expr probability) {
        if (round == rounds.size()) {
            rounds.add(new ArrayList<>());
            beforeRounds.add(step.stateLayout.kernelBuilder());
        }
        Expr register = trials.is(VariableKind.REGISTER) ? trials : step.register(trials.domain());
        if (register != trials) {
            beforeRounds.get(round).set(register, trials);
        }
        Expr result = step.register(trials.domain());
        rounds.get(round).add(new StepBuilder.Draw(register, argument(trials.domain(), probability), result));
        return result;
    }
}
