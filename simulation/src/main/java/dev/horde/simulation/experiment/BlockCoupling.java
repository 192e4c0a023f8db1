package dev.horde.simulation.experiment;

import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.graph.BlockDependence;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.model.Duration;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Input;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.Observation;
import dev.horde.simulation.model.OutputSpec;
import dev.horde.simulation.model.Repetition;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds out from a model's expressions whether its {@link Blocks} affect each other. */
public final class BlockCoupling {
    private static final int NONE = BlockDependence.NONE;

    private final Blocks blocks;
    private final Experiment experiment;
    private final Model model;
    private final int[][] ofCompartments;

    /** The block of each parameter that differs between particles or is fitted by block, and no block for the others. */
    private final int[] ofParameters;

    private final ExprRewriter inlining;
    private final BlockDependence dependence = new BlockDependence(this::ofVariable);

    private BlockCoupling(Blocks blocks, BitSet fitted) {
        this.blocks = blocks;
        experiment = blocks.experiment();
        model = experiment.model();
        ofCompartments = blocks.ofCompartments(model);
        BitSet random = randomParameters(model);
        ofParameters = blocks.ofParameters();
        Arrays.setAll(
                ofParameters,
                p -> random.get(p) || (fitted.get(p) && ofParameters[p] != blocks.shared()) ? ofParameters[p] : NONE);
        ExprRewriter constants = experiment.inlineFixedParameters(fitted);
        inlining = new ExprRewriter(node -> node.is(VariableKind.PARAMETER) ? constants.apply(node) : node);
    }

    /**
     * Names a part of the model that joins two blocks, or returns empty if they are independent. A fitted parameter of
     * one block must not be used in another either.
     */
    public static Optional<String> find(Blocks blocks, BitSet fitted) {
        return new BlockCoupling(blocks, fitted).find();
    }

    /** The functionals, such as a peak, that are followed along the run and depend on more than one block. */
    public static List<OutputSpec.TrajectoryFunctional> spanningFunctionals(Blocks blocks) {
        BlockCoupling coupling = new BlockCoupling(blocks, new BitSet());
        return blocks.experiment().outputSpec().functionals().stream()
                .filter(functional -> functional.type() != OutputSpec.Type.FINAL
                        && !functional.argument().isSampled())
                .filter(functional -> IntStream.of(coupling.of(
                                functional.argument(), functional.argument().domain()))
                        .anyMatch(block -> block == BlockDependence.SEVERAL))
                .toList();
    }

    /** The parameters that an event sets at a time, or to a value, that depends on the state. */
    private static BitSet randomParameters(Model model) {
        BitSet random = new BitSet();
        for (int before = -1; before != random.cardinality(); ) {
            before = random.cardinality();
            for (Event event : model.events()) {
                List<Expr> timing = timing(event);
                assignments(event)
                        .filter(a -> isRandom(timing, random) || isRandom(List.of(a.value()), random))
                        .forEach(a -> random.or(ExprTraversal.variables(VariableKind.PARAMETER, List.of(a.target()))));
            }
        }
        return random;
    }

    private static boolean isRandom(List<Expr> expressions, BitSet randomParameters) {
        return expressions.stream().anyMatch(expr -> expr.uses(VariableKind.STATE))
                || ExprTraversal.variables(VariableKind.PARAMETER, expressions).intersects(randomParameters);
    }

    private static List<Expr> timing(Event event) {
        return Stream.of(
                        List.of(event.condition(), event.timing().delay()),
                        event.times(),
                        event.repetition().map(Repetition::expressions).orElse(List.of()))
                .flatMap(List::stream)
                .toList();
    }

    private static Stream<Event.Assignment> assignments(Event event) {
        return Stream.concat(event.timing().remembered().stream(), event.assignments().stream());
    }

    private Optional<String> find() {
        for (Flow flow : model.flows()) {
            if (joins(flow)) {
                return Optional.of("the flow '" + IndexedName.familyOf(flow.name()) + "'");
            }
        }
        for (int i = 0; i < ofCompartments.length; i++) {
            Model.Compartment compartment = model.compartments().get(i);
            if (joins(compartment.initialValue(), model.state(i))) {
                return Optional.of("the starting value of '" + IndexedName.familyOf(compartment.name()) + "'");
            }
        }
        for (Model.Equation equation : Stream.concat(model.equations().stream(), model.diffusions().stream())
                .toList()) {
            if (joins(equation.rate(), model.state(equation.compartment()))) {
                return Optional.of("the equation or noise of '"
                        + IndexedName.familyOf(
                                model.compartments().get(equation.compartment()).name()) + "'");
            }
        }
        for (int i = 0; i < model.events().size(); i++) {
            if (joins(model.events().get(i))) {
                return Optional.of("event " + (i + 1));
            }
        }
        return findInObservations();
    }

    private boolean joins(Flow flow) {
        int[] own = ofFlow(flow);
        return Stream.of(
                        Stream.concat(flow.reactantTerms().stream(), flow.productTerms().stream())
                                .map(term -> Blocks.ofTerm(model, flow, term, ofCompartments)),
                        Stream.of(
                                        List.of(flow.rate(), flow.noise()),
                                        flow.duration().map(Duration::arguments).orElse(List.of()))
                                .flatMap(List::stream)
                                .map(expr -> of(expr, flow.domain())))
                .flatMap(Function.identity())
                .anyMatch(used -> !inlining.apply(flow.rate()).is(0) && differ(own, used));
    }

    private int[] ofFlow(Flow flow) {
        return flow.reactantTerms().isEmpty() && flow.productTerms().isEmpty()
                ? of(flow.rate(), flow.domain())
                : Blocks.ofTerm(model, flow, Blocks.firstTerm(flow), ofCompartments);
    }

    private boolean joins(Event event) {
        Expr timing = Expr.sum(timing(event));
        return assignments(event).anyMatch(a -> joins(a.value(), a.target()) || joins(timing.total(), a.target()));
    }

    /** Whether a value depends on another block than the variable that gets it. */
    private boolean joins(Expr value, Expr target) {
        int[] own = dependence.of(target, target.domain());
        int[] used = of(value, target.domain());
        return IntStream.range(0, own.length).anyMatch(i -> used[i] != NONE && used[i] != own[i]);
    }

    private static boolean differ(int[] own, int[] used) {
        return IntStream.range(0, own.length)
                .anyMatch(i -> BlockDependence.join(own[i], used[i]) == BlockDependence.SEVERAL);
    }

    private Optional<String> findInObservations() {
        int[] ofSeries = blocks.ofSeries();
        Map<Integer, List<int[]>> ofArguments = new HashMap<>();
        for (int i = 0; i < ofSeries.length; i++) {
            ObservedData.Series series = experiment.data().series().get(i);
            Observation observation = experiment.outputSpec().observations().get(series.observation());
            List<int[]> used = ofArguments.computeIfAbsent(
                    series.observation(),
                    unused -> observation.arguments().stream()
                            .map(a -> of(a, observation.family().domain()))
                            .toList());
            for (int[] argument : used) {
                if (BlockDependence.join(ofSeries[i], argument[series.element()]) == BlockDependence.SEVERAL) {
                    return Optional.of("the observation '" + series.family().name() + "'");
                }
            }
        }
        return Optional.empty();
    }

    private int[] of(Expr expr, Domain domain) {
        return dependence.of(inlining.apply(expr), domain);
    }

    private int[] ofVariable(Expr variable) {
        int index = variable.index();
        return switch (variable.kind()) {
            case STATE -> ofCompartments[index];
            case PARAMETER ->
                Arrays.copyOfRange(
                        ofParameters, index, index + variable.domain().length());
            case INCIDENCE, CUMULATIVE -> ofFlow(model.flows().get(index));
            case INPUT -> ofInput(variable);
            default -> new int[] {NONE};
        };
    }

    /** An input belongs to a block through the parameters among its points. */
    private int[] ofInput(Expr variable) {
        Input input = model.inputs().stream()
                .filter(each -> each.has(variable.index()))
                .findFirst()
                .orElseThrow();
        int[] listed =
                model.keepsArrays() ? input.family().listPositions() : new int[] {variable.index() - input.first()};
        return IntStream.of(listed)
                .map(position ->
                        ExprTraversal.variables(
                                        VariableKind.PARAMETER,
                                        input.series().get(position).expressions())
                                .stream()
                                .map(parameter -> ofParameters[parameter])
                                .reduce(NONE, BlockDependence::join))
                .toArray();
    }
}
